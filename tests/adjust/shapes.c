/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The adjuster on signals that the virtual board cannot make. "-m slow" tries many more. */

#include <math.h>

#include "cable.h"

#define TABLE_TOTAL 1056
#define TABLE_LEFT 216
#define TABLE_WIDTH 800

static int
paint_thin_text (guint32 seed, int x, int y, int frame)
{
  return x % 8 < 6 && y % 10 < 8 && cable_hash (seed, x, y / 2) % 3 == 0 ? 20 : 235;
}

/* Strokes two pixels wide, mostly on even columns, as in the VGA's own font. */
static int
paint_bold_text (guint32 seed, int x, int y, int frame)
{
  int shifted = x + (cable_hash (seed, x / 8, y) % 4 == 0);

  return x % 8 < 7 && cable_hash (seed, shifted / 2, y / 2) % 2 ? 170 : 40;
}

static int
paint_faint_grain (guint32 seed, int x, int y, int frame)
{
  return (int) (120 + 60 * sin (x / 50.0 + y / 9.0)) + (int) (cable_hash (seed, x, y) % 17);
}

static int
paint_panning_texture (guint32 seed, int x, int y, int frame)
{
  x += 3 * frame;
  return (int) (40 + cable_hash (seed, x / 5, y / 4) % 90 + cable_hash (seed + 1, x, y) % 70);
}

static int
paint_rolling_text (guint32 seed, int x, int y, int frame)
{
  return paint_bold_text (seed, x, y + 3 * frame, 0);
}

static int
paint_sliding_tiles (guint32 seed, int x, int y, int frame)
{
  int sprite_x = x - 5 * frame - 60 * (y / 16);

  if (sprite_x > 0 && sprite_x % 130 < 23)
    return 30 + (int) (cable_hash (seed, sprite_x / 3, y / 3) % 200);
  return 30 + (int) (cable_hash (seed, (x + 2 * frame) / 16, y / 16) % 200);
}

static int
paint_fade (guint32 seed, int x, int y, int frame)
{
  return (int) ((120 + 8 * frame) * pow (sin (G_PI * x / TABLE_WIDTH), 2) *
                sin (G_PI * y / CABLE_HEIGHT));
}

static int
paint_plain (guint32 seed, int x, int y, int frame)
{
  return 200;
}

typedef struct {
  const char *name;
  Painter paint;
  double phase_steps; /* Of 64, by which the phase may be off; 0 if the clock cannot be known. */
} Picture;

static const Picture pictures[] = {
  { "thin-text", paint_thin_text, 2 },
  { "bold-text", paint_bold_text, 2 },
  { "faint-grain", paint_faint_grain, 2 },
  { "panning-texture", paint_panning_texture, 5 },
  { "rolling-text", paint_rolling_text, 5 },
  { "sliding-tiles", paint_sliding_tiles, 5 },
  { "fade", paint_fade, 0 },
  { "plain", paint_plain, 0 },
};

static guint
n_draws (void)
{
  return g_test_slow () ? 150 : 4;
}

static Cable
draw_cable (guint32 seed, Painter paint, EdgeShape shape)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (seed);
  Cable cable = { .paint = paint, .shape = shape, .seed = seed, .width = TABLE_WIDTH };

  cable.total = seed % 2 ? TABLE_TOTAL : g_rand_int_range (dice, 990, TABLE_TOTAL * 115 / 100);
  cable.left = MIN (TABLE_LEFT, cable.total - TABLE_WIDTH - 24) + g_rand_int_range (dice, -16, 17);
  cable.delay_pixels = g_rand_double (dice);
  cable.rise_pixels = g_rand_double_range (dice, 0.2, 0.8);
  cable.noise_codes = g_rand_double_range (dice, 0, 1.5);
  cable.phase_steps = g_rand_boolean (dice) ? 64 : 32;
  /* Some sources run at the chip's very limit. */
  cable.max_samples = seed % 5 ? 4095 : MAX (cable.total, TABLE_TOTAL) * 101 / 100;
  return cable;
}

