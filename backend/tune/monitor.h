/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decides, from glances at the delivered picture, when adjusting again would be worth its pause. */

#pragma once

#include "tune/adjuster.h"
#include "tune/sampled-lines.h"

#define AFE_MONITOR_LINES 16

typedef struct {
  AfeSampledLines lines;
  AfeEvidence wanted;
  gboolean size_is_listed;
  double beats[AFE_MAX_CANDIDATES]; /* Cycles per pixel, if the source became one of its twins. */
  double beat_step;                 /* One cycle a line. */
  guint n_beats;

  /* What the last adjustment had to go on. Only more than that is news. */
  double detail, beat;
  AfeSides bright;
  gboolean unconfirmed;
  guint turn;
} AfeMonitor;

void afe_monitor_clear (AfeMonitor *monitor);

void afe_monitor_aim (AfeMonitor *monitor, const AfeTuning *tuning, AfeEvidence wanted,
                      const AfeCandidates *candidates);

/* Notes the first picture after an adjustment. If that was @in_vain, what called for it is no news
 * from now on. Returns the picture's softness, or -1 if it has no detail. */
double afe_monitor_begin (AfeMonitor *monitor, const AfeImage *image, gboolean in_vain);

/* Makes that picture's detail news after all, if the adjustment cannot have seen it. */
void afe_monitor_reconsider (AfeMonitor *monitor, const AfeAdjustReport *report);

/* A twin with three pixels to our two is sampled cleanly in the middle of ours, and shows only this
 * far to one side, in pixels. 0 if there is no such twin. */
double afe_monitor_blind_spot (const AfeTuning *tuning, const AfeCandidates *candidates);

/* Whether the first picture under a remembered tuning bears it out, or at least says nothing. */
gboolean afe_monitor_confirms (AfeMonitor *monitor, const AfeImage *image, const AfeTuning *tuning);

/* Whether a glance could still change anything. */
gboolean afe_monitor_is_needed (const AfeMonitor *monitor, const AfeTuning *tuning);

/* Only copies one line, so that the picture is not held up. AFE_MONITOR_LINES make a glance. */
void afe_monitor_read (AfeMonitor *monitor, const AfeImage *image, const AfeTuning *tuning);

/* Works through that line. May add evidence to @tuning where a glance shows it to be right. */
gboolean afe_monitor_doubts (AfeMonitor *monitor, AfeTuning *tuning);
