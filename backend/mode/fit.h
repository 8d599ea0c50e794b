/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How far a measured sync is from a mode's own. */

#pragma once

#include "mode/sync.h"

/* Beyond what the measurement's own resolution explains. An unknown figure is never off. */
typedef struct {
  double rate_off;   /* Measured against nominal, as a ratio less 1. */
  double h_sync_off; /* Likewise. */
  int lines_off, v_sync_off;
  gboolean v_sync_widened; /* By a sync separator, which accounts for all of v_sync_off. */
  guint wrong_polarities;
  gboolean wrong_scan; /* Interlaced against progressive. */
  gboolean fits;
  double cost;
} AfeFit;

/* Above the cost of anything that fits. */
#define AFE_FIT_MAX_COST 10.0

AfeFit afe_fit (const AfeSync *sync, const AfeMode *mode);

/* Whether the lines, VSYNC and polarities are the mode's, HSYNC is within @h_sync_tolerance and the
 * rate within @rate_tolerance. */
gboolean afe_fit_is_exact (const AfeFit *fit, double rate_tolerance, double h_sync_tolerance);

/* Whether sync gives no firm ground for preferring @best to @fit. */
gboolean afe_fit_is_as_good (const AfeFit *fit, const AfeFit *best);

/* Appends what is off, in a few words. */
void afe_fit_describe (const AfeFit *fit, GString *text);
