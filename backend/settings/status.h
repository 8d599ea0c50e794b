/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a capture is doing, for people and programs. */

#pragma once

#include "chip/chip.h"
#include "tune/result.h"

typedef enum {
  AFE_STATE_NO_SIGNAL,
  AFE_STATE_UNSTABLE,
  AFE_STATE_UNSUPPORTED,
  AFE_STATE_ADJUSTING,
  AFE_STATE_LOCKED,
} AfeState;

/* Where the settings in use come from. */
typedef enum {
  AFE_ADJUSTMENT_OFF,
  AFE_ADJUSTMENT_NOMINAL, /* The picture gave no evidence. */
  AFE_ADJUSTMENT_MEASURED,
  AFE_ADJUSTMENT_REMEMBERED,
} AfeAdjustment;

typedef struct {
  AfeState state;
  char reason[400]; /* Why there is no picture, with the figures and the remedy. */
  guint input;
  AfeSync sync; /* Zero where nothing was measured. */

  AfeMode mode; /* Zero without a signal. */
  double phase_degrees;
  AfeLevels levels; /* As applied, in the units of the settings. */
  AfeAdjustment adjustment;
  AfeEvidence evidence;
  guint frames_to_lock;
  guint64 dropped;
} AfeStatus;

const char *afe_state_name (AfeState state);
const char *afe_adjustment_name (AfeAdjustment adjustment);

/* Such as "clock+phase", or "none". */
char *afe_evidence_describe (AfeEvidence evidence);

static inline gboolean
afe_state_has_signal (AfeState state)
{
  return state == AFE_STATE_ADJUSTING || state == AFE_STATE_LOCKED;
}
