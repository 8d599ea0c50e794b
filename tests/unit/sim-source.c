/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The virtual source: its timings, its pictures and its keys. */

#include <glib/gstdio.h>
#include <png.h>
#include <unistd.h>

#include "sim-fixture.h"
#include "sim/options.h"
#include "sim/source/image.h"
#include "sim/source/pattern.h"

GST_START_TEST (test_every_pattern_arrives_exactly)
{
  for (guint i = 0; afe_sim_pattern_names[i]; i++) {
    g_autofree char *source = g_strconcat (SMALL_MODE ",pattern=", afe_sim_pattern_names[i], NULL);
    g_autoptr (Fixture) fixture = fixture_new_streaming ("", source, "");
    g_autofree guint8 *earlier = NULL;
    AfeSimSourceTruth truth;

    fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
    earlier = g_memdup2 (fixture->pixels, fixture->format.sizeimage);
    fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
    fail_unless (afe_sim_get_source (fixture->port, 1, &truth));
    fail_unless_equals_int (memcmp (earlier, fixture->pixels, fixture->format.sizeimage) != 0,
                            truth.moving);
  }
}
GST_END_TEST

GST_START_TEST (test_patterns_fit_any_size)
{
  static const int sizes[][2] = { { 16, 16 }, { 17, 700 }, { 700, 16 }, { 33, 61 } };

  for (guint i = 0; afe_sim_pattern_names[i]; i++)
    for (guint j = 0; j < G_N_ELEMENTS (sizes); j++) {
      g_autofree char *source =
          g_strdup_printf ("pattern=%s,mode=25 %d 710 750 800 %d 710 712 740",
                           afe_sim_pattern_names[i], sizes[j][0], sizes[j][1]);
      g_autoptr (Fixture) fixture = fixture_new ("", source);
      g_autofree guint8 *picture = afe_sim_get_picture (fixture->port, 1, 2000 * AFE_SECOND);

      fail_unless (picture != NULL);
    }
}
GST_END_TEST

GST_START_TEST (test_seed_varies_the_content)
{
  static const char *const patterns[] = { "card",   "desktop", "bios",   "photo",
                                          "scroll", "game",    "prompt", "soft" };

  for (guint i = 0; i < G_N_ELEMENTS (patterns); i++) {
    g_autofree char *one = g_strdup_printf (SMALL_MODE ",seed=1,pattern=%s", patterns[i]);
    g_autofree char *two = g_strdup_printf (SMALL_MODE ",seed=2,pattern=%s", patterns[i]);
    g_autoptr (Fixture) a = fixture_new ("", one);
    g_autoptr (Fixture) b = fixture_new ("", two);
    g_autofree guint8 *earlier = afe_sim_get_picture (a->port, 1, 0);
    g_autofree guint8 *later = afe_sim_get_picture (b->port, 1, 0);

    fail_if (memcmp (earlier, later, 640 * 120 * 3) == 0, "%s", patterns[i]);
  }
}
GST_END_TEST

/* Column 100 of the grille is white, and its neighbours black. */
static const struct {
  const char *keys, *writes;
  int code;
} samples[] = {
  { "rise=0.5", "10=10", 128 },   { "rise=0.5", "10=08", 40 },
  { "rise=0.5", "10=21", 255 },   { "rise=0.5,delay=0.25", "10=20", 128 },
  { "rise=2,delay=-1", "", 175 }, { "delay=1", "", 0 },
  { "level=560", "", 204 },       { "level=700/350/700", "", 128 },
  { "black=70,delay=1", "", 26 }, { "dc=200", "", 255 },
};

GST_START_TEST (test_transitions_and_levels)
{
  g_autofree char *source = g_strconcat (SMALL_MODE ",pattern=grille,", samples[__i__].keys, NULL);
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", source, samples[__i__].writes);

  fixture_skip (fixture, 1);
  fail_unless (ABS (fixture_code (fixture, 100, 50, 1) - samples[__i__].code) <= 1, "got %d",
               fixture_code (fixture, 100, 50, 1));
}
GST_END_TEST

static double
deviation (const Fixture *fixture, double mean)
{
  double sum = 0;

  for (guint y = 0; y < 120; y++)
    for (guint x = 2; x < 640; x++)
      sum += pow (fixture_code (fixture, x, y, 0) - mean, 2);
  return sqrt (sum / (120 * 638));
}

GST_START_TEST (test_noise_has_its_rms)
{
  g_autoptr (Fixture) fixture =
      fixture_new_streaming ("", SMALL_MODE ",pattern=white,level=351.37,noise=3", "");
  g_autofree guint8 *earlier = NULL;

  fixture_skip (fixture, 1);
  fail_unless (fabs (deviation (fixture, 128) - 3) < 0.1);
  earlier = g_memdup2 (fixture->pixels, fixture->format.sizeimage);
  fixture_skip (fixture, 1);
  fail_if (memcmp (earlier, fixture->pixels, fixture->format.sizeimage) == 0);
}
GST_END_TEST

