/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the adjustment on many seeded sources, prints a table, and fails if a target is missed. */

#include <math.h>
#include <stdio.h>

#include "player.h"
#include "trial.h"

#define MAX_PHASE_STEPS 2
#define FIRST_FRAMES 20
#define SECOND_SEARCH_FRAMES 24
#define REMEMBERED_FRAMES 6

typedef enum {
  STILL_CLOCK,
  STILL_POSITION,
  STILL_PIXELS,
  STILL_PHASE,
  STILL_SOON,
  REMEMBERED_SOON,
  MOVING_EXACT,
  NOMINAL_KEPT,
  NOMINAL_SOON,
  UNINTERRUPTED,
  N_MEASURES,
} MeasureId;

typedef struct {
  const char *title;
  double target_percent;
  const char *unit; /* Of its figures; NULL if it has none. */
  guint passed, count;
  GArray *figures;
} Measure;

static Measure measures[N_MEASURES] = {
  [STILL_CLOCK] = { "Stills: exact clock", 99 },
  [STILL_POSITION] = { "Stills with lit edges: exact position and size", 99 },
  [STILL_PIXELS] = { "Stills: first buffer is the source's picture", 99 },
  [STILL_PHASE] = { "Stills: phase within 2 of 64 steps", 99, "steps" },
  [STILL_SOON] = { "Stills: first buffer within 20 frames, or 24 after two searches", 100,
                   "frames" },
  [REMEMBERED_SOON] = { "Remembered stills: exact within 6 frames", 99, "frames" },
  [MOVING_EXACT] = { "Moving: exact within 60 frames", 99, "frames" },
  [NOMINAL_KEPT] = { "No evidence: never moved from nominal", 100 },
  [NOMINAL_SOON] = { "No evidence: first buffer within 20 frames", 100, "frames" },
  [UNINTERRUPTED] = { "Stills and moving: no second adjustment", 99 },
};

/* Returns the measure's bit if it failed. */
static guint
score (MeasureId id, gboolean passed, double figure)
{
  Measure *measure = &measures[id];

  measure->count++;
  measure->passed += passed != FALSE;
  if (!measure->figures)
    measure->figures = g_array_new (FALSE, FALSE, sizeof (double));
  g_array_append_val (measure->figures, figure);
  return passed ? 0 : 1U << id;
}

static guint
score_still (const Verdict *first, const Verdict *again)
{
  const Likeness *likeness = &first->likeness;
  double steps = fabs (first->phase_steps);
  guint failed = score (STILL_CLOCK, first->clock_exact, 0);

  if (likeness->h_edges_show && likeness->v_edges_show)
    failed |= score (STILL_POSITION, likeness->h_exact && likeness->v_exact && likeness->whole, 0);
  failed |= score (STILL_PIXELS, first->exact, 0);
  failed |= score (STILL_PHASE, first->clock_exact && steps <= MAX_PHASE_STEPS, steps);
  failed |= score (STILL_SOON,
                   first->frames <= (first->searched_twice ? SECOND_SEARCH_FRAMES : FIRST_FRAMES),
                   first->frames);
  return failed |
         score (REMEMBERED_SOON, again->exact && again->frames <= REMEMBERED_FRAMES, again->frames);
}

static guint
score_outcome (SubjectClass class, const Outcome *outcome)
{
  const Verdict *first = &outcome->first;

  if (class == CLASS_NO_EVIDENCE)
    return score (NOMINAL_KEPT, !outcome->moved, 0) |
           score (NOMINAL_SOON, first->frames <= FIRST_FRAMES, first->frames);
  return score (UNINTERRUPTED, !outcome->paused, 0) |
         (class == CLASS_STILL
              ? score_still (first, &outcome->remembered)
              : score (MOVING_EXACT, first->exact && first->frames <= TRIAL_MOVING_FRAMES,
                       first->frames));
}

static void
print_failure (guint number, const Subject *subject, const Outcome *outcome, guint failed)
{
  const Verdict *first = &outcome->first;
  const AfeMode *mode = &first->status.mode;
  g_autofree char *evidence = afe_evidence_describe (first->status.evidence);

  g_printerr ("%u: %s, %s\n  got %s, total %g, from %u,%u (not %u,%u), on %s: %.1f codes rms, "
              "%.1f steps, %.1f frames\n",
              number, subject->model->name, subject->source, mode->name, mode->h_total,
              mode->h_sync + mode->h_back, mode->v_sync + mode->v_back,
              subject->mode.h_sync + subject->mode.h_back,
              subject->mode.v_sync + subject->mode.v_back, evidence, first->likeness.rms_codes,
              first->phase_steps, first->frames);
  for (guint id = 0; id < N_MEASURES; id++) {
    if (failed & 1U << id)
      g_printerr ("  missed: %s\n", measures[id].title);
  }
}

/* Returns whether every target is met. */
static gboolean
print_table (void)
{
  gboolean met = TRUE;

  g_print ("| Measure | Sources | Share | Target | Median | Worst |\n|---|---|---|---|---|---|\n");
  for (Measure *measure = measures; measure < measures + N_MEASURES; measure++) {
    double percent = 100.0 * measure->passed / MAX (measure->count, 1);

    if (!measure->count)
      continue;
    g_print ("| %s | %u of %u | %.1f %% | %.0f %% |", measure->title, measure->passed,
             measure->count, percent, measure->target_percent);
    g_array_sort (measure->figures, compare_doubles);
    if (measure->unit)
      g_print (" %.1f %s | %.1f |\n", g_array_index (measure->figures, double, measure->count / 2),
               measure->unit, g_array_index (measure->figures, double, measure->count - 1));
    else
      g_print (" | |\n");
    g_array_unref (measure->figures);
    met &= percent >= measure->target_percent;
  }
  return met;
}

int
main (int argc, char **argv)
{
  int seed = 1, count = 600, first = 0, max_pixels = G_MAXINT;
  gboolean verbose = FALSE;
  const GOptionEntry entries[] = {
    { "seed", 0, 0, G_OPTION_ARG_INT, &seed, "Which set of sources (1)", "N" },
    { "count", 0, 0, G_OPTION_ARG_INT, &count, "How many of them (600)", "N" },
    { "first", 0, 0, G_OPTION_ARG_INT, &first, "The number of the first (0)", "N" },
    { "max-pixels", 0, 0, G_OPTION_ARG_INT, &max_pixels, "Leave larger modes out", "N" },
    { "verbose", 0, 0, G_OPTION_ARG_NONE, &verbose, "Show the adjustment's reasoning" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autoptr (GError) error = NULL;

  g_option_context_add_main_entries (context, entries, NULL);
  if (!g_option_context_parse (context, &argc, &argv, &error) || argc > 1 || count < 1 ||
      first < 0 || max_pixels < 640 * 480) {
    g_printerr ("%s. See --help.\n",
                error ? error->message : "Ask for one source or more, and 307200 pixels or more");
    return 2;
  }
  if (verbose)
    player_be_verbose ();

  for (guint number = first; number < (guint) first + count; number++) {
    Subject subject = subject_draw (seed, number, max_pixels);
    Outcome outcome = trial_run (&subject);
    guint failed = score_outcome (subject.class, &outcome);

    if (failed || verbose)
      print_failure (number, &subject, &outcome, failed);
  }
  return print_table () ? 0 : 1;
}
