/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Where the settled part of a pixel lies when a transition's tail is longer than its onset, as on
 * a long or badly terminated cable. */

#pragma once

#include "tune/clock.h"

/* By how many pixels the middle of the settled part is later than half a pixel after
 * mid-transition. 0 for symmetrical edges, and where the still lines have too few tall ones. */
double afe_settle_find_skew (const AfeStats *stats, double samples, const AfeClock *clock);