/* 397 ps is 0.01 pixel, and the middle of this transition climbs 765 codes a pixel. */
GST_START_TEST (test_jitter_shows_only_on_transitions)
{
  g_autoptr (Fixture) fixture =
      fixture_new_streaming ("", SMALL_MODE ",pattern=grille,rise=0.5,jitter=397", "10=30");

  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
  fixture_write (fixture, "10=10");
  fixture_skip (fixture, 2);
  fail_unless (fabs (deviation (fixture, 127.5) - 7.65) < 1, "got %f", deviation (fixture, 127.5));
}
GST_END_TEST

GST_START_TEST (test_drift_moves_the_best_phase)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_STILL ",drift=0.05", "");
  AfeSimSourceTruth truth;

  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
  afe_sim_advance (fixture->port, 7 * AFE_SECOND);
  fixture_skip (fixture, FIXTURE_BUFFERS);
  fail_unless (fixture_next_error (fixture, 0, 0) > 100);
  afe_sim_get_source (fixture->port, 1, &truth);
  fail_unless (fabs (truth.best_delay_pixels - 1.007) < 0.005);
  fail_unless (fabs (truth.best_phase_degrees - 2.5) < 2);
}
GST_END_TEST

GST_START_TEST (test_fractional_line_is_exact_when_oversampled)
{
  g_autoptr (Fixture) fixture =
      fixture_new ("", "pattern=photo,mode=6.7116 320 344 375 427.5 24 30 33 62");
  g_autofree guint8 *truth = afe_sim_get_picture (fixture->port, 1, 0);

  fixture_set_up_x980xx (fixture, 855);
  fixture_nominal_window (fixture);
  fixture->window.bt.width *= 2;
  fixture->window.bt.hsync *= 2;
  fixture->window.bt.hbackporch *= 2;
  fixture_start (fixture, V4L2_PIX_FMT_RGB24);
  fixture_skip (fixture, 1);
  for (guint x = 0; x < 320; x++)
    fail_unless_equals_int (fixture_code (fixture, 2 * x + 1, 20, 1),
                            truth[(20 * 320 + x) * 3 + 1]);
}
GST_END_TEST

GST_START_TEST (test_double_scan_with_an_odd_number_of_lines)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming (
      "", "pattern=game,mode=25.175 640 656 752 800 60 66 67 82.5 doublescan", "");
  struct v4l2_bt_timings bt;
  gsize stride = fixture->format.bytesperline;

  fail_unless_equals_int (fixture_measure (fixture, &bt), 0);
  fail_unless_equals_int (V4L2_DV_BT_FRAME_HEIGHT (&bt), 165);
  for (guint i = 0; i < 2; i++)
    fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
  for (guint y = 0; y < 120; y += 2)
    fail_unless (
        memcmp (fixture->pixels + y * stride, fixture->pixels + (y + 1) * stride, stride) == 0);
  fail_if (memcmp (fixture->pixels, fixture->pixels + 118 * stride, stride) == 0);
}
GST_END_TEST

static const struct {
  const char *keys;
  gboolean positive;
} composites[] = {
  { "mode=800x600p60", FALSE },
  { "mode=640x480p60,composite-polarity=positive", TRUE },
  { SMALL_MODE " +csync", TRUE },
  { SMALL_MODE " +csync,composite-polarity=negative", FALSE },
};

GST_START_TEST (test_polarity_of_composite_sync)
{
  g_autofree char *source = g_strconcat ("sync=composite,", composites[__i__].keys, NULL);
  g_autoptr (Fixture) fixture = fixture_new ("", source);
  struct v4l2_bt_timings bt;

  fixture_write (fixture, "05=18");
  fail_unless_equals_int (fixture_measure (fixture, &bt), 0);
  fail_unless_equals_int (!!(bt.polarities & V4L2_DV_HSYNC_POS_POL), composites[__i__].positive);
  fail_unless_equals_int (fixture_read (fixture, 0x02) & 1, !composites[__i__].positive);
}
GST_END_TEST

/* HSYNC ends 110 pixels into the picture. The clamp is counted from there, so the usual place lies
 * on the picture, and the front porch begins 402 samples on. */
GST_START_TEST (test_hsync_that_runs_into_the_picture)
{
  g_autoptr (Fixture) fixture =
      fixture_new ("", "pattern=white,mode=15.6672 512 526 814 704 42 42 46 70");

  fixture_set_up_x980xx (fixture, 704);
  fixture_nominal_window (fixture);
  fixture->window.bt.hsync = 178;
  fixture->window.bt.hbackporch = 0;
  fixture_start (fixture, V4L2_PIX_FMT_RGB24);
  fail_unless (fixture_next_error (fixture, 0, 0) > 200);
  fixture_write (fixture, "14=01 15=a0");
  fixture_skip (fixture, 2);
  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
}
GST_END_TEST

