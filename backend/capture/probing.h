/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where a source's tuning comes from: memory, or probe frames. */

#pragma once

#include "plan/source.h"
#include "settings/status.h"

typedef struct AfeProbing AfeProbing;

/* What has come of it so far, for the present source. */
typedef struct {
  AfeAdjustment adjustment;
  AfeEvidence sought;            /* What the picture has been asked. */
  const AfeAdjustReport *report; /* Of the last adjustment; NULL if there was none. */
  guint n_frames;                /* Fed to the present one. */
  guint failed_attempts;         /* Adjustments in a row that found nothing new. */
} AfeProbingResult;

typedef enum {
  AFE_START_NOMINAL, /* Nothing is asked of the picture. */
  AFE_START_REMEMBERED,
  AFE_START_UNTUNED,
} AfeStart;

/* @source is tuned by these calls, and must outlive it. */
AfeProbing *afe_probing_new (AfeSource *source);
void afe_probing_free (AfeProbing *self);

const AfeProbingResult *afe_probing_get_result (const AfeProbing *self);

/* For a source that has just been identified: gives it the best tuning that is known. */
AfeStart afe_probing_take_source (AfeProbing *self);

/* Starts an adjustment. What the picture does not show stays as the source has it. */
const AfeProbe *afe_probing_begin (AfeProbing *self, gboolean fixed_window);

/* Returns the next probe, or NULL once the source has its new tuning. */
const AfeProbe *afe_probing_feed (AfeProbing *self, const AfeImage *image,
                                  const AfeProbeView *view);
void afe_probing_give_up (AfeProbing *self);

void afe_probing_remember (AfeProbing *self);

/* Follows the setting of the calibration file, and saves what is new. A failure is a warning. */
gboolean afe_probing_attach_file (AfeProbing *self, const char *path, GError **error);
gboolean afe_probing_save (AfeProbing *self, GError **error);
