/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where a source's tuning comes from: memory, or probe frames. */

#pragma once

#include "plan/source.h"
#include "settings/status.h"
#include "tune/monitor.h"

typedef struct AfeProbing AfeProbing;

/* What has come of it so far, for the present source. */
typedef struct {
  AfeAdjustment adjustment;
  AfeEvidence sought;            /* What the picture has been asked. */
  const AfeAdjustReport *report; /* Of the last adjustment; NULL if there was none. */
  guint n_frames;                /* Fed to the present one. */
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

/* Whether the settings ask for something that the picture has not been asked yet. */
gboolean afe_probing_is_behind (const AfeProbing *self);

/* Starts a search, or if @resumes and nothing else is missing, a measurement of black. What the
 * picture does not show stays as the source has it. NULL if a fixed window leaves nothing to do. */
const AfeProbe *afe_probing_begin (AfeProbing *self, gboolean resumes, gboolean fixed_window);

/* Returns the next probe, or NULL once the source has its new tuning. */
const AfeProbe *afe_probing_feed (AfeProbing *self, const AfeImage *image,
                                  const AfeProbeView *view);
void afe_probing_give_up (AfeProbing *self);

/* Whether that tuning needs another search, or its black measured, before it is shown. */
gboolean afe_probing_is_unfinished (const AfeProbing *self);

/* For the check of the first picture. */
AfeGrounds afe_probing_get_grounds (const AfeProbing *self);

/* A picture has borne the source's tuning out, or improved it. */
void afe_probing_accept (AfeProbing *self);

/* Follows the setting of the calibration file, and saves what is new. A failure is a warning. */
gboolean afe_probing_attach_file (AfeProbing *self, const char *path, GError **error);
gboolean afe_probing_save (AfeProbing *self, GError **error);
