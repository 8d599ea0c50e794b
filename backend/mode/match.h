/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From measured sync to the modes that could have made it. */

#pragma once

#include "mode/sync.h"

#define AFE_MAX_CANDIDATES 16

typedef struct {
  AfeMode mode;
  double cost; /* 0 is a perfect fit. */
  gboolean
      same_sync; /* Sync cannot be trusted to tell it from the best; true of the best itself. */
} AfeCandidate;

typedef struct {
  AfeCandidate items[AFE_MAX_CANDIDATES]; /* Best first. The last is the generic timing. */
  guint count;
} AfeCandidates;

/* @user_modes is an array of AfeMode, or NULL. The generic timing stays within @max_clock_hz. */
void afe_mode_match (const AfeSync *sync, const GArray *user_modes, double max_clock_hz,
                     AfeCandidates *candidates);

/* In a few words, how @candidate fits @sync and where it does not. */
char *afe_candidate_explain (const AfeCandidate *candidate, const AfeSync *sync);
