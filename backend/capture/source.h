/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The source being captured: its mode, what is left to find out, and where its pixels lie. */

#pragma once

#include "device/sync-detector.h"
#include "plan/sampling.h"
#include "tune/adjuster.h"

typedef struct {
  AfeSignal signal;
  AfeCandidates candidates;
  AfeMode standard; /* As its table or modeline has it. */
  gboolean ypbpr, tri_level;

  AfeTuning tuning;
  AfeSampling sampling; /* For the tuning's mode. */
  int carry;            /* Whole pixels to add to a phase that is not the picture's own. */

  double aside_pixels; /* By which to miss the middle of the pixel, for the monitor's sake. */

  char *caveat; /* Worth a warning; NULL if there is nothing to say. */
} AfeSource;

/* The samples that make up the picture. */
typedef struct {
  AfeRegion region;
  double phase_turns;   /* Of a sample. */
  double phase_degrees; /* Of a pixel. */
  gboolean clamped;     /* The user's position leads off the raster. */
} AfeTarget;

void afe_source_clear (AfeSource *self);

/* Chooses the mode from sync alone, and gives it nominal tuning. Fails with
 * AFE_ERROR_UNSUPPORTED. */
gboolean afe_source_identify (AfeSource *self, const AfeDevice *device, const AfeSignal *signal,
                              GError **error);

/* Leaves the source as it was if the board cannot sample that mode. */
gboolean afe_source_tune (AfeSource *self, const AfeDevice *device, AfeAdjustFlags flags,
                          const AfeTuning *tuning, GError **error);

/* What @flags ask of the picture, less what is set by hand or by a standard. */
AfeEvidence afe_source_wanted (const AfeSource *self, const AfeDevice *device,
                               AfeAdjustFlags flags);

AfeAdjustJob afe_source_plan_job (const AfeSource *self, const AfeDevice *device,
                                  AfeAdjustFlags flags, gboolean fixed_window);

/* The aside_pixels at which a switch to a twin would show; mostly 0. */
double afe_source_blind_spot (const AfeSource *self, const AfeDevice *device, AfeAdjustFlags flags);

AfeTarget afe_source_aim (const AfeSource *self, const AfeDevice *device, AfeAdjustFlags flags);

/* Rows by which the grabber's VSYNC comes before the mode's. */
int afe_source_early_rows (const AfeSource *self);
