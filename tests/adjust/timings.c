/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plays real machines' timings, grades the first picture of each, prints a table, and fails if a
 * target is missed. */

#include <math.h>
#include <string.h>

#include "player.h"
#include "sim/truth.h"

#define MAX_FRAMES 24
#define MAX_TOTAL_ERROR 0.1 /* Pixels in a line. */

static const struct {
  Screen screen;
  const char *title;
  double min_exact_percent, max_damaged_percent;
} contents[] = {
  { SCREEN_LIT, "Lit to the edges", 93, 1 },
  { SCREEN_TEXT, "Text on black", 0, 2 },
};

typedef struct {
  guint grades[N_GRADES];
  guint untrue; /* The status claimed evidence for something that is not so. */
  GArray *frames;
} Tally;

static const char *chip = AFE_SIM_DEFAULT_CHIP, *board = "", *only = "", *pattern;
static int seed = 1;

static gboolean
claims_too_much (const Player *player, const Likeness *likeness)
{
  const AfeStatus status = afe_capture_get_status (player->capture);
  AfeSimSourceTruth truth;

  afe_sim_get_source (player->sim, 1, &truth);
  return ((status.evidence & AFE_EVIDENCE_CLOCK) &&
          fabs (status.mode.h_total - truth.mode.h_total) > MAX_TOTAL_ERROR) ||
         ((status.evidence & AFE_EVIDENCE_H_POSITION) && !likeness->h_exact) ||
         ((status.evidence & AFE_EVIDENCE_V_POSITION) && !likeness->v_exact);
}

/* @columns are a row of the file. */
static void
play (char *const *columns, Screen screen, Tally *tally)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (g_str_hash (columns[0]) + seed);
  double delay = g_rand_double (dice), rise = g_rand_double_range (dice, 0.25, 0.5), frames;
  g_autofree char *source = g_strdup_printf ("mode=%s,sync=%s,delay=%.2f,rise=%.2f,noise=0.7",
                                             columns[1], columns[2], delay, rise);
  g_autofree char *options = g_strconcat ("formats=RGB24,", board, NULL);
  Likeness likeness = { .worst_codes = 255 };
  g_auto (Player) player = { 0 };
  gboolean untrue;
  AfeFrame frame;
  Grade grade;

  player_init (&player, chip, options, AFE_ADJUST_DEFAULT);
  if (pattern) {
    g_autofree char *keys = g_strconcat (source, ",pattern=", pattern, NULL);

    player_plug (&player, keys);
  } else {
    player_show (&player, source, screen);
  }
  if (player_pull (&player, PLAYER_LIMIT_NS, &frame))
    likeness = player_compare (&player, &frame);
  frames = round (player_time_since_plug (&player));
  grade = compare_grade (&likeness);
  untrue = claims_too_much (&player, &likeness);

  tally->grades[grade]++;
  tally->untrue += untrue;
  g_array_append_val (tally->frames, frames);
  if (grade > (screen == SCREEN_LIT ? GRADE_EXACT : GRADE_INTACT) || untrue ||
      frames > MAX_FRAMES) {
    const AfeStatus status = afe_capture_get_status (player.capture);
    g_autofree char *evidence = afe_evidence_describe (status.evidence);

    g_printerr ("%s, %s: %s after %.0f frames, as %s of total %g on %s\n  %s\n", columns[0],
                pattern ?: screen_name (screen), compare_grade_name (grade), frames,
                status.mode.name, status.mode.h_total, evidence, source);
  }
}

/* Returns whether the targets are met. */
static gboolean
run (char *const *lines, guint content, guint every)
{
  g_autoptr (GArray) frames = g_array_new (FALSE, FALSE, sizeof (double));
  Tally tally = { .frames = frames };
  guint number = 0;
  double worst;

  for (; *lines; lines++) {
    g_auto (GStrv) columns = g_strsplit (*lines, "\t", 0);

    if (g_strv_length (columns) == 3 && strstr (columns[0], only) && number++ % every == 0)
      play (columns, contents[content].screen, &tally);
  }
  if (!frames->len) {
    g_printerr ("No timing has \"%s\" in its name.\n", only);
    return FALSE;
  }

  g_array_sort (frames, compare_doubles);
  worst = g_array_index (frames, double, frames->len - 1);
  g_print ("| %s | %u | %u | %u | %u | %.0f | %.0f |\n", pattern ?: contents[content].title,
           tally.grades[GRADE_EXACT], tally.grades[GRADE_INTACT], tally.grades[GRADE_DAMAGED],
           tally.untrue, g_array_index (frames, double, frames->len / 2), worst);
  return 100.0 * tally.grades[GRADE_EXACT] >= contents[content].min_exact_percent * frames->len &&
         100.0 * tally.grades[GRADE_DAMAGED] <=
             contents[content].max_damaged_percent * frames->len &&
         tally.untrue == 0 && worst <= MAX_FRAMES;
}

int
main (int argc, char **argv)
{
  int every = 1;
  gboolean verbose = FALSE, met = TRUE;
  const GOptionEntry entries[] = {
    { "chip", 0, 0, G_OPTION_ARG_STRING, &chip, "A chip, or a board file", "CHIP" },
    { "sim-board", 0, 0, G_OPTION_ARG_STRING, &board, "The virtual board's options", "KEYS" },
    { "pattern", 0, 0, G_OPTION_ARG_STRING, &pattern, "Show this of the virtual board's", "NAME" },
    { "seed", 0, 0, G_OPTION_ARG_INT, &seed, "Varies the delays and rise times (1)", "N" },
    { "only", 0, 0, G_OPTION_ARG_STRING, &only, "Play the timings with this in their names",
      "TEXT" },
    { "every", 0, 0, G_OPTION_ARG_INT, &every, "Play one timing in so many (1)", "N" },
    { "verbose", 0, 0, G_OPTION_ARG_NONE, &verbose, "Show the adjustment's reasoning" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new ("TIMINGS.tsv");
  g_autoptr (GError) error = NULL;
  g_autofree char *text = NULL;
  g_auto (GStrv) lines = NULL;

  g_option_context_add_main_entries (context, entries, NULL);
  if (!g_option_context_parse (context, &argc, &argv, &error) || argc != 2 || every < 1 ||
      !g_file_get_contents (argv[1], &text, NULL, &error)) {
    g_printerr ("%s. See --help.\n", error ? error->message : "Name one file of timings");
    return 2;
  }
  if (verbose)
    player_be_verbose ();

  lines = g_strsplit (text, "\n", 0);
  g_print ("| Picture | Exact | Intact | Damaged | False evidence | Median frames | Worst |\n"
           "|---|---|---|---|---|---|---|\n");
  for (guint content = 0; content < (pattern ? 1 : G_N_ELEMENTS (contents)); content++)
    met &= run (lines, content, every);
  return met ? 0 : 1;
}
