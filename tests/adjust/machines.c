/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kinds of source and board that have been hard to get right, an example or two of each. */

#include "player.h"

#define X980XX "x98021"
#define FMS "fms9874a-140"

#define VGA "25.175 640 656 752 800 480 490 492 525 -hsync -vsync"
#define VGA_LATE "25.175 640 650 746 800 480 488 490 525 -hsync -vsync"
#define ARCADE "6.0825 256 288 320 384 224 240 243 264,sync=composite"
#define NO_BACK_PORCH "16.257 720 747 882 882 350 351 367 370 +hsync -vsync"
#define SHORT_BLANKING "5.369 320 333 338 342 240 245 248 262"
#define NO_FRONT_PORCH "31.5 640 640 704 800 480 480 483 520 -hsync -vsync"

typedef struct {
  const char *name, *chip, *board, *source;
  Screen screen;
  Grade grade; /* Or better. */
} Case;

/* clang-format off */
static const Case cases[] = {
  { "clock/pal", X980XX, "", "14.18758 640 744 812 908 256 283 286 313,sync=composite", SCREEN_LIT },
  { "clock/interlaced", FMS, "", "12.27273 640 668 726 780 480 487 493 525 interlace", SCREEN_LIT },
  { "clock/fractional", X980XX, "", "7.39 352 380 415 470.5 232 240 243 262", SCREEN_LIT },
  { "clock/far", X980XX, "", "48 2400 2500 2720 3060 240 244 247 262", SCREEN_LIT },
  { "size/own", X980XX, "", ARCADE, SCREEN_LIT },
  { "size/scaled-with-line", X980XX, "", "24.2 616 632 724 769 480 490 492 525", SCREEN_LIT },
  { "size/letterbox", X980XX, "", VGA, SCREEN_LETTERBOX },
  { "size/centred", X980XX, "", VGA, SCREEN_LOGO },
  { "size/letterbox-near-table", X980XX, "",
    "25.552625 640 668 764 812 480 490 492 525 -hsync -vsync", SCREEN_LETTERBOX, GRADE_INTACT },
  { "size/video-with-bars", X980XX, "",
    "13.5 720 732 795 864 576 580 586 625 interlace -hsync -vsync", SCREEN_LETTERBOX },
  { "porch/no-back", X980XX, "", NO_BACK_PORCH, SCREEN_LIT },
  { "porch/short-back-trimmed", FMS, "", "16.257 720 741 876 882 350 351 367 370", SCREEN_LIT },
  { "porch/short-sync", X980XX, "", SHORT_BLANKING ",rise=0.46", SCREEN_LIT },
  { "porch/short-sync-trimmed", FMS, "", SHORT_BLANKING ",rise=0.46", SCREEN_LIT },
  { "porch/no-front", X980XX, "", NO_FRONT_PORCH, SCREEN_LIT },
  { "porch/no-front-trimmed", FMS, "", NO_FRONT_PORCH, SCREEN_LIT },
  { "porch/none-below-vsync", X980XX, "", "25.175 640 656 752 800 480 517 520 520", SCREEN_LIT },
  { "porch/hsync-over-first-pixels", X980XX, "",
    "16.257 720 752 887 882 350 351 367 370 +hsync -vsync", SCREEN_LIT },
  { "porch/hsync-over-last-pixels", X980XX, "",
    "25.175 640 634 730 800 480 490 492 525 -hsync -vsync", SCREEN_LIT },
  { "text/late", X980XX, "", VGA_LATE, SCREEN_TEXT, GRADE_INTACT },
  { "text/at-line-end", X980XX, "", ARCADE ",delay=0.3,rise=0.4", SCREEN_TEXT, GRADE_INTACT },
  { "text/taller-than-table", X980XX, "", "7.159 352 376 410 455 246 248 251 262", SCREEN_TEXT,
    GRADE_INTACT },
  { "board/leakage", FMS, "leakage=1", VGA, SCREEN_LIT },
  { "board/leakage-without-loop", X980XX, "leakage=-1", NO_BACK_PORCH, SCREEN_LIT },
  { "board/no-window-across-lines", X980XX, "line-crossing=damage", VGA_LATE, SCREEN_LIT },
};
/* clang-format on */

