/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks delivered pictures against the tuning, and tracks the phase. */

#pragma once

#include "frames/digitizer.h"

typedef struct AfeMonitoring AfeMonitoring;

/* @source is corrected by these calls. It and @digitizer must outlive the monitoring. */
AfeMonitoring *afe_monitoring_new (AfeSource *source, const AfeDigitizer *digitizer);
void afe_monitoring_free (AfeMonitoring *self);

/* For a new source. */
void afe_monitoring_forget (AfeMonitoring *self);

/* For a gap in the pictures. */
void afe_monitoring_interrupt (AfeMonitoring *self);

/* With the first picture under a new tuning. */
AfeOutcome afe_monitoring_verify (AfeMonitoring *self, const AfePicture *picture,
                                  const AfeGrounds *grounds);

/* With the first picture under a tuning from before. */
AfeOutcome afe_monitoring_confirm (AfeMonitoring *self, const AfePicture *picture);

/* With each picture, before it goes out. Reads none of it, but returns whether it is going to. */
gboolean afe_monitoring_keep (AfeMonitoring *self, const AfePicture *picture);

/* Reads that picture. Its slot must not have been given to the grabber again. */
AfeOutcome afe_monitoring_judge (AfeMonitoring *self);
