/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From a clock and what is lit to a mode's size and porches. */

#pragma once

#include "tune/extent.h"
#include "tune/job.h"

/* A source that is called by a table's name may have 15 % more or fewer pixels in a line. */
#define AFE_TABLE_ERROR 1.19

/* Whether @mode was computed to fit a sync, so that no table vouches for it. */
gboolean afe_place_is_guessed (const AfeMode *mode);

/* Whether a line of @total pixels is that of one of the job's candidates, or nearly. */
gboolean afe_place_is_listed (const AfeAdjustJob *job, double total);

/* Fits @mode to lines of @total pixels at the rate of @sync, keeping the picture inside them. */
void afe_place_on_total (AfeMode *mode, const AfeSync *sync, double total);

/* Gives @tuning the likeliest mode with @total pixels a line. @extent may be NULL. */
void afe_place_on_clock (AfeTuning *tuning, const AfeAdjustJob *job, double total,
                         const AfeExtent *extent);

/* Adds @extent to what @tuning has seen, moves and sizes its mode to hold all of that, and adds the
 * evidence. */
void afe_place_picture (AfeTuning *tuning, const AfeAdjustJob *job, const AfeExtent *extent);
