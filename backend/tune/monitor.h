/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks a tuning against the pictures that are delivered, for as long as any of it is unproven.
 *
 * Of each picture it reads up to AFE_MONITOR_LINES lines' worth of pixels. If they show something
 * new, it looks at the whole frame. What that look finds can prove the tuning, move its window, or
 * call for a new adjustment. */

#pragma once

#include "tune/adjuster.h"
#include "tune/margin.h"
#include "tune/sampled-blocks.h"

#define AFE_MONITOR_LINES 16

typedef enum {
  AFE_OUTCOME_NONE,
  AFE_OUTCOME_STEERED,      /* The next pictures are to be sampled at another phase. */
  AFE_OUTCOME_PROVEN,       /* The tuning has gained evidence. */
  AFE_OUTCOME_CORRECTED,    /* It has another window, or needs a margin. */
  AFE_OUTCOME_CONTRADICTED, /* It needs adjusting. */
} AfeOutcome;

/* A picture with the margin that was captured around it. If it has one, the first row is blank. */
typedef struct {
  AfeImage image;
  int x, y;            /* Of its first pixel, in the terms of afe_tuning_window(). */
  AfeEvidence margins; /* The directions in which it has one. */
} AfeSurround;

/* How a tuning came about. */
typedef struct {
  const AfeAdjustReport *report; /* NULL unless it has just been adjusted. */
  guint failed_attempts;         /* Adjustments in a row that found nothing new. */
  gboolean may_retry;            /* There is time for another before the first picture. */
} AfeGrounds;

typedef struct {
  gboolean has_blind_spot;

  /*< private >*/
  AfeAdjustJob job;
  AfeEvidence wanted;
  double beats[AFE_MAX_CANDIDATES]; /* Cycles per pixel, if the source changed to another mode. */
  guint n_beats;
  gboolean listed; /* The line is that of a candidate, or nearly. */

  AfeBox watched; /* The surround that the next two are laid out for. */
  AfeMargin margin;
  AfeSampledBlocks blocks;
  double credit;  /* Whole looks that may be spent on changes of the screen. */
  guint retry_in; /* Pictures until one is due anyway; 0 for never. */

  /* What the last adjustment had to go on. Only more than that is news. */
  double detail, beat;
  guint failed_attempts;
  gboolean was_clean;
  gboolean unconfirmed; /* A remembered tuning has met only blank pictures. */
} AfeMonitor;

/* Says what is @wanted of the pictures under @tuning. One of the next two calls must follow. */
void afe_monitor_aim (AfeMonitor *self, const AfeAdjustJob *job, AfeEvidence wanted,
                      const AfeTuning *tuning);

/* With the first picture under a new tuning. */
AfeOutcome afe_monitor_verify (AfeMonitor *self, AfeTuning *tuning, const AfeSurround *surround,
                               const AfeGrounds *grounds);

/* With the first picture under a tuning that may be another machine's. */
AfeOutcome afe_monitor_confirm (AfeMonitor *self, AfeTuning *tuning, const AfeSurround *surround);

/* Whether a picture could still change anything. */
gboolean afe_monitor_is_needed (const AfeMonitor *self, const AfeTuning *tuning);

/* With each later picture. */
AfeOutcome afe_monitor_watch (AfeMonitor *self, AfeTuning *tuning, const AfeSurround *surround);

/* Another mode with the same sync and three pixels to our two is sampled cleanly in the middle of
 * ours, and shows only this far to one side, in pixels. 0 if there is no such mode. */
double afe_monitor_blind_spot (const AfeTuning *tuning, const AfeCandidates *candidates);
