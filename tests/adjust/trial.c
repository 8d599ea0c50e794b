/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "trial.h"

#include <math.h>

#include "sim/truth.h"
#include "tune/monitor.h"

#define LIMIT_NS (10 * AFE_SECOND)
#define GLANCES 3
#define GLANCE_NS (600 * AFE_MILLISECOND)
#define OTHER_SOURCE "mode=25.175 640 656 752 800 120 130 132 165,pattern=black"

/* Beyond the noise: rounding, and the FMS9874A's offset steps of a code or more. */
#define TOLERANCE_CODES 1.0

typedef struct {
  const Subject *subject;
  AfePort *sim;
  AfeCapture *capture;
  gint64 plugged_ns;
  guint n_probes;
} Trial;

static void
trial_clear (Trial *trial)
{
  afe_capture_free (trial->capture);
  afe_port_unref (trial->sim);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Trial, trial_clear)

/* Returns FALSE if none comes in time. The frame is lent. */
static gboolean
pull (Trial *trial, gint64 limit_ns, AfeFrame *frame)
{
  gint64 deadline_ns = afe_port_now (trial->sim) + limit_ns;
  AfeEvent event;

  for (;;) {
    switch (afe_capture_next (trial->capture, deadline_ns, &event)) {
      case AFE_EVENT_FRAME:
        *frame = event.frame;
        return TRUE;
      case AFE_EVENT_TIMEOUT:
        return FALSE;
      case AFE_EVENT_ERROR:
        g_error ("%s: %s", trial->subject->source, event.error->message);
      default:
        trial->n_probes += event.type == AFE_EVENT_PROGRESS;
    }
  }
}

static void
skip (Trial *trial, guint count, gint64 limit_ns)
{
  AfeFrame frame;

  for (guint i = 0; i < count && pull (trial, limit_ns, &frame); i++)
    afe_slot_give_back (frame.slot);
}

static void
plug (Trial *trial, const char *source)
{
  g_autoptr (GError) error = NULL;

  afe_sim_plug (trial->sim, 1, "none", NULL, NULL);
  skip (trial, G_MAXUINT, 300 * AFE_MILLISECOND);
  if (!afe_sim_plug (trial->sim, 1, source, NULL, &error))
    g_error ("%s: %s", source, error->message);
  trial->plugged_ns = afe_port_now (trial->sim);
}

static void
trial_init (Trial *trial, const Subject *subject, AfeAdjustFlags flags)
{
  g_autoptr (GError) error = NULL;
  g_auto (AfeSettings) settings = { 0 };

  afe_settings_init (&settings);
  settings.device = g_strdup (AFE_SIM_DEVICE);
  settings.chip = g_strdup (subject->model->name);
  settings.auto_adjust = flags;
  trial->subject = subject;
  trial->sim = afe_sim_new (subject->options, &error);
  trial->capture = trial->sim ? afe_capture_open (&settings, NULL, trial->sim, &error) : NULL;
  if (!trial->capture)
    g_error ("%s: %s", subject->options, error->message);
  plug (trial, subject->source);
}

static Verdict
judge_next (Trial *trial)
{
  Verdict verdict = { .phase_steps = 32, .frames = INFINITY };
  Likeness *likeness = &verdict.likeness;
  g_autofree guint8 *picture = NULL;
  AfeSimSourceTruth truth;
  AfeFrame frame;

  if (!pull (trial, LIMIT_NS, &frame))
    return verdict;
  afe_sim_get_source (trial->sim, 1, &truth);
  verdict.frames = (double) (afe_port_now (trial->sim) - trial->plugged_ns) / AFE_SECOND *
                   afe_mode_frame_rate_hz (&truth.mode);
  picture = afe_sim_get_picture (trial->sim, 1, frame.time_ns);
  verdict.likeness = compare_frame (&frame, picture, &truth.mode);
  afe_slot_give_back (frame.slot);
  /* Text on black may touch two edges by chance, but only a table could confirm that it does. */
  if (trial->subject->timing == TIMING_UNLISTED && g_str_equal (trial->subject->pattern, "bios"))
    likeness->h_edges_show = likeness->v_edges_show = FALSE;

  verdict.status = afe_capture_get_status (trial->capture);
  verdict.clock_exact = fabs (verdict.status.mode.h_total - truth.mode.h_total) < 1e-6;
  verdict.phase_steps =
      remainder (verdict.status.phase_degrees - truth.best_phase_degrees, 360) / 360 * 64;
  verdict.exact = verdict.clock_exact &&
                  likeness->rms_codes <= trial->subject->noise_codes + TOLERANCE_CODES &&
                  (likeness->h_exact || !likeness->h_edges_show) &&
                  (likeness->v_exact || !likeness->v_edges_show);
  return verdict;
}

/* A glance takes a line from each of several pictures, and is judged before the next. The frames
 * between those are left out, since drawing them is slow. */
static void
run_through_glance (Trial *trial)
{
  for (guint line = 0; line <= AFE_MONITOR_LINES; line++) {
    afe_sim_advance (trial->sim, GLANCE_NS / AFE_MONITOR_LINES);
    afe_capture_flush (trial->capture);
    skip (trial, 1, LIMIT_NS);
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
ever_moves (Trial *trial)
{
  g_auto (Trial) plain = { 0 };
  AfeMode nominal;

  trial_init (&plain, trial->subject, 0);
  nominal = judge_next (&plain).status.mode;
  for (guint i = 0; i <= GLANCES; i++) {
    AfeStatus status = afe_capture_get_status (trial->capture);

    /* A prompt can be enough to tell 640x400 from 720x400. */
    if (!same_window (&status.mode, &nominal) && !same_window (&status.mode, &trial->subject->mode))
      return TRUE;
    if (i < GLANCES)
      run_through_glance (trial);
  }
  return FALSE;
}

Outcome
trial_run (const Subject *subject)
{
  g_auto (Trial) trial = { 0 };
  Outcome outcome = { 0 };

  trial_init (&trial, subject, AFE_ADJUST_DEFAULT);
  do
    outcome.first = judge_next (&trial);
  while (subject->class == CLASS_MOVING && !outcome.first.exact &&
         outcome.first.frames < TRIAL_MOVING_FRAMES);

  if (subject->class == CLASS_NO_EVIDENCE) {
    outcome.moved = ever_moves (&trial);
    return outcome;
  }
  trial.n_probes = 0;
  run_through_glance (&trial);
  outcome.paused = trial.n_probes > 0;

  if (subject->class == CLASS_STILL) {
    plug (&trial, OTHER_SOURCE);
    skip (&trial, 1, LIMIT_NS);
    plug (&trial, subject->source);
    outcome.remembered = judge_next (&trial);
  }
  return outcome;
}
