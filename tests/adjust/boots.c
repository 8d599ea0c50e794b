/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Plays the screens of a boot on several video cards, grades every frame, prints a table, and fails
 * if a target is missed. */

#include <string.h>

#include "mode/modeline.h"
#include "mode/table.h"
#include "player.h"
#include "sim/sim.h"

#define MAX_DAMAGED_FRAMES 12
#define MAX_STEPS 8

#define TEXT "720x400p70"
#define GRAPHICS "640x400p70" /* It has the sync of TEXT. */
#define VGA "640x480p60"
#define XGA "1024x768p60"

typedef struct {
  const char *mode;
  Screen screen;
} Step;

/* clang-format off */
static const struct {
  const char *name;
  Step steps[MAX_STEPS];
} boots[] = {
  { "bios", { { TEXT, SCREEN_BLACK }, { TEXT, SCREEN_LOGO }, { TEXT, SCREEN_MENU },
              { TEXT, SCREEN_LOG }, { TEXT, SCREEN_TEXT }, { TEXT, SCREEN_LIT } } },
  { "dos", { { TEXT, SCREEN_LOG }, { GRAPHICS, SCREEN_BLACK }, { GRAPHICS, SCREEN_LETTERBOX },
             { GRAPHICS, SCREEN_LIT }, { TEXT, SCREEN_MENU }, { GRAPHICS, SCREEN_TEXT },
             { TEXT, SCREEN_TEXT } } },
  { "installer", { { VGA, SCREEN_MENU }, { VGA, SCREEN_BLACK }, { VGA, SCREEN_LETTERBOX },
                   { VGA, SCREEN_LOG }, { TEXT, SCREEN_LOG }, { VGA, SCREEN_LIT } } },
  { "uefi", { { XGA, SCREEN_BLACK }, { XGA, SCREEN_LOGO }, { XGA, SCREEN_MENU },
              { XGA, SCREEN_LOG }, { XGA, SCREEN_LIT } } },
};
/* clang-format on */

/* Where each puts the picture, against the standard. */
typedef struct {
  const char *name;
  int right, down;
  double delay;
} Card;

static const Card cards[] = {
  { "standard", 0, 0, 0.2 },
  { "early", -9, -3, 0.6 },
  { "late", 5, 2, 0.05 },
  { "slow", 0, 0, 0.85 },
};

typedef struct {
  guint endings[N_GRADES];
  guint damaged_frames, worst;
  guint pauses, needless_pauses; /* The latter stopped a picture that was right. */
} Tally;

static char *
describe_source (const char *name, const Card *card)
{
  g_autofree char *modeline = NULL;
  AfeMode mode;

  if (!afe_mode_lookup (name, NULL, &mode, NULL))
    g_error ("There is no mode %s", name);
  mode.h_back += card->right;
  mode.v_back += card->down;
  modeline = afe_modeline_format (&mode);
  return g_strdup_printf ("mode=%s,delay=%.2f,rise=0.4,noise=0.7", modeline, card->delay);
}

static void
watch (Player *player, const char *title, guint n_frames, Tally *tally)
{
  Grade grade = GRADE_DAMAGED;
  guint damaged = 0, needless = 0;
  AfeFrame frame;

  /* The screen changes within this frame. */
  player_skip (player, 1, PLAYER_LIMIT_NS);
  for (guint i = 0; i < n_frames; i++) {
    Likeness likeness = { .worst_codes = 255 };
    guint n_probes = player->n_probes;

    if (player_pull (player, PLAYER_LIMIT_NS, &frame))
      likeness = player_compare (player, &frame);
    tally->pauses += player->n_probes > n_probes;
    needless += player->n_probes > n_probes && grade != GRADE_DAMAGED;
    grade = compare_grade (&likeness);
    damaged += grade == GRADE_DAMAGED;
  }

  tally->endings[grade]++;
  tally->damaged_frames += damaged;
  tally->worst = MAX (tally->worst, damaged);
  tally->needless_pauses += needless;
  if (damaged || needless)
    g_printerr ("%s: %u damaged frames, %u needless pauses, ends %s\n", title, damaged, needless,
                compare_grade_name (grade));
}

static void
play (const Step *steps, const Card *card, const char *chip, const char *name, guint n_frames,
      Tally *tally)
{
  g_auto (Player) player = { 0 };

  player_init (&player, chip, "formats=RGB24", AFE_ADJUST_DEFAULT);
  for (const Step *step = steps; step->mode; step++) {
    g_autofree char *source = describe_source (step->mode, card);
    g_autofree char *title =
        g_strdup_printf ("%s, %s in %s", name, screen_name (step->screen), step->mode);

    player_show (&player, source, step->screen);
    watch (&player, title, n_frames, tally);
  }
}

int
main (int argc, char **argv)
{
  g_autofree char *chip = NULL, *only = NULL;
  int n_frames = 120;
  gboolean verbose = FALSE;
  const GOptionEntry entries[] = {
    { "chip", 0, 0, G_OPTION_ARG_STRING, &chip, "A chip, or a board file", "CHIP" },
    { "frames", 0, 0, G_OPTION_ARG_INT, &n_frames, "How long each screen is shown (120)", "N" },
    { "only", 0, 0, G_OPTION_ARG_STRING, &only, "Play those with this in BOOT/CARD", "TEXT" },
    { "verbose", 0, 0, G_OPTION_ARG_NONE, &verbose, "Show the adjustment's reasoning" },
    { NULL },
  };
  g_autoptr (GOptionContext) context = g_option_context_new (NULL);
  g_autoptr (GError) error = NULL;
  Tally tally = { 0 };

  g_option_context_add_main_entries (context, entries, NULL);
  if (!g_option_context_parse (context, &argc, &argv, &error) || argc > 1 ||
      n_frames <= MAX_DAMAGED_FRAMES) {
    g_printerr ("%s. See --help.\n", error ? error->message : "Ask for more than 12 frames");
    return 2;
  }
  if (verbose)
    player_be_verbose ();

  for (guint boot = 0; boot < G_N_ELEMENTS (boots); boot++) {
    for (const Card *card = cards; card < cards + G_N_ELEMENTS (cards); card++) {
      g_autofree char *name = g_strconcat (boots[boot].name, "/", card->name, NULL);

      if (!only || strstr (name, only))
        play (boots[boot].steps, card, chip ?: AFE_SIM_DEFAULT_CHIP, name, n_frames, &tally);
    }
  }

  g_print (
      "| Screens that end exact | Intact | Damaged | Damaged frames | Most on a screen | Pauses "
      "| Needless |\n|---|---|---|---|---|---|---|\n| %u | %u | %u | %u | %u | %u | %u |\n",
      tally.endings[GRADE_EXACT], tally.endings[GRADE_INTACT], tally.endings[GRADE_DAMAGED],
      tally.damaged_frames, tally.worst, tally.pauses, tally.needless_pauses);
  return tally.endings[GRADE_EXACT] && !tally.endings[GRADE_DAMAGED] &&
                 tally.worst <= MAX_DAMAGED_FRAMES && !tally.needless_pauses
             ? 0
             : 1;
}
