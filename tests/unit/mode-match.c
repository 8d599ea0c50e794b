/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From measured sync to the modes that could have made it. */

#include "files-fixture.h"

#include "mode/formula.h"
#include "mode/match.h"

#define REFERENCE_HZ 100e6
#define MAX_CLOCK_HZ 210e6

/* As a grabber that counts a reference clock reports @mode. */
static AfeSync
measure (const AfeMode *mode, AfeSyncSource source)
{
  AfeSync sync = afe_sync_from_mode (mode, source);
  double line = REFERENCE_HZ / sync.line_rate_hz, counts = round (line);

  sync.line_rate_hz = REFERENCE_HZ / counts;
  sync.rate_resolution = 1 / counts;
  sync.h_sync_share = round (sync.h_sync_share * line) / counts;
  sync.h_polarity = sync.h_polarity ?: AFE_POLARITY_NEGATIVE;
  sync.v_polarity = sync.v_polarity ?: AFE_POLARITY_NEGATIVE;
  return sync;
}

static AfeSync
sync_of (const char *name, AfeSyncSource source)
{
  AfeMode mode = mode_named (name);

  return measure (&mode, source);
}

static AfeCandidates
match (AfeSync sync)
{
  AfeCandidates candidates;

  afe_mode_match (&sync, NULL, MAX_CLOCK_HZ, &candidates);
  return candidates;
}

static const AfeCandidate *
find (const AfeCandidates *candidates, const char *name)
{
  for (guint i = 0; i < candidates->count; i++) {
    if (g_str_equal (candidates->items[i].mode.name, name))
      return &candidates->items[i];
  }
  return NULL;
}

static gboolean
is_listed (AfeSync sync, const char *name)
{
  AfeCandidates candidates = match (sync);

  return find (&candidates, name) != NULL;
}

/* Whether the best candidate or one with the same sync is sampled as @mode is. */
static gboolean
is_among_same_sync (const AfeMode *mode, AfeSyncSource source)
{
  AfeCandidates candidates = match (measure (mode, source));

  for (const AfeCandidate *c = candidates.items; c < candidates.items + candidates.count; c++) {
    if (c->same_sync && c->mode.width == mode->width && c->mode.height == mode->height &&
        c->mode.h_total == mode->h_total)
      return TRUE;
  }
  return FALSE;
}

/* The names of the best candidate and of those with the same sync, in order. */
static void
expect_same_sync (AfeSync sync, const char *expected)
{
  AfeCandidates candidates = match (sync);
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < candidates.count; i++) {
    if (candidates.items[i].same_sync)
      g_string_append_printf (names, "%s%s", i ? " " : "", candidates.items[i].mode.name);
  }
  fail_unless_equals_string (names->str, expected);
}

GST_START_TEST (test_every_mode_matches_itself_best)
{
  guint n_modes;
  const AfeMode *table = afe_mode_table (&n_modes);

  for (const AfeMode *mode = table; mode < table + n_modes; mode++) {
    AfeCandidates candidates = match (measure (mode, AFE_SYNC_SEPARATE));
    /* These two have the very sync of the mode before them. */
    gboolean shadowed =
        g_str_equal (mode->name, "640x400p70") || g_str_equal (mode->name, "512x512p55-x68000");

    fail_unless_equals_string (candidates.items[shadowed].mode.name, mode->name);
    fail_unless (candidates.items[shadowed].same_sync && candidates.items[shadowed].cost < 0.01);
    fail_unless (is_among_same_sync (mode, AFE_SYNC_COMPOSITE), "%s", mode->name);
  }
}
GST_END_TEST

GST_START_TEST (test_television_matches_at_both_rates)
{
  static const char *const cases[][2] = {
    { "1280x720p59.94", "1280x720p60" },    { "1920x1080i59.94", "1920x1080i60" },
    { "1920x1080p59.94", "1920x1080p60" },  { "1920x1080p29.97", "1920x1080p30" },
    { "1920x1080p23.976", "1920x1080p24" },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    AfeSync slow = sync_of (cases[i][0], AFE_SYNC_GREEN);
    AfeSync fast = sync_of (cases[i][1], AFE_SYNC_GREEN);
    AfeCandidate best = match (slow).items[0];

    fail_unless_equals_string (best.mode.name, cases[i][1]);
    fail_unless (best.cost < 0.01);
    fail_unless_equals_int (afe_mode_frame_rate (&best.mode, slow.line_rate_hz).denominator, 1001);
    fail_unless_equals_int (afe_mode_frame_rate (&best.mode, fast.line_rate_hz).denominator, 1);
  }
}
GST_END_TEST