/* The last 8 pixels come after HSYNC's leading edge, at the start of the next line. */
GST_START_TEST (test_hsync_that_starts_within_the_picture)
{
  g_autoptr (Fixture) fixture =
      fixture_new ("", "pattern=photo,mode=20.3743 720 712 788 896 60 66 69 79");
  g_autofree guint8 *truth = afe_sim_get_picture (fixture->port, 1, 0);

  fixture_set_up_x980xx (fixture, 896);
  fixture_nominal_window (fixture);
  fixture->window.bt.hsync = fixture->window.bt.hbackporch = 0;
  fixture_start (fixture, V4L2_PIX_FMT_RGB24);
  fixture_skip (fixture, 1);
  for (guint x = 0; x < 8; x++)
    fail_unless_equals_int (fixture_code (fixture, x, 21, 1), truth[(20 * 720 + 712 + x) * 3 + 1]);
  fail_unless_equals_int (fixture_code (fixture, 8, 21, 1), 0);
}
GST_END_TEST

/* 1 µA through 228 Ω, for 800 samples in 8, is 22.8 mV. */
GST_START_TEST (test_leakage_lifts_black_under_a_narrow_clamp)
{
  g_autoptr (Fixture) fixture = fixture_new (__i__ ? "chip=fms9874a-140,leakage=1,offset-error=0"
                                                   : "leakage=1,offset-error=0",
                                             SMALL_MODE ",pattern=black");

  (__i__ ? fixture_set_up_fms9874a : fixture_set_up_x980xx) (fixture, 800);
  fixture_write (fixture, __i__ ? "09=08" : "17=01 16=08");
  fixture_start (fixture, V4L2_PIX_FMT_RGB24);
  fixture_skip (fixture, 1);
  fail_unless_equals_int (fixture_code (fixture, 100, 50, 1), 8);
  fixture_write (fixture, __i__ ? "09=20" : "16=20");
  fixture_skip (fixture, 2);
  fail_unless_equals_int (fixture_code (fixture, 100, 50, 1), 2);
}
GST_END_TEST

/* A pixel lasts 39.7 ns. */
GST_START_TEST (test_a_delay_in_time_moves_the_picture)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("h-delay-ns=79.4", SMALL_STILL, "");

  fail_unless_equals_int (fixture_next_error (fixture, 2, 0), 0);
}
GST_END_TEST

static char *
write_png (guint width, guint height, const guint8 *rgba)
{
  png_image png = {
    .version = PNG_IMAGE_VERSION, .width = width, .height = height, .format = PNG_FORMAT_RGBA
  };
  char *path = NULL;

  close (g_file_open_tmp ("afe, sim-XXXXXX.png", &path, NULL));
  fail_unless (png_image_write_to_file (&png, path, 0, rgba, 0, NULL));
  return path;
}

GST_START_TEST (test_image_is_stretched_over_black)
{
  static const guint8 rgba[] = { 10, 200, 30, 255, 255, 255, 255, 0 };
  g_autofree char *path = write_png (2, 1, rgba);
  g_autofree char *source = g_strdup_printf (SMALL_MODE ",image=\"%s\"", path);
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", source, "");

  g_remove (path);
  fixture_skip (fixture, 1);
  fail_unless (memcmp (fixture->pixels + 319 * 3, "\x0a\xc8\x1e\0\0\0", 6) == 0);
}
GST_END_TEST

GST_START_TEST (test_bad_images_are_refused)
{
  g_autofree guint8 *rgba = g_malloc0 (4 * (AFE_SIM_MAX_SIZE + 1));
  g_autofree char *wide = write_png (AFE_SIM_MAX_SIZE + 1, 1, rgba);
  g_autofree char *good = write_png (16, 16, rgba);
  g_autofree char *data = NULL;
  g_autoptr (GError) error = NULL;
  AfeSimCanvas image;
  gsize length;

  fail_if (afe_sim_image_load (wide, &image, &error));
  fail_unless (strstr (error->message, "8193x1; the limit is 8192x8192"));
  fail_unless (g_file_get_contents (good, &data, &length, NULL));
  /* The pixels end before the last two checksums and the closing chunk. */
  for (gsize cut = 0; cut < length - 24; cut++)
    fail_if (afe_sim_image_decode (data, cut, "cut", &image, NULL));
  g_remove (wide);
  g_remove (good);
}
GST_END_TEST

