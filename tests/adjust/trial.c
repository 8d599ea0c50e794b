/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "trial.h"

#include <math.h>

#include "player.h"
#include "sim/truth.h"

#define SEARCH_FRAMES 3
#define WATCHED_FRAMES 17
#define WATCH_NS (600 * AFE_MILLISECOND)
#define WATCHES_WITHOUT_EVIDENCE 3
#define OTHER_SOURCE "mode=25.175 640 656 752 800 120 130 132 165,pattern=black"

/* Beyond the noise: rounding, and the FMS9874A's offset steps of a code or more. */
#define TOLERANCE_CODES 1.0

static void
start (Player *player, const Subject *subject, AfeAdjustFlags flags)
{
  player_init (player, subject->model->name, subject->options, flags);
  player_plug (player, subject->source);
}

static Verdict
judge_next (Player *player, const Subject *subject)
{
  Verdict verdict = { .phase_steps = 32, .frames = INFINITY };
  Likeness *likeness = &verdict.likeness;
  AfeSimSourceTruth truth;
  AfeFrame frame;

  if (!player_pull (player, PLAYER_LIMIT_NS, &frame))
    return verdict;
  afe_sim_get_source (player->sim, 1, &truth);
  verdict.frames = player_time_since_plug (player);
  verdict.searched_twice = player->n_probes >= 2 * SEARCH_FRAMES;
  verdict.likeness = player_compare (player, &frame);
  /* Text on black may touch two edges by chance, but only a table could confirm that it does. */
  if (subject->timing == TIMING_UNLISTED && g_str_equal (subject->pattern, "bios"))
    likeness->h_edges_show = likeness->v_edges_show = FALSE;

  verdict.status = afe_capture_get_status (player->capture);
  verdict.clock_exact = fabs (verdict.status.mode.h_total - truth.mode.h_total) < 1e-6;
  verdict.phase_steps =
      remainder (verdict.status.phase_degrees - truth.best_phase_degrees, 360) / 360 * 64;
  verdict.exact = verdict.clock_exact &&
                  likeness->rms_codes <= subject->noise_codes + TOLERANCE_CODES &&
                  (likeness->h_exact || !likeness->h_edges_show) &&
                  (likeness->v_exact || !likeness->v_edges_show);
  return verdict;
}

/* The monitor reads other parts of each picture. The frames between these are left out, since
 * drawing them is slow. */
static void
watch (Player *player)
{
  for (guint i = 0; i < WATCHED_FRAMES; i++) {
    afe_sim_advance (player->sim, WATCH_NS / (WATCHED_FRAMES - 1));
    afe_capture_flush (player->capture);
    player_skip (player, 1, PLAYER_LIMIT_NS);
  }
}

static gboolean
same_window (const AfeMode *a, const AfeMode *b)
{
  return a->h_total == b->h_total && a->width == b->width && a->height == b->height &&
         a->h_sync + a->h_back == b->h_sync + b->h_back &&
         a->v_sync + a->v_back == b->v_sync + b->v_back;
}

static gboolean
ever_moves (Player *player, const Subject *subject)
{
  g_auto (Player) plain = { 0 };
  AfeMode nominal;

  start (&plain, subject, 0);
  nominal = judge_next (&plain, subject).status.mode;
  for (guint i = 0; i <= WATCHES_WITHOUT_EVIDENCE; i++) {
    AfeStatus status = afe_capture_get_status (player->capture);

    /* A prompt can be enough to tell 640x400 from 720x400. */
    if (!same_window (&status.mode, &nominal) && !same_window (&status.mode, &subject->mode))
      return TRUE;
    if (i < WATCHES_WITHOUT_EVIDENCE)
      watch (player);
  }
  return FALSE;
}

Outcome
trial_run (const Subject *subject)
{
  g_auto (Player) player = { 0 };
  Outcome outcome = { 0 };

  start (&player, subject, AFE_ADJUST_DEFAULT);
  do
    outcome.first = judge_next (&player, subject);
  while (subject->class == CLASS_MOVING && !outcome.first.exact &&
         outcome.first.frames < TRIAL_MOVING_FRAMES);

  if (subject->class == CLASS_NO_EVIDENCE) {
    outcome.moved = ever_moves (&player, subject);
    return outcome;
  }
  player.n_probes = 0;
  watch (&player);
  outcome.paused = player.n_probes > 0;

  if (subject->class == CLASS_STILL) {
    player_plug (&player, OTHER_SOURCE);
    player_skip (&player, 1, PLAYER_LIMIT_NS);
    player_plug (&player, subject->source);
    outcome.remembered = judge_next (&player, subject);
  }
  return outcome;
}