GST_START_TEST (test_pairs_that_sync_barely_separates)
{
  static const struct {
    const char *mode;
    AfeSyncSource source;
    const char *names;
  } cases[] = {
    { "720x400p70", AFE_SYNC_SEPARATE, "720x400p70 640x400p70" },
    { "640x400p70", AFE_SYNC_SEPARATE, "720x400p70 640x400p70" },
    { "640x350p70", AFE_SYNC_SEPARATE, "640x350p70 720x350p70" },
    { "512x512p55-x68000", AFE_SYNC_SEPARATE, "768x512p55-x68000 512x512p55-x68000" },
    { "256x240p60-snes", AFE_SYNC_COMPOSITE,
      "256x240p60-snes 320x224p60-megadrive 320x240p60-playstation" },
    { "320x224p60-megadrive", AFE_SYNC_COMPOSITE,
      "320x224p60-megadrive 256x240p60-snes 320x240p60-playstation" },
    { "640x350p85", AFE_SYNC_SEPARATE, "640x350p85" },
    { "640x400p85", AFE_SYNC_SEPARATE, "640x400p85 720x400p85" },
    { "720x400p85", AFE_SYNC_SEPARATE, "720x400p85 640x400p85" },
    { "640x400p85", AFE_SYNC_COMPOSITE, "640x350p85 640x400p85 720x400p85" },
  };
  static const char *const distinct[] = {
    "640x480p60",      "720x480p60",   "1280x960p60",  "1600x900p60-rb", "1400x1050p60",
    "1400x1050p60-rb", "1400x1050p75", "1680x1050p60", "1680x1050p75",   "1680x1050p60-rb",
    "1280x768p60",     "1366x768p60",  "720x576p50",   "800x600p56",
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++)
    expect_same_sync (sync_of (cases[i].mode, cases[i].source), cases[i].names);
  for (guint i = 0; i < G_N_ELEMENTS (distinct); i++) {
    expect_same_sync (sync_of (distinct[i], AFE_SYNC_SEPARATE), distinct[i]);
    expect_same_sync (sync_of (distinct[i], AFE_SYNC_COMPOSITE), distinct[i]);
  }
}
GST_END_TEST

GST_START_TEST (test_sources_a_little_off_the_table)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (1);
  guint n_modes;
  const AfeMode *table = afe_mode_table (&n_modes);

  for (guint i = 0; i < 3 * n_modes; i++) {
    AfeMode mode = table[i % n_modes];

    mode.pixel_clock_hz *= g_rand_double_range (dice, 0.99, 1.01);
    fail_unless (is_among_same_sync (&mode, AFE_SYNC_SEPARATE), "%s", mode.name);
    mode.v_total += g_rand_int_range (dice, -4, 5);
    fail_unless (is_listed (measure (&mode, AFE_SYNC_SEPARATE), mode.name), "%s", mode.name);
  }
}
GST_END_TEST

GST_START_TEST (test_an_entry_that_does_not_fit_is_never_forced)
{
  static const struct {
    double rate, h_sync;
    int lines, v_sync;
    gboolean interlaced, fits;
  } cases[] = {
    { 1.01, 1, .fits = TRUE },    { 1.012, 1 },   { 0.99, 1, .fits = TRUE },    { 0.988, 1 },
    { 1, 1.2, .fits = TRUE },     { 1, 1.3 },     { 1, 0.8, .fits = TRUE },     { 1, 0.7 },
    { 1, 1, 4, .fits = TRUE },    { 1, 1, 5 },    { 1, 1, -4, .fits = TRUE },   { 1, 1, -5 },
    { 1, 1, 0, 1, .fits = TRUE }, { 1, 1, 0, 2 }, { 1, 1, .interlaced = TRUE },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    AfeSync sync = sync_of ("1024x768p60", AFE_SYNC_SEPARATE);

    sync.line_rate_hz *= cases[i].rate;
    sync.h_sync_share *= cases[i].h_sync;
    sync.lines += cases[i].lines;
    sync.v_sync_lines += cases[i].v_sync;
    sync.interlaced = cases[i].interlaced;
    fail_unless (is_listed (sync, "1024x768p60") == cases[i].fits, "case %u", i);
  }
}
GST_END_TEST

GST_START_TEST (test_a_grabber_that_tells_no_sync_widths)
{
  AfeSync sync = sync_of ("720x480p60", AFE_SYNC_SEPARATE);

  sync.h_sync_share = 0;
  sync.v_sync_lines = 0;
  expect_same_sync (sync, "640x480p60 720x480p60");
}
GST_END_TEST

