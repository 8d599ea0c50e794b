/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The input is a line of a grabber's counts, in the order below, and then a user's mode file. */

#include "target.h"

#include "mode/fit.h"
#include "mode/match.h"

enum {
  CLOCK_HZ,
  LINE_COUNTS,
  H_SYNC_COUNTS,
  LINES,
  V_SYNC_LINES,
  FLAGS,
  MAX_CLOCK_HZ,
  N_FIGURES
};

static void
check_candidates (const AfeCandidates *candidates, const AfeSync *sync)
{
  g_assert_true (candidates->count >= 1 && candidates->count <= AFE_MAX_CANDIDATES);
  g_assert_true (candidates->items[0].same_sync);
  for (guint i = 0; i < candidates->count; i++) {
    const AfeCandidate *candidate = &candidates->items[i];
    g_autofree char *reason = afe_candidate_explain (candidate, sync);
    gboolean last = i + 1 == candidates->count;

    check_mode (&candidate->mode);
    g_assert_true (*reason);
    g_assert_true (last == (candidate->mode.origin == AFE_MODE_GENERIC));
    g_assert_true (last || afe_fit (sync, &candidate->mode).fits);
    g_assert_true (candidate->cost >= 0 && candidate->cost <= AFE_FIT_MAX_COST);
    g_assert_cmpuint (afe_sync_early_half_lines (sync, &candidate->mode) / 2, <=,
                      sync->v_sync_lines);
  }
}

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  g_autofree char *text = g_strndup ((const char *) data, size);
  char *rest = text;
  guint32 figures[N_FIGURES];
  AfeCandidates candidates;

  for (guint i = 0; i < N_FIGURES; i++)
    figures[i] = g_ascii_strtoull (rest, &rest, 10);

  g_autoptr (GArray) user_modes = afe_mode_file_parse (rest, strlen (rest), ORIGIN, NULL);
  double counts = MAX (figures[LINE_COUNTS], 1);
  AfeSync sync = {
    .source = figures[FLAGS] % 4,
    .line_rate_hz = figures[CLOCK_HZ] / counts,
    .rate_resolution = 1 / counts,
    .lines = figures[LINES],
    .h_sync_share = figures[H_SYNC_COUNTS] / counts,
    .v_sync_lines = figures[V_SYNC_LINES],
    .h_polarity = figures[FLAGS] / 4 % 3,
    .v_polarity = figures[FLAGS] / 12 % 3,
    .interlaced = figures[FLAGS] / 36 % 2,
  };
  g_autofree char *description = afe_sync_describe (&sync);

  g_assert_true (*description && afe_sync_equal (&sync, &sync, 0));
  g_assert_true (!afe_sync_has_second_vsync (&sync) || afe_sync_is_combined (&sync));
  afe_mode_match (&sync, user_modes, figures[MAX_CLOCK_HZ], &candidates);
  check_candidates (&candidates, &sync);
  return 0;
}
