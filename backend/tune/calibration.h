/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Remembers each source's tuning, in memory and optionally in a file. */

#pragma once

#include "tune/result.h"

/* Beyond this many, the source that was remembered longest ago is dropped. */
#define AFE_CALIBRATION_MAX_SOURCES 256

typedef struct AfeCalibration AfeCalibration;

AfeCalibration *afe_calibration_new (void);
void afe_calibration_free (AfeCalibration *calibration);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeCalibration, afe_calibration_free)

/* Adds the sources in @data, or none of them. @origin names the text in errors. */
gboolean afe_calibration_parse (AfeCalibration *calibration, const char *data, gsize length,
                                const char *origin, GError **error);

/* Adds the sources in @path and saves there from now on; NULL detaches. A missing file is no
 * error. On FALSE the calibration still works, and @error is worth a warning: a damaged file has
 * been renamed out of the way; one that is newer or cannot be read or moved is left alone, and is
 * not saved to. */
gboolean afe_calibration_attach (AfeCalibration *calibration, const char *path, GError **error);

gboolean afe_calibration_recall (const AfeCalibration *calibration, guint input,
                                 const AfeSync *sync, AfeTuning *tuning);

/* Replaces what was known of this input and sync. Does not touch the file. */
void afe_calibration_remember (AfeCalibration *calibration, guint input, const AfeSync *sync,
                               const AfeTuning *tuning);

/* Writes the attached file atomically if something has changed since the last attempt. */
gboolean afe_calibration_save (AfeCalibration *calibration, GError **error);
