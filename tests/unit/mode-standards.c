/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The tables and the formulas, against edid-decode. */

#include "files-fixture.h"

#include "mode/formula.h"

#define N_DMT_MODES 88

/* The number after the first @label in @text; 0 if there is none. */
static double
figure (const char *text, const char *label)
{
  const char *at = strstr (text, label);

  return at ? g_ascii_strtod (at + strlen (label), NULL) : 0;
}

static AfeMode G_GNUC_PRINTF (1, 2) ask_oracle (const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_autofree char *request = g_strdup_vprintf (format, args);
  va_end (args);

  g_autofree char *command = g_strconcat ("edid-decode --long-timings ", request, NULL);
  g_autofree char *text = NULL;
  fail_unless (g_spawn_command_line_sync (command, &text, NULL, NULL, NULL));

  const char *size = strchr (text, ':');
  fail_unless (size != NULL, "%s gave: %s", command, text);

  guint h_border = figure (text, "Hborder"), v_border = figure (text, "Vborder");
  AfeMode mode = {
    .pixel_clock_hz = figure (text, "kHz") * 1e6,
    .width = figure (size, ":"),
    .h_sync = figure (text, "Hsync"),
    .h_back = figure (text, "Hback") + h_border,
    .height = figure (size, "x"),
    .v_sync = figure (text, "Vsync"),
    .v_back = figure (text, "Vback") + v_border,
    .h_polarity = strstr (text, "Hpol P") ? AFE_POLARITY_POSITIVE : AFE_POLARITY_NEGATIVE,
    .v_polarity = strstr (text, "Vpol P") ? AFE_POLARITY_POSITIVE : AFE_POLARITY_NEGATIVE,
    .interlaced = strstr (text, "Odd Field") != NULL,
  };
  guint v_blank = (guint) figure (text, "Vfront") + v_border + mode.v_sync + mode.v_back;

  mode.h_total = mode.width + figure (text, "Hfront") + h_border + mode.h_sync + mode.h_back;
  mode.v_total = mode.height + (mode.interlaced ? 2 * v_blank + 1 : v_blank);
  return mode;
}

/* Two of edid-decode's rows for CVT modes are short of lines. Its formula agrees with V4L2's rows.
 */
static AfeMode
ask_for_dmt (guint id)
{
  AfeMode row = ask_oracle ("--dmt %u", id);

  if (id == 0x43 || id == 0x4b)
    return ask_oracle ("--cvt w=%u,h=%u,fps=120,rb=1", row.width, row.height);
  return row;
}

/* edid-decode prints whole kHz. */
static gboolean
same_timing (const AfeMode *a, const AfeMode *b)
{
  return fabs (a->pixel_clock_hz - b->pixel_clock_hz) <= 501 && a->width == b->width &&
         a->h_sync == b->h_sync && a->h_back == b->h_back && a->h_total == b->h_total &&
         a->height == b->height && a->v_sync == b->v_sync && a->v_back == b->v_back &&
         a->v_total == b->v_total && a->h_polarity == b->h_polarity &&
         a->v_polarity == b->v_polarity && a->interlaced == b->interlaced;
}

static const AfeMode *
find_in_table (const AfeMode *wanted)
{
  guint n_modes;
  const AfeMode *table = afe_mode_table (&n_modes);
  g_autofree char *line = afe_modeline_format (wanted);

  for (guint i = 0; i < n_modes; i++) {
    if (same_timing (&table[i], wanted))
      return &table[i];
  }
  ck_abort_msg ("the table lacks %s", line);
  return NULL;
}

/* Up to a suffix, the name tells size, scan and rate. */
static void
check_name (const AfeMode *mode)
{
  g_autofree char *size =
      g_strdup_printf ("%ux%u%c", mode->width, mode->height, mode->interlaced ? 'i' : 'p');
  double rate_hz = afe_mode_frame_rate_hz (mode) * (mode->interlaced ? 2 : 1);

  fail_unless (g_str_has_prefix (mode->name, size), "%s", mode->name);
  fail_unless (fabs (figure (mode->name, size) - rate_hz) < 1, "%s", mode->name);
}