static void
check (const Cable *cable, double phase_steps)
{
  AfeTuning tuning = cable_adjust (cable).tuning;
  const AfeMode *mode = &tuning.mode;
  double first_sample = mode->h_sync + mode->h_back + tuning.edge_delay + 0.5;
  double off = 64 * (first_sample - cable->left - cable_best_phase_pixels (cable));

  if (mode->h_total != cable->total || mode->width != cable->width || fabs (off) > phase_steps) {
    g_test_message ("seed %u, rise %.2f, noise %.1f: total %g of %u, width %u, %.1f steps off",
                    cable->seed, cable->rise_pixels, cable->noise_codes, mode->h_total,
                    cable->total, mode->width, off);
    g_test_fail ();
  }
}

static void
test_picture (gconstpointer data)
{
  const Picture *picture = data;

  for (guint32 seed = 0; seed < n_draws (); seed++) {
    Cable cable = draw_cable (seed, picture->paint, EDGE_RAMP);
    AfeAdjustReport report;

    if (picture->phase_steps > 0) {
      check (&cable, picture->phase_steps);
      continue;
    }
    report = cable_adjust (&cable);
    g_assert_false (report.unresponsive);
    g_assert_false (report.tuning.evidence & AFE_EVIDENCE_CLOCK);
    g_assert_cmpfloat (report.tuning.mode.h_total, ==, TABLE_TOTAL);
    g_assert_cmpuint (report.tuning.mode.width, ==, TABLE_WIDTH);
  }
}

/* Half a pixel after mid-transition would be up to 17 steps early. */
static void
test_tail (void)
{
  for (guint32 seed = 0; seed < n_draws (); seed++) {
    Cable cable = draw_cable (2 * seed + 1, paint_thin_text, EDGE_TAIL);

    check (&cable, 7);
  }
}

/* The ringing takes a quarter of a pixel to fall below 2 %, which moves the middle by 8 steps. */
static void
test_ringing (void)
{
  for (guint32 seed = 0; seed < n_draws (); seed++) {
    Cable cable = draw_cable (seed, paint_thin_text, EDGE_RINGING);

    check (&cable, 10);
  }
}

static void
test_another_mode_on_the_same_sync (void)
{
  static const guint totals[] = { 676, 1400 };

  for (guint i = 0; i < G_N_ELEMENTS (totals); i++) {
    Cable cable = draw_cable (1, paint_thin_text, EDGE_RAMP);

    cable.total = totals[i];
    cable.left = TABLE_LEFT * totals[i] / TABLE_TOTAL;
    cable.width = TABLE_WIDTH * totals[i] / TABLE_TOTAL;
    check (&cable, 2);
  }
}

/* A slow, straight ramp has a side lobe at twice the clock, which only a wide search meets. */
static void
test_slow_ramps_in_an_unlisted_mode (void)
{
  static const Painter painters[] = { paint_thin_text, paint_faint_grain, paint_bold_text };

  for (guint32 seed = 0; seed < 3 * MIN (n_draws (), 30); seed++) {
    Cable cable = draw_cable (5 * seed + 1, painters[seed % 3], EDGE_RAMP);

    cable.unlisted = TRUE;
    cable.total = 900 + seed;
    cable.left = 170;
    cable.width = 704;
    cable.rise_pixels = 0.8 - seed % 7 * 0.03;
    check (&cable, 2);
  }
}

/* The probe's own total is among these, and there the samples do not slide along the pixels. */
static void
test_every_total_near_the_probe (void)
{
  for (guint total = 1095; total <= 1103; total++) {
    Cable cable = draw_cable (total * 10 + 1, paint_thin_text, EDGE_RAMP);

    cable.total = total;
    check (&cable, 2);
  }
}

int
main (int argc, char **argv)
{
  g_test_init (&argc, &argv, NULL);
  for (guint i = 0; i < G_N_ELEMENTS (pictures); i++) {
    g_autofree char *path = g_strconcat ("/shapes/picture/", pictures[i].name, NULL);

    g_test_add_data_func (path, &pictures[i], test_picture);
  }
  g_test_add_func ("/shapes/tail", test_tail);
  g_test_add_func ("/shapes/ringing", test_ringing);
  g_test_add_func ("/shapes/same-sync", test_another_mode_on_the_same_sync);
  g_test_add_func ("/shapes/unlisted", test_slow_ramps_in_an_unlisted_mode);
  g_test_add_func ("/shapes/near-the-probe", test_every_total_near_the_probe);
  return g_test_run ();
}
