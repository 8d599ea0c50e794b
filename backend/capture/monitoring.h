/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks delivered pictures against the tuning, and tracks the phase. */

#pragma once

#include "frames/stream.h"
#include "plan/source.h"

typedef struct AfeMonitoring AfeMonitoring;

/* What a tuning rests on. */
typedef struct {
  const AfeAdjustReport *report; /* NULL if there was no adjustment. */
  guint failed_attempts;
  gboolean fixed_window;
} AfeGrounds;

typedef enum {
  AFE_VERDICT_NONE,
  AFE_VERDICT_PROVEN,       /* The tuning has gained evidence. */
  AFE_VERDICT_CORRECTED,    /* The source is to be sampled a little differently. */
  AFE_VERDICT_CONTRADICTED, /* It needs adjusting. */
} AfeVerdict;

/* @source is corrected by these calls, and must outlive it. */
AfeMonitoring *afe_monitoring_new (AfeSource *source);
void afe_monitoring_free (AfeMonitoring *self);

/* For a new source. */
void afe_monitoring_forget (AfeMonitoring *self);

/* For a gap in the pictures. */
void afe_monitoring_interrupt (AfeMonitoring *self);

/* With the first picture under a new tuning. */
void afe_monitoring_begin (AfeMonitoring *self, const AfePicture *picture,
                           const AfeGrounds *grounds);

/* With the first picture under a tuning from before. Returns FALSE if it contradicts that. */
gboolean afe_monitoring_confirm (AfeMonitoring *self, const AfePicture *picture,
                                 const AfeGrounds *grounds);

/* With each picture, whose middle lies at @phase_turns. Does as little as it can. */
AfeVerdict afe_monitoring_read (AfeMonitoring *self, const AfePicture *picture, double phase_turns);

/* The rest of the work, once the picture has gone out. */
AfeVerdict afe_monitoring_judge (AfeMonitoring *self);
