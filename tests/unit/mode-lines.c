/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Modelines, mode files and names. */

#include "files-fixture.h"

#define XGA "65 1024 1048 1184 1344 768 771 777 806"
#define HD "74.25 1920 2008 2052 2200 1080 1084 1094 1125 +hsync +vsync interlace"
#define SVGA "40 800 840 968 1056 600 601 605 628 +hsync +vsync"

static GArray *
parse (const char *text, GError **error)
{
  return afe_mode_file_parse (text, strlen (text), "my.modes", error);
}

GST_START_TEST (test_files_as_pasted_and_the_frozen_sample)
{
  static const char *const cases[][2] = {
    { "tests/data/pasted/terminal.txt",
      "\"1024x768_60.00\" 63.5 1024 1072 1176 1328 768 771 775 798 -hsync +vsync\n"
      "\"1024x768_60.00\" 64.11 1024 1080 1184 1344 768 769 772 795 -hsync +vsync\n"
      "\"1024x768R\" 56 1024 1072 1104 1184 768 771 775 790 +hsync -vsync\n" },
    { "tests/data/pasted/xorg.conf", "\"svga\" " SVGA "\n\"xga\" " XGA " -hsync -vsync\n" },
    { "tests/data/pasted/xorg-log.txt", "\"800x600\" " SVGA "\n" },
    { "tests/data/pasted/xrandr-verbose.txt",
      "\"1024x768\" " XGA " -hsync -vsync\n"
      "\"1920x1080i\" 74.25 1920 2008 2052 2200 1080 1084 1094 1125 +hsync +vsync interlace\n"
      "\"320x240\" 12.587 320 328 376 400 480 490 492 524 -hsync -vsync\n" },
    { "tests/data/pasted/xorg-whole.conf", "\"wrapped\" " SVGA "\n"
                                           "\"one line\" " XGA "\n"
                                           "\"twice\" 12.587 320 328 376 400 480 490 492 524\n" },
    { "tests/data/pasted/xorg-whole-log.txt", "\"1024x768\" " XGA " -hsync -vsync\n"
                                              "\"800x600\" " SVGA "\n" },
    { "tests/data/pasted/fb.modes",
      "\"svga\" " SVGA "\n"
      "\"laced\" 13.500014 720 732 795 864 576 580 586 625 -hsync -vsync +csync interlace\n"
      "\"doubled\" 12.5 320 328 376 400 480 490 492 524 -hsync -vsync\n"
      "\"overlap\" 25 640 664 820 800 480 490 492 525 -hsync -vsync\n" },
    { "tests/data/pasted/config.txt",
      "\"800x600p60\" " SVGA "\n"
      "\"1024x768p60-cvt-rb\" 56 1024 1072 1104 1184 768 771 775 790 +hsync -vsync\n"
      "\"720x576i50\" 13.5 720 732 795 864 576 580 586 625 -hsync -vsync interlace\n"
      "\"1920x1080i60\" " HD "\n"
      "\"1024x768p60\" " XGA " -hsync -vsync\n" },
    { "tests/data/pasted/drm.txt",
      "\"1024x768\" " XGA " -hsync -vsync\n"
      "\"1920x1080i\" " HD "\n"
      "\"800x600\" " SVGA "\n"
      "\"1280x720\" 74.25 1280 1390 1430 1650 720 725 730 750 +hsync +vsync\n" },
    { "tests/data/pasted/edid-decode.txt",
      "\"640x480p60\" 25.175 640 656 752 800 480 490 492 525 -hsync -vsync\n"
      "\"1920x1080i60\" " HD "\n"
      "\"800x600_60.32\" " SVGA "\n"
      "\"1920x1080i50\" 74.25 1920 2448 2492 2640 1080 1084 1094 1125 +hsync +vsync interlace\n" },
    { "tests/data/pasted/other-programs.txt",
      "\"1024x768_60 48.363KHz 60.004Hz\" " XGA " -hsync -vsync\n"
      "\"advance\" " XGA "\n"
      "\"root\" " XGA "\n"
      "\"mail\" " XGA "\n"
      "\"script\" " XGA "\n"
      "\"pool\" " XGA "\n"
      "\"1024x768p60\" " XGA " -hsync -vsync\n"
      "\"1024x768p60\" " XGA " +hsync +vsync\n"
      "\"1024x768p60\" " XGA " +hsync -vsync\n" },
    { "tests/data/v1/user.modes",
      "\"panel\" 33.26 800 840 968 1056 480 490 492 525 -hsync +vsync\n"
      "\"arcade\" 6.7116 320 344 375 427.5 224 235 238 262\n"
      "\"8514\" 44.9 1024 1032 1208 1264 768 768 776 817 +hsync +vsync interlace\n" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    g_autofree char *path = source_path (cases[i][0]);
    g_autoptr (GArray) modes = afe_mode_file_load (path, NULL);

    fail_unless (modes != NULL, "%s", path);

    g_autofree char *lines = format_modes (modes);
    fail_unless_equals_string (lines, cases[i][1]);
  }
}
GST_END_TEST

GST_START_TEST (test_ways_to_type_a_modeline)
{
  static const char *const cases[][2] = {
    { XGA, "1024x768p60" },
    { "xga " XGA, "xga" },
    { "MODELINE 'my xga'\t" XGA " # remark", "my xga" },
    { "Modeline \u201cxga\u201d 65,0MHz 1024 1048 1184 1344 768 771 777 806", "xga" },
    { "Modeline \"Bob's #2\" " XGA " hskew 4", "Bob's #2" },
    { "sudo xrandr --newmode xga " XGA, "xga" },
    { "# as cvt prints it\r\nModeline \"xga\" " XGA "\r\n", "xga" },
    { "\033[01;31m\033[KModeline\033[m\033[K \"xga\" " XGA, "xga" },
    { "VGA-1 connected\n  1024x768 60.00*\n\"bare\" " XGA, "bare" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    AfeMode mode = mode_named (cases[i][0]);
    g_autofree char *line = afe_modeline_format (&mode);
    g_autofree char *expected = g_strdup_printf ("\"%s\" " XGA, cases[i][1]);

    fail_unless_equals_string (line, expected);
    fail_unless (mode.h_sync == 136 && mode.h_back == 160 && mode.v_sync == 6 && mode.v_back == 29);
  }
}
GST_END_TEST

GST_START_TEST (test_timings_of_old_machines)
{
  static const char *const cases[][2] = {
    { "12.5875 320 328 376 400 200 206 207 224.5 doublescan",
      "\"320x400p70\" 12.5875 320 328 376 400 400 412 414 449" },
    { "\"mac\" 15.6672 512 526 814 704 342 342 346 370" },
    { "\"early\" 20.3743 720 712 788 896 360 366 369 379" },
    { "\"positive\" " XGA " +csync" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    AfeMode mode = mode_named (cases[i][0]);
    g_autofree char *line = afe_modeline_format (&mode);

    fail_unless_equals_string (line, cases[i][1] ?: cases[i][0]);
  }
  fail_unless_equals_int (mode_named (cases[1][0]).h_back, -110);
}
GST_END_TEST

GST_START_TEST (test_mistakes_are_answered_with_line_and_cause)
{
  static const char *const cases[][2] = {
    { "\n\nModelin \"a\" " XGA, "my.modes:3: 'Modelin' does not begin a mode. Write 'Modeline'" },
    { "Section \"Monitor\"\nModline \"a\" " XGA, "my.modes:2: 'Modline' does not begin" },
    { XGA " -hsnyc", "my.modes:1: '-hsnyc' after the figures is no flag. Did you mean '-hsync'?" },
    { XGA " -hsync +hsync", "Both +hsync and -hsync" },
    { "65 1024 1048 1184 1344 768 771 777", "The vertical total is missing" },
    { "65 1024 24 136 160 768 3 6 29", "The HSYNC start, 24, is less than the width" },
    { "65 1024 148 1184 1344 768 771 777 806", "The HSYNC start, 148, is less than the width" },
    { "65 1024 1048 1184 134 768 771 777 806",
      "The horizontal total, 134, is less than the HSYNC" },
    { "65 1024 1048 11840 1344 768 771 777 806", "The horizontal total, 1344, is less than the" },
    { "65 1024 1000 1384 1344 768 771 777 806", "must fit into the totals" },
    { "65 1024 1048 1184 1344 768 771 777 806.5", "The vertical total should be a whole number" },
    { "65000 1024 1048 1184 1344 768 771 777 806", "given in MHz" },
    { "65 1,024 1048 1184 1344 768 771 777 806", "The width should be a whole number" },
    { "65 1024 1048 1184 1344 768 771 771 806", "Each sync pulse must end after it starts" },
    { "65 1024 1048 1184 99999 768 771 777 806", "up to 16383" },
    { "Mode \"a\"\nDotClok 65", "my.modes:2: 'DotClok' does not belong" },
    { "Mode \"a\"\nDotClock 65\nDotClock 66", "my.modes:3: This mode already has such a line" },
    { "Mode \"a\"\nDotClock 65", "lacks its EndMode" },
    { "VGA-1 connected\n  1024x768 60.00*+", "xrandr --verbose" },
    { "", "my.modes holds no timings" },
    { "# config.txt\nhdmi_group=2\nhdmi_mode=16", "my.modes:2: The text from here on holds no" },
    { XGA "\nsvga 40 800 840 968 1056 600", "my.modes:2: The VSYNC start is missing" },
    { XGA "\n40 800 84O 968 1056 600 601 605 628",
      "my.modes:2: The HSYNC start should be a number" },
    { XGA "\n(II) fb(0): Modeline \"a\"x60.0 40 800 840 968",
      "my.modes:2: The horizontal total is" },
    { XGA "\nModeline \"a 40 800 840 968 1056 600 601 605 628", "my.modes:2: The pixel clock is" },
    { XGA "\npool: \"a\" 40 800 840 96 1056 600 601 605 628", "my.modes:2: The HSYNC end, 96, is" },
    { "Modeline \"a\" 65 1024 1048 1184 1344 768 771 777\n" SVGA,
      "my.modes:1: The vertical total" },
    { "mode \"a\"\ngeometry 800 600 800 600 8\ntimings 25000 88 40 23 1 128\nendmode",
      "my.modes:3: timings has 6 figures here, and should have 7" },
    { "mode \"a\"\ngeometry 800 6OO 800 600 8", "my.modes:2: geometry takes numbers, not '6OO'" },
    { "mode \"a\"\nlaced yes\nendmode", "my.modes:2: laced takes true or false" },
    { "mode \"a\"\ngeometry 800 600 800 600 8\nendmode",
      "my.modes:3: The mode that ends here lacks" },
    { XGA "\nmod \"a\"\ntimings 25000 88 40 23 1 128 4",
      "my.modes:3: timings stands outside a mode" },
    { XGA "\nhdmi_timings=800 0 40 128 88 600 0 1 4 23",
      "my.modes:2: hdmi_timings has 10 numbers" },
    { XGA "\nhdmi_timings=8OO 0 40 128 88 600 0 1 4 23 0 0 0 60 0 40000000 1",
      "my.modes:2: hdmi_timings has 0 numbers" },
    { XGA "\nhdmi_timings=800 0 40 128 88 600 0 1 4 23 0 0 60 0 40000000 1",
      "my.modes:2: The pixel clock must be" },
    { XGA "\nhdmi_timing=800 0 40 128", "my.modes:2: Unknown key 'hdmi_timing'. Did you mean" },
    { "hdmi_cvt=800 600 60 1 0 1", "my.modes:1: hdmi_cvt needs a valid width" },
    { "dtoverlay=vc4-kms-dpi-generic\ndtparam=hactive=800",
      "my.modes:2: The overlay that ends here lacks a number for hfp" },
    { "DTD 1: 800x600 40.000 MHz\nHfront 40 Hsync 128 Hback 88",
      "my.modes:2: A timing of edid-decode" },
    { "800x600 (0x4a) 40.000MHz\nh: width 800", "my.modes:2: The 'h:' and 'v:' lines" },
  };
  GError *error = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    fail_if (parse (cases[i][0], &error));
    expect_error (&error, AFE_ERROR_SETTINGS, cases[i][1]);
  }

  g_autoptr (GArray) none = parse ("# " XGA, NULL);
  fail_unless (none && none->len == 0);
}
GST_END_TEST

GST_START_TEST (test_the_number_of_modes_is_limited)
{
  g_autoptr (GString) text = g_string_new (NULL);
  GError *error = NULL;

  for (guint i = 0; i < AFE_MODE_FILE_MAX_MODES; i++)
    g_string_append (text, XGA "\n");

  g_autoptr (GArray) modes = parse (text->str, NULL);
  fail_unless (modes && modes->len == 4096);
  fail_if (parse (g_string_append (text, XGA)->str, &error));
  expect_error (&error, AFE_ERROR_SETTINGS, "my.modes:4097: A file may hold up to 4096 modes");
}
GST_END_TEST

GST_START_TEST (test_every_mode_survives_its_modeline_and_its_name)
{
  guint n_modes;
  const AfeMode *table = afe_mode_table (&n_modes);

  for (const AfeMode *mode = table; mode < table + n_modes; mode++) {
    g_autofree char *line = afe_modeline_format (mode);
    AfeMode read = mode_named (line), named = mode_named (mode->name);
    g_autofree char *read_line = afe_modeline_format (&read);
    g_autofree char *named_line = afe_modeline_format (&named);

    fail_unless_equals_string (read_line, line);
    fail_unless_equals_string (named_line, line);
    fail_unless (read.v_sync == mode->v_sync && read.v_back == mode->v_back, "%s", line);
    fail_unless (read.television == mode->television, "%s", line);
  }
}
GST_END_TEST

GST_START_TEST (test_the_presets_have_their_machines_figures)
{
  static const struct {
    const char *name;
    double mhz, h_total;
    guint h_sync;
    int h_back;
    guint v_total, v_sync, v_back;
  } machines[] = {
    { "720x400p70", 28.322, 900, 108, 54, 449, 2, 35 },
    { "640x400p70", 25.175, 800, 96, 48, 449, 2, 34 },
    { "640x350p70", 25.175, 800, 96, 48, 449, 2, 59 },
    { "720x350p70", 28.322, 900, 96, 64, 449, 2, 59 },
    { "640x400p56-pc98", 21.0526, 848, 64, 80, 440, 2, 31 },
    { "768x512p55-x68000", 34.776, 1104, 120, 144, 568, 6, 34 },
    { "512x512p55-x68000", 23.184, 736, 80, 96, 568, 6, 34 },
    { "512x384p60-mac", 15.67, 640, 32, 80, 407, 3, 19 },
    { "640x480p67-mac", 30.24, 864, 64, 96, 525, 3, 39 },
    { "832x624p75-mac", 57.284, 1152, 64, 224, 667, 3, 39 },
    { "1152x870p75-mac", 100, 1456, 128, 128, 915, 3, 39 },
    { "1152x900p76-sun", 108, 1504, 128, 192, 937, 4, 31 },
    { "1280x1024p76-sun", 135, 1664, 64, 288, 1066, 8, 32 },
    { "256x240p60-snes", 5.37, 341, 25, 39, 262, 3, 14 },
    { "320x224p60-megadrive", 6.7116, 427.5, 31, 52, 262, 3, 24 },
    { "320x240p60-playstation", 6.71, 426.6, 31, 47, 263, 3, 14 },
    { "720x288p50", 13.5, 864, 63, 69, 312, 3, 19 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (machines); i++) {
    AfeMode mode = mode_named (machines[i].name);

    fail_unless (mode.origin == AFE_MODE_PRESET &&
                     fabs (mode.pixel_clock_hz - machines[i].mhz * 1e6) < 1 &&
                     mode.h_total == machines[i].h_total && mode.h_sync == machines[i].h_sync &&
                     mode.h_back == machines[i].h_back && mode.v_total == machines[i].v_total &&
                     mode.v_sync == machines[i].v_sync && mode.v_back == machines[i].v_back,
                 "%s", mode.name);
  }
}
GST_END_TEST

GST_START_TEST (test_names)
{
  static const struct {
    const char *typed;
    double clock_hz;
  } cases[] = {
    { " 1024X768P60 ", 65e6 },      { "1920x1200p60", 193.25e6 },
    { "1920x1200p60-rb", 154e6 },   { "1600x900p60", 108e6 },
    { "1024x768i43", 44.9e6 },      { "1920x1080i59,94", 74.25e6 / 1.001 },
    { "720x480i59.94", 13.5e6 },    { "1280x720p75-cvt", 95.75e6 },
    { "1024x768p60-cvt-rb", 56e6 }, { "1280x720p75-gtf", 95654400 },
  };
  g_autoptr (GArray) own = parse ("\"1024x768p60\" " SVGA "\n\"panel\" " XGA, NULL);
  GError *error = NULL;
  AfeMode mode;

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    fail_unless (fabs (mode_named (cases[i].typed).pixel_clock_hz - cases[i].clock_hz) < 1, "%s",
                 cases[i].typed);
  fail_unless (afe_mode_lookup ("1024x768p60", own, &mode, NULL) && mode.width == 800);

  fail_if (afe_mode_lookup ("1024x768p72", NULL, &mode, &error));
  expect_error (&error, AFE_ERROR_SETTINGS, "nearest are 1024x768p70, 1024x768p75, 1024x768p60.");
  fail_if (afe_mode_lookup ("1080p50", NULL, &mode, &error));
  expect_error (&error, AFE_ERROR_SETTINGS, "nearest are 1920x1080p50,");
  fail_if (afe_mode_lookup ("pannel", own, &mode, &error));
  expect_error (&error, AFE_ERROR_SETTINGS, "Unknown mode 'pannel'. The nearest are panel,");
  fail_if (afe_mode_lookup ("1024x768i60-cvt", NULL, &mode, &error));
  expect_error (&error, AFE_ERROR_SETTINGS, "no valid progressive timing");
}
GST_END_TEST

GST_START_TEST (test_figures_for_caps)
{
  static const struct {
    const char *name;
    AfeFraction rate, aspect;
    gboolean hdtv;
  } cases[] = {
    { "1024x768p60", { 60, 1 }, { 1, 1 } },
    { "640x480p60", { 2997, 50 }, { 1, 1 } },
    { "720x400p70", { 7009, 100 }, { 20, 27 } },
    { "720x480i60", { 30000, 1001 }, { 10, 11 } },
    { "720x576p50", { 50, 1 }, { 12, 11 } },
    { "720x288p50", { 50, 1 }, { 6, 11 } },
    { "256x240p60-snes", { 6011, 100 }, { 5, 4 } },
    { "1920x1080i50", { 25, 1 }, { 1, 1 }, TRUE },
    { "1280x720p59.94", { 60000, 1001 }, { 1, 1 }, TRUE },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    AfeMode mode = mode_named (cases[i].name);
    AfeFraction rate = afe_mode_frame_rate (&mode, afe_mode_line_rate_hz (&mode));
    AfeFraction aspect = afe_mode_pixel_aspect (&mode);

    fail_unless_equals_int (rate.numerator, cases[i].rate.numerator);
    fail_unless_equals_int (rate.denominator, cases[i].rate.denominator);
    fail_unless_equals_int (aspect.numerator, cases[i].aspect.numerator);
    fail_unless_equals_int (aspect.denominator, cases[i].aspect.denominator);
    fail_unless_equals_int (afe_mode_is_hdtv (&mode), cases[i].hdtv);
  }
}
GST_END_TEST

static Suite *
mode_lines_suite (void)
{
  Suite *suite = suite_create ("mode-lines");
  TCase *tc = tcase_create ("mode-lines");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_files_as_pasted_and_the_frozen_sample);
  tcase_add_test (tc, test_ways_to_type_a_modeline);
  tcase_add_test (tc, test_timings_of_old_machines);
  tcase_add_test (tc, test_mistakes_are_answered_with_line_and_cause);
  tcase_add_test (tc, test_the_number_of_modes_is_limited);
  tcase_add_test (tc, test_every_mode_survives_its_modeline_and_its_name);
  tcase_add_test (tc, test_the_presets_have_their_machines_figures);
  tcase_add_test (tc, test_names);
  tcase_add_test (tc, test_figures_for_caps);
  return suite;
}

GST_CHECK_MAIN (mode_lines)
