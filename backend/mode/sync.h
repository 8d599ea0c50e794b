/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What sync alone tells of a signal. */

#pragma once

#include "mode/mode.h"

typedef enum {
  AFE_SYNC_AUTO, /* As a finding: none. */
  AFE_SYNC_SEPARATE,
  AFE_SYNC_COMPOSITE,
  AFE_SYNC_GREEN,
} AfeSyncSource;

typedef struct {
  AfeSyncSource source;
  double line_rate_hz;
  double rate_resolution; /* One count of the grabber's measurement, as a share of the line. */
  guint lines;            /* Per frame. */
  double h_sync_share;    /* Of the line; 0 if the grabber does not tell. */
  guint v_sync_lines;     /* 0 if the grabber does not tell. */
  AfePolarity h_polarity, v_polarity;
  gboolean interlaced;
} AfeSync;

typedef struct {
  guint input;
  AfeSync sync;
  gboolean tri_level; /* As the chip saw it. */
} AfeSignal;

const char *afe_sync_source_name (AfeSyncSource source);

/* What a perfect grabber would measure of @mode, before any widening of VSYNC. */
AfeSync afe_sync_from_mode (const AfeMode *mode, AfeSyncSource source);

/* In a frame. */
static inline int
afe_sync_fields (const AfeSync *sync)
{
  return sync->interlaced ? 2 : 1;
}

/* Whether two measurements are of one timing: the rates agree within a count plus
 * @rate_tolerance (a ratio), and all else that means something on their sync source agrees. */
gboolean afe_sync_equal (const AfeSync *a, const AfeSync *b, double rate_tolerance);

/* By how many half lines the measured VSYNC starts before @mode's own, because a sync separator
 * counts the equalising pulses in. */
guint afe_sync_early_half_lines (const AfeSync *sync, const AfeMode *mode);

/* Whether @sync is standard-definition video whose fields a second VSYNC cuts short, as the
 * Macrovision of PAL discs and of tapes does. */
gboolean afe_sync_has_second_vsync (const AfeSync *sync);

/* The figures for a message, such as "48.36 kHz, 806 lines, 60.00 Hz". */
char *afe_sync_describe (const AfeSync *sync);

/* Whether one wire carries both syncs, so that polarity means nothing and VSYNC may be widened. */
gboolean afe_sync_is_combined (const AfeSync *sync);

/* Whether both are known, and differ. */
gboolean afe_polarities_conflict (AfePolarity a, AfePolarity b);
