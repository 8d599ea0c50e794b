/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the chip and the grabber on a source, for probe frames or for its picture. */

#pragma once

#include "frames/stream.h"
#include "plan/target.h"
#include "tune/monitor.h"

typedef struct AfeDigitizer AfeDigitizer;

typedef enum {
  AFE_WOKEN_FAULT,
  AFE_WOKEN_IDLE,
  AFE_WOKEN_SOURCE_CHANGE,
  AFE_WOKEN_FRAME,
  AFE_WOKEN_PLL_DUE, /* It should have locked by now. */
  AFE_WOKEN_OVERDUE, /* Frames have not come for longer than they should. */
} AfeWoken;

/* @source is read at each call, and must outlive it. @retire_slots, unless NULL, is called with
 * @user_data before the stream's slots go out of use. */
AfeDigitizer *afe_digitizer_new (AfeDevice *device, const AfeSource *source,
                                 void (*retire_slots) (gpointer), gpointer user_data);
void afe_digitizer_free (AfeDigitizer *self);

const AfeStream *afe_digitizer_get_stream (const AfeDigitizer *self);
const AfeTarget *afe_digitizer_get_target (const AfeDigitizer *self);

/* Starts the stream anew on the whole raster, or with @standard_window on the window
 * that the grabber has for the mode. Fails with AFE_ERROR_UNSUPPORTED if it has no such window. */
gboolean afe_digitizer_start_probe (AfeDigitizer *self, const AfeFormat *format,
                                    const AfeProbe *probe, gboolean standard_window,
                                    GError **error);
gboolean afe_digitizer_next_probe (AfeDigitizer *self, const AfeProbe *probe, GError **error);
AfeProbeView afe_digitizer_view_probe (const AfeDigitizer *self);

/* Starts the stream anew on the picture, with a margin around the edges that are unproven. */
gboolean afe_digitizer_start_picture (AfeDigitizer *self, const AfeFormat *format, GError **error);

AfeSurround afe_digitizer_view_picture (const AfeDigitizer *self, const AfePicture *picture);

/* Whether the stream's window holds the picture, and the margin that it needs, as the source and
 * the settings now have them. */
gboolean afe_digitizer_holds_picture (const AfeDigitizer *self);

/* Whether a margin that is no longer needed has long kept the caller from using frames as they lie.
 */
gboolean afe_digitizer_is_wasteful (const AfeDigitizer *self);

/* Whether the grabber has just shown that it cannot store across the end of a line. Later windows
 * do not. */
gboolean afe_digitizer_gives_up_window (AfeDigitizer *self);

/* Brings the chip and the crop in line with the source and the settings. */
gboolean afe_digitizer_refresh (AfeDigitizer *self, GError **error);

/* After a disturbance: waits for the PLL again. */
gboolean afe_digitizer_relock (AfeDigitizer *self, GError **error);

void afe_digitizer_stop (AfeDigitizer *self);

AfeWoken afe_digitizer_wait (AfeDigitizer *self, gint64 now_ns, gint64 deadline_ns, GError **error);
gboolean afe_digitizer_take (AfeDigitizer *self, AfeTaken *taken, AfePicture *picture,
                             GError **error);

/* Makes the chip sample the lane that the stream needs next. */
gboolean afe_digitizer_switch_lane (AfeDigitizer *self, GError **error);

/* Asks a PLL that is awaited whether it has locked, and holds pictures back until it has. */
gboolean afe_digitizer_await_pll (AfeDigitizer *self, gboolean *locked, GError **error);

/* Asks one that is not awaited. */
gboolean afe_digitizer_check_pll (AfeDigitizer *self, gboolean *locked, GError **error);

/* Whether the divider changed so lately that a grabber which counts the chip's clock may not have
 * measured again. */
gboolean afe_digitizer_is_recounting (const AfeDigitizer *self);
gboolean afe_digitizer_is_stalled (const AfeDigitizer *self);

/* A warning of a setting that has newly gone beyond the board, or NULL when there are no more. */
char *afe_digitizer_take_warning (AfeDigitizer *self);

/* These do the work of the capture's functions of the same names. */
void afe_digitizer_reserve (AfeDigitizer *self, gint64 wait_ns);
gint64 afe_digitizer_get_max_wait_ns (const AfeDigitizer *self);
void afe_digitizer_flush (AfeDigitizer *self);
void afe_digitizer_copy (AfeDigitizer *self, AfeSlot **slot, AfeLayout *layout);
gboolean afe_digitizer_import (AfeDigitizer *self, const AfeImport *imports, guint n_imports,
                               gsize stride, GError **error);