GST_START_TEST (test_user_modes_come_first_if_they_fit)
{
  static const char text[] = "\"svga\" 40 800 840 968 1056 600 601 605 628\n"
                             "\"mine\" 62.9 1000 1020 1150 1304 768 771 777 807 -hsync -vsync\n";
  g_autoptr (GArray) modes = afe_mode_file_parse (text, strlen (text), "", NULL);
  AfeSync sync = sync_of ("1024x768p60", AFE_SYNC_SEPARATE);
  AfeCandidates candidates;

  afe_mode_match (&sync, modes, MAX_CLOCK_HZ, &candidates);
  fail_unless_equals_string (candidates.items[0].mode.name, "mine");
  fail_unless_equals_string (candidates.items[1].mode.name, "1024x768p60");
  fail_unless (candidates.items[1].same_sync);
  fail_if (find (&candidates, "svga"));

  g_autofree char *near = afe_candidate_explain (&candidates.items[0], &sync);
  g_autofree char *exact = afe_candidate_explain (&candidates.items[1], &sync);
  fail_unless_equals_string (near, "fits: line rate +0.22 %, line count -1, HSYNC width +1 %");
  fail_unless_equals_string (exact, "fits exactly");
}
GST_END_TEST

/* GTF's sync is the same at every width, and CVT's at 1360 and 1368: the picture must choose. */
GST_START_TEST (test_computed_modes_are_found)
{
  static const AfeFormula formulas[] = { afe_cvt, afe_cvt_reduced, afe_gtf };
  static const guint sizes[][2] = {
    { 640, 480 },  { 800, 480 },  { 800, 600 },   { 1024, 576 },  { 1024, 600 },  { 1024, 768 },
    { 1152, 864 }, { 1280, 720 }, { 1280, 1024 }, { 1360, 768 },  { 1368, 768 },  { 1400, 1050 },
    { 1440, 900 }, { 1600, 900 }, { 1600, 1200 }, { 1920, 1080 }, { 1920, 1200 },
  };
  static const guint rates_hz[] = { 50, 60, 70, 75, 85, 100 };

  for (guint i = 0; i < G_N_ELEMENTS (formulas) * G_N_ELEMENTS (sizes); i++) {
    AfeFormula formula = formulas[i / G_N_ELEMENTS (sizes)];
    const guint *size = sizes[i % G_N_ELEMENTS (sizes)];

    for (guint j = 0; j < G_N_ELEMENTS (rates_hz); j++) {
      AfeMode mode;

      fail_unless (formula (size[0], size[1], rates_hz[j], &mode));
      fail_unless (is_among_same_sync (&mode, AFE_SYNC_SEPARATE), "%s", mode.name);

      AfeMode best = match (measure (&mode, AFE_SYNC_SEPARATE)).items[0].mode;
      fail_unless (formula == afe_gtf || mode.width == 1360 || best.h_total == mode.h_total,
                   "%s gave %s", mode.name, best.name);
    }
  }
}
GST_END_TEST

/* Some formula at some rate gives nearly any sync exactly. */
GST_START_TEST (test_a_far_fetched_formula_does_not_displace_the_table)
{
  AfeSync sync = sync_of ("1432x895p76-cvt", AFE_SYNC_SEPARATE);

  expect_same_sync (sync, "1440x900p75");
  fail_unless (is_listed (sync, "1432x895p76-cvt"));
}
GST_END_TEST

GST_START_TEST (test_any_signal_gets_a_generic_timing)
{
  g_autoptr (GRand) dice = g_rand_new_with_seed (2);

  expect_same_sync (sync_of ("8 384 400 440 512 256 262 270 290", AFE_SYNC_COMPOSITE),
                    "352x264p54-generic");
  for (guint i = 0; i < 500; i++) {
    double rate_hz = g_rand_double_range (dice, 10e3, 150e3);
    AfeSync sync = {
      .source = g_rand_int_range (dice, AFE_SYNC_SEPARATE, AFE_SYNC_GREEN + 1),
      .line_rate_hz = rate_hz,
      .lines = (guint) (rate_hz / g_rand_double_range (dice, 24, 120)) | i % 2,
      .h_sync_share = g_rand_double_range (dice, 0.01, 0.2),
      .v_sync_lines = g_rand_int_range (dice, 1, 12),
      .interlaced = i % 4 == 1,
    };
    AfeCandidates candidates = match (sync);
    const AfeMode *mode = &candidates.items[candidates.count - 1].mode;

    fail_unless (mode->origin == AFE_MODE_GENERIC && afe_mode_validate (mode, NULL));
    fail_unless (fabs (afe_mode_line_rate_hz (mode) / rate_hz - 1) < 1e-9);
    fail_unless (mode->v_total == sync.lines && mode->interlaced == sync.interlaced);
    fail_unless (mode->pixel_clock_hz <= MAX_CLOCK_HZ);
  }
}
GST_END_TEST