static void
test_first_picture (gconstpointer data)
{
  const Case *it = data;
  g_autofree char *source = g_strconcat ("mode=", it->source, ",noise=0.5", NULL);
  g_auto (Player) player = { 0 };
  Likeness likeness;
  AfeFrame frame;

  player_init (&player, it->chip, it->board, AFE_ADJUST_DEFAULT);
  player_show (&player, source, it->screen);
  g_assert_true (player_pull (&player, PLAYER_LIMIT_NS, &frame));
  likeness = player_compare (&player, &frame);
  g_test_message ("%ux%u, %.1f codes rms, %u at worst", frame.video.width, frame.video.height,
                  likeness.rms_codes, likeness.worst_codes);
  g_assert_cmpint (compare_grade (&likeness), <=, it->grade);
  g_assert_cmpuint (player.n_warnings, ==, 0);
  if (it->screen == SCREEN_LETTERBOX)
    g_assert_true (likeness.v_exact);
}

/* Its sync suggests a slower clock than it has, and the probes find only aliases. */
static void
test_source_beyond_the_chip (void)
{
  g_auto (Player) player = { 0 };

  player_init (&player, FMS, "", AFE_ADJUST_DEFAULT);
  player_show (&player, "mode=146.77 1280 1314 1318 1728 960 961 964 1011 +hsync +vsync",
               SCREEN_LIT);
  player_skip (&player, 3, PLAYER_LIMIT_NS);
  g_assert_cmpint (afe_capture_get_status (player.capture).evidence, ==, AFE_EVIDENCE_BLACK);
  g_assert_cmpuint (player.n_warnings, ==, 1);
}

/* The clamp's share of so short a line differs from that of the probe's. */
static void
test_levels_on_a_short_line (void)
{
  g_auto (Player) player = { 0 };
  AfeFrame frame;

  player_init (&player, FMS, "", AFE_ADJUST_DEFAULT | AFE_ADJUST_LEVELS);
  player_plug (&player, "mode=10.5 320 340 372 400 400 410 413 437,pattern=card-still");
  g_assert_true (player_pull (&player, PLAYER_LIMIT_NS, &frame));
  g_assert_cmpfloat (player_compare (&player, &frame).rms_codes, <, 3);
}

static Grade
grade_after (Player *player, const char *source, Screen screen)
{
  Likeness likeness;
  AfeFrame frame;

  player_show (player, source, screen);
  player_skip (player, 12, PLAYER_LIMIT_NS);
  g_assert_true (player_pull (player, PLAYER_LIMIT_NS, &frame));
  likeness = player_compare (player, &frame);
  return compare_grade (&likeness);
}

/* The window follows each screen by offset and stride, with no new adjustment. */
static void
test_position_converges (void)
{
  g_auto (Player) player = { 0 };

  player_init (&player, X980XX, "", AFE_ADJUST_DEFAULT);
  g_assert_cmpint (grade_after (&player, "mode=" VGA_LATE, SCREEN_MENU), ==, GRADE_INTACT);
  player.n_probes = 0;
  g_assert_cmpint (grade_after (&player, "mode=" VGA_LATE, SCREEN_TEXT), <=, GRADE_INTACT);
  g_assert_cmpint (grade_after (&player, "mode=" VGA_LATE, SCREEN_LIT), ==, GRADE_EXACT);
  g_assert_cmpint (grade_after (&player, "mode=" VGA_LATE, SCREEN_MENU), ==, GRADE_EXACT);
  g_assert_cmpuint (player.n_probes, ==, 0);
}

static void
test_right_picture_is_not_paused (void)
{
  g_auto (Player) player = { 0 };

  player_init (&player, X980XX, "", AFE_ADJUST_DEFAULT);
  g_assert_cmpint (grade_after (&player, "mode=" VGA, SCREEN_BLACK), ==, GRADE_EXACT);
  player.n_probes = 0;
  g_assert_cmpint (grade_after (&player, "mode=" VGA, SCREEN_LOG), ==, GRADE_EXACT);
  g_assert_cmpint (grade_after (&player, "mode=" VGA, SCREEN_LIT), ==, GRADE_EXACT);
  g_assert_cmpuint (player.n_probes, ==, 0);
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  g_test_set_nonfatal_assertions ();
  if (g_test_verbose ())
    player_be_verbose ();
  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *path = g_strconcat ("/first/", cases[i].name, NULL);

    g_test_add_data_func (path, &cases[i], test_first_picture);
  }
  g_test_add_func ("/first/beyond-the-chip", test_source_beyond_the_chip);
  g_test_add_func ("/first/levels-on-a-short-line", test_levels_on_a_short_line);
  g_test_add_func ("/later/position-converges", test_position_converges);
  g_test_add_func ("/later/right-picture-is-not-paused", test_right_picture_is_not_paused);
  return g_test_run ();
}