GST_START_TEST (test_the_standard_modes_are_dmt_and_television)
{
  static const guint vics[] = { 2, 4, 5, 6, 16, 17, 19, 20, 21, 31, 32, 33, 34, 60, 61, 62 };
  g_autoptr (GHashTable) confirmed = g_hash_table_new (NULL, NULL);
  guint n_modes, within_210_mhz = 0;
  const AfeMode *table = afe_mode_table (&n_modes);

  for (guint id = 1; id <= N_DMT_MODES; id++) {
    AfeMode dmt = ask_for_dmt (id);

    g_hash_table_add (confirmed, (gpointer) find_in_table (&dmt));
    within_210_mhz += dmt.pixel_clock_hz <= 210e6;
  }
  fail_unless_equals_int (g_hash_table_size (confirmed), N_DMT_MODES);
  fail_unless_equals_int (within_210_mhz, 66);

  for (guint i = 0; i < G_N_ELEMENTS (vics); i++) {
    AfeMode vic = ask_oracle ("--vic %u", vics[i]);

    /* CTA-861 sends each pixel of interlaced SD twice. */
    if (vic.width == 1440) {
      vic.pixel_clock_hz /= 2;
      vic.width /= 2;
      vic.h_sync /= 2;
      vic.h_back /= 2;
      vic.h_total /= 2;
    }
    fail_unless (find_in_table (&vic)->television);
    g_hash_table_add (confirmed, (gpointer) find_in_table (&vic));
  }

  for (guint i = 0; i < n_modes; i++) {
    fail_unless (g_hash_table_contains (confirmed, &table[i]) ==
                     (table[i].origin == AFE_MODE_STANDARD),
                 "%s", table[i].name);
    check_name (&table[i]);
  }
}
GST_END_TEST

static void
check_formula (AfeFormula formula, const char *option, const char *extra)
{
  static const guint sizes[][2] = {
    { 640, 480 },  { 800, 480 },   { 800, 600 },   { 1024, 600 },  { 1024, 768 },  { 1152, 864 },
    { 1280, 720 }, { 1280, 768 },  { 1280, 800 },  { 1280, 1024 }, { 1360, 768 },  { 1400, 1050 },
    { 1440, 900 }, { 1600, 1200 }, { 1680, 1050 }, { 1920, 1080 }, { 1920, 1200 }, { 2048, 1536 },
  };
  static const guint rates_hz[] = { 50, 60, 75, 85, 120 };

  for (guint i = 0; i < G_N_ELEMENTS (sizes); i++) {
    for (guint j = 0; j < G_N_ELEMENTS (rates_hz); j++) {
      AfeMode mode, expected = ask_oracle ("%s w=%u,h=%u,fps=%u%s", option, sizes[i][0],
                                           sizes[i][1], rates_hz[j], extra);

      fail_unless (formula (sizes[i][0], sizes[i][1], rates_hz[j], &mode));

      g_autofree char *ours = afe_modeline_format (&mode);
      g_autofree char *theirs = afe_modeline_format (&expected);
      fail_unless (same_timing (&mode, &expected), "%s against %s", ours, theirs);
    }
  }
}

GST_START_TEST (test_cvt)
{
  check_formula (afe_cvt, "--cvt", "");
}
GST_END_TEST

GST_START_TEST (test_cvt_with_reduced_blanking)
{
  check_formula (afe_cvt_reduced, "--cvt", ",rb=1");
}
GST_END_TEST

GST_START_TEST (test_gtf)
{
  check_formula (afe_gtf, "--gtf", "");
}
GST_END_TEST

static Suite *
mode_standards_suite (void)
{
  Suite *suite = suite_create ("mode-standards");
  TCase *tc = tcase_create ("mode-standards");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 120);
  tcase_add_test (tc, test_the_standard_modes_are_dmt_and_television);
  tcase_add_test (tc, test_cvt);
  tcase_add_test (tc, test_cvt_with_reduced_blanking);
  tcase_add_test (tc, test_gtf);
  return suite;
}

GST_CHECK_MAIN (mode_standards)