GST_START_TEST (test_a_separator_widens_vsync_and_starts_it_early)
{
  static const struct {
    const char *mode;
    guint v_sync_lines, early_half_lines;
  } cases[] = {
    { "720x480i60", 3, 0 },  { "720x480i60", 9, 6 },   { "720x480i60", 17, 6 },
    { "720x576i50", 7, 5 },  { "720x576i50", 8, 5 },   { "720x576i50", 9, 6 },
    { "720x480p60", 14, 0 }, { "1920x1080i60", 6, 0 }, { "256x240p60-snes", 9, 6 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    AfeMode mode = mode_named (cases[i].mode);
    AfeSync sync = measure (&mode, AFE_SYNC_GREEN);

    sync.v_sync_lines = cases[i].v_sync_lines;

    AfeCandidates candidates = match (sync);
    fail_unless_equals_string (candidates.items[0].mode.name, cases[i].mode);
    fail_unless_equals_int (afe_sync_early_half_lines (&sync, &mode), cases[i].early_half_lines);

    sync.source = AFE_SYNC_SEPARATE;
    fail_unless_equals_int (afe_sync_early_half_lines (&sync, &mode), 0);
    fail_unless (is_listed (sync, mode.name) == (sync.v_sync_lines <= mode.v_sync + 1));
  }
}
GST_END_TEST

GST_START_TEST (test_a_second_vsync_is_recognised)
{
  static const struct {
    double line_rate_hz;
    guint lines;
    gboolean interlaced, second_vsync;
  } cases[] = {
    { 15625, 11, FALSE, TRUE },   { 15625, 301, FALSE, TRUE }, { 15625, 313, TRUE, TRUE },
    { 15734, 251, FALSE, TRUE },  { 31250, 618, FALSE, TRUE }, { 31250, 7, FALSE, TRUE },
    { 15734, 272, FALSE, FALSE },
  };
  guint n_modes;
  const AfeMode *table = afe_mode_table (&n_modes);

  for (guint i = 0; i < G_N_ELEMENTS (cases); i++) {
    AfeSync sync = { .source = AFE_SYNC_GREEN,
                     .line_rate_hz = cases[i].line_rate_hz,
                     .lines = cases[i].lines,
                     .interlaced = cases[i].interlaced };

    fail_unless (afe_sync_has_second_vsync (&sync) == cases[i].second_vsync, "case %u", i);
    sync.source = AFE_SYNC_SEPARATE;
    fail_if (afe_sync_has_second_vsync (&sync));
  }
  for (guint i = 0; i < n_modes; i++) {
    AfeSync sync = measure (&table[i], AFE_SYNC_GREEN);

    fail_if (afe_sync_has_second_vsync (&sync), "%s", table[i].name);
  }
}
GST_END_TEST

GST_START_TEST (test_one_count_of_jitter_is_the_same_sync)
{
  AfeSync sync = sync_of ("1024x768p60", AFE_SYNC_SEPARATE), other = sync;

  other.line_rate_hz = REFERENCE_HZ / 2069;
  fail_unless (afe_sync_equal (&sync, &other, 0));
  other.line_rate_hz = REFERENCE_HZ / 2070;
  fail_if (afe_sync_equal (&sync, &other, 0));
  fail_unless (afe_sync_equal (&sync, &other, 0.001));

  other = sync;
  other.v_polarity = AFE_POLARITY_POSITIVE;
  fail_if (afe_sync_equal (&sync, &other, 0));
  sync.source = other.source = AFE_SYNC_COMPOSITE;
  fail_unless (afe_sync_equal (&sync, &other, 0));
  other.lines++;
  fail_if (afe_sync_equal (&sync, &other, 0));
}
GST_END_TEST

static Suite *
mode_match_suite (void)
{
  Suite *suite = suite_create ("mode-match");
  TCase *tc = tcase_create ("mode-match");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 120);
  tcase_add_test (tc, test_every_mode_matches_itself_best);
  tcase_add_test (tc, test_television_matches_at_both_rates);
  tcase_add_test (tc, test_pairs_that_sync_barely_separates);
  tcase_add_test (tc, test_sources_a_little_off_the_table);
  tcase_add_test (tc, test_an_entry_that_does_not_fit_is_never_forced);
  tcase_add_test (tc, test_a_grabber_that_tells_no_sync_widths);
  tcase_add_test (tc, test_user_modes_come_first_if_they_fit);
  tcase_add_test (tc, test_computed_modes_are_found);
  tcase_add_test (tc, test_a_far_fetched_formula_does_not_displace_the_table);
  tcase_add_test (tc, test_any_signal_gets_a_generic_timing);
  tcase_add_test (tc, test_a_separator_widens_vsync_and_starts_it_early);
  tcase_add_test (tc, test_a_second_vsync_is_recognised);
  tcase_add_test (tc, test_one_count_of_jitter_is_the_same_sync);
  return suite;
}

GST_CHECK_MAIN (mode_match)
