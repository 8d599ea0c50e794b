/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a clock and an extent to a mode's size and porches. */

#pragma once

#include "mode/match.h"
#include "tune/extent.h"
#include "tune/result.h"

/* A table's total is off by up to 15 %, reckoned from either side. */
#define AFE_TABLE_ERROR 1.19

typedef enum {
  AFE_PLACE_FIXED,
  AFE_PLACE_EXACT,  /* Move only if both edges show. */
  AFE_PLACE_FREELY, /* Also move to take in all that is lit, and resize if the clock is certain. */
} AfePlacing;

/* Fits @mode to lines of @total pixels at the rate of @sync, keeping the picture inside them. */
void afe_place_on_total (AfeMode *mode, const AfeSync *sync, double total);

/* The candidate that the picture speaks for. @extent may be NULL. */
const AfeMode *afe_place_choose (const AfeCandidates *candidates, double total,
                                 const AfeExtent *extent);

/* Moves the mode of @tuning onto @extent, whose rows count from VSYNC, and adds the evidence.
 * @listed is the candidate that the mode was made from. */
void afe_place_picture (AfeTuning *tuning, const AfeMode *listed, const AfeExtent *extent,
                        AfePlacing placing);

/* Whether @mode was computed to fit a sync, so that no table vouches for its size. */
gboolean afe_place_is_guessed (const AfeMode *mode);
