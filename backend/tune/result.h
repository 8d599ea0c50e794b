/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the adjustment has learnt about a source. */

#pragma once

#include "mode/sync.h"

typedef enum {
  AFE_EVIDENCE_CLOCK = 1 << 0,
  AFE_EVIDENCE_PHASE = 1 << 1,
  AFE_EVIDENCE_H_POSITION = 1 << 2,
  AFE_EVIDENCE_V_POSITION = 1 << 3,
  AFE_EVIDENCE_BLACK = 1 << 4,
  AFE_EVIDENCE_LEVELS = 1 << 5,
} AfeEvidence;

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
} AfeTuning;