static const struct {
  gboolean source;
  const char *text, *said;
} mistakes[] = {
  { TRUE, "patern=card", "no key 'patern'. The nearest is 'pattern'" },
  { TRUE, "sync=gren", "no sync 'gren'. The nearest is 'green'. Use one of: separate, composite" },
  { TRUE, "rise=4", "rise=4. Give a number from 0 to 3" },
  { TRUE, "noise=nan", "noise=nan" },
  { TRUE, "delay=0,4", "decimals with a point" },
  { TRUE, "level=1/2", "red/green/blue" },
  { TRUE, "seed=1.5", "whole number" },
  { TRUE, "mode=", "mode has no value" },
  { TRUE, "mode=\"open", "quote" },
  { TRUE, "mode=1024x786p60", "1024x768p60" },
  { TRUE, "mode=400 9000 9010 9020 9100 100 110 112 130", "the limit is 8192x8192" },
  { TRUE, "mode=400 100 110 120 130 100 110 112 130", "250 kHz" },
  { TRUE, "sync=green,mode=15.6672 512 526 814 704 342 342 346 370", "cannot overlap the picture" },
  { TRUE, "image=/", "No such image file" },
  { TRUE, "pattern=\xff", "UTF-8" },
  { FALSE, "subdev=true,planes=mutli", "The nearest is 'multi'" },
  { FALSE, "formats=RGB24+YUY2", "no formats 'YUY2'" },
  { FALSE, "subdev=maybe", "true or false" },
  { FALSE, "address=0x4e", "Use 0x4c or 0x4d" },
  { FALSE, "chip=fms9874a-140,second-chip=plain", "no second fms9874a-140" },
  { FALSE, "clock=real", "cannot change its clock" },
};

GST_START_TEST (test_mistakes_are_explained_and_change_nothing)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_STILL, "");

  for (guint i = 0; i < G_N_ELEMENTS (mistakes); i++) {
    g_autoptr (GError) error = NULL;

    fail_if (mistakes[i].source ? afe_sim_plug (fixture->port, 1, mistakes[i].text, NULL, &error)
                                : afe_sim_configure (fixture->port, mistakes[i].text, &error));
    fail_unless (strstr (error->message, mistakes[i].said), "%s", error->message);
  }
  fail_if (afe_sim_plug (fixture->port, 3, "none", NULL, NULL));
  fail_if (afe_sim_has_subdev (fixture->port));
  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
}
GST_END_TEST

GST_START_TEST (test_text_as_people_type_it)
{
  g_autoptr (Fixture) fixture = fixture_new (
      "", " Mode = Modeline \"a, b\" 25 640 656 752 800 480 490 492 525 , Color_Space=YPbPr,,");
  AfeSimSourceTruth truth;
  AfeSimOptions options;

  fail_unless (afe_sim_get_source (fixture->port, 1, &truth));
  fail_unless_equals_string (truth.mode.name, "a, b");
  fail_unless (truth.ypbpr);

  afe_sim_options_init (&options);
  fail_unless (afe_sim_options_parse (&options, "subdev,address=76,address=0X4D,h-delay=-3", NULL));
  fail_unless (options.driver.subdev && options.address == 0x4d && options.wiring.h_delay == -3);
}
GST_END_TEST

static Suite *
sim_source_suite (void)
{
  Suite *suite = suite_create ("sim-source");
  TCase *tc = tcase_create ("source");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_every_pattern_arrives_exactly);
  tcase_add_test (tc, test_patterns_fit_any_size);
  tcase_add_test (tc, test_seed_varies_the_content);
  tcase_add_loop_test (tc, test_transitions_and_levels, 0, G_N_ELEMENTS (samples));
  tcase_add_test (tc, test_noise_has_its_rms);
  tcase_add_test (tc, test_jitter_shows_only_on_transitions);
  tcase_add_test (tc, test_drift_moves_the_best_phase);
  tcase_add_test (tc, test_fractional_line_is_exact_when_oversampled);
  tcase_add_test (tc, test_double_scan_with_an_odd_number_of_lines);
  tcase_add_loop_test (tc, test_polarity_of_composite_sync, 0, G_N_ELEMENTS (composites));
  tcase_add_test (tc, test_hsync_that_runs_into_the_picture);
  tcase_add_test (tc, test_hsync_that_starts_within_the_picture);
  tcase_add_loop_test (tc, test_leakage_lifts_black_under_a_narrow_clamp, 0, 2);
  tcase_add_test (tc, test_a_delay_in_time_moves_the_picture);
  tcase_add_test (tc, test_image_is_stretched_over_black);
  tcase_add_test (tc, test_bad_images_are_refused);
  tcase_add_test (tc, test_mistakes_are_explained_and_change_nothing);
  tcase_add_test (tc, test_text_as_people_type_it);
  return suite;
}

GST_CHECK_MAIN (sim_source)
