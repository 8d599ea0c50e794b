/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the adjustment has learnt about a source. */

#pragma once

#include "mode/sync.h"
#include "tune/box.h"

typedef enum {
  AFE_EVIDENCE_CLOCK = 1 << 0,
  AFE_EVIDENCE_PHASE = 1 << 1,
  AFE_EVIDENCE_H_POSITION = 1 << 2,
  AFE_EVIDENCE_V_POSITION = 1 << 3,
  AFE_EVIDENCE_BLACK = 1 << 4,
  AFE_EVIDENCE_LEVELS = 1 << 5,
} AfeEvidence;

#define AFE_EVIDENCE_POSITION (AFE_EVIDENCE_H_POSITION | AFE_EVIDENCE_V_POSITION)

/* The flags' names, from the lowest bit. */
#define AFE_EVIDENCE_NAMES "clock", "phase", "h-position", "v-position", "black", "levels"

typedef struct {
  AfeEvidence evidence; /* What the picture showed; the rest is nominal. */
  AfeMode mode;         /* With the measured total, porches and size. */
  gboolean
      row_early;     /* An interlaced picture starts a row before the mode's, in the other field. */
  double edge_delay; /* Pixels from a nominal pixel boundary to mid-transition: -2 to 2. */
  double softness;   /* Of the picture, when sampled like this: 0 to 1, or -1 if unknown. */
  double gain[3];    /* Ratio: 0.25 to 4. */
  double offset[3];  /* Codes: -128 to 128. */
  gboolean offset_reversed; /* The chip's offset register works against its formula. */

  /* The calibration file keeps neither of these. */
  AfeBox seen;       /* All that has been lit on any screen, in the terms of the window below. */
  double black_duty; /* The clamp's share of the line when black was last measured; 0 if unknown. */
} AfeTuning;

/* The picture's place: pixels from the leading edge of HSYNC, and frame rows from that of VSYNC. */
static inline AfeBox
afe_tuning_window (const AfeTuning *tuning)
{
  const AfeMode *mode = &tuning->mode;
  int x = (int) mode->h_sync + mode->h_back, y = (int) (mode->v_sync + mode->v_back);

  y = mode->interlaced ? 2 * y - tuning->row_early : y;
  return (AfeBox){ { x, x + (int) mode->width }, { y, y + (int) mode->height } };
}
