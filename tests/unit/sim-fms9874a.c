/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The virtual FMS9874A against its data sheet. */

#include "sim-fixture.h"

#define WRONG (-1) /* In a column of errors: far from the picture. */
#define NO_FRAMES (-2)
#define IDEAL_PART "chip=fms9874a-108,offset-error=0,"

static Fixture *
new_streaming (const char *options, const char *source, const char *writes)
{
  Fixture *fixture = fixture_new (options, source);

  fixture_set_up_fms9874a (fixture, fixture->mode.h_total);
  fixture_write (fixture, writes);
  fixture_start (fixture, V4L2_PIX_FMT_RGB24);
  return fixture;
}

GST_START_TEST (test_reset_values_and_read_only_bits)
{
  static const guint8 map[] = { 0x69, 0xd0, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80,
                                0x80, 0x80, 0xf4, 0x80, 0x24, 0x00, 0x00 };
  g_autoptr (Fixture) fixture = fixture_new (IDEAL_PART, "none");

  for (guint reg = 0; reg < G_N_ELEMENTS (map); reg++)
    fail_unless_equals_int (fixture_read (fixture, reg), map[reg]);
  fail_unless_equals_int (fixture_read (fixture, 0x0f), -EREMOTEIO);
  fixture_write (fixture, "0a=00 0d=1e");
  fail_unless_equals_int (fixture_read (fixture, 0x0a), 0xc0);
  fail_unless_equals_int (fixture_read (fixture, 0x0d), 0x10);
}
GST_END_TEST

static const struct {
  const char *options, *keys, *writes;
  int dx, error;
} pictures[] = {
  { "", "", "", 0, 0 },
  { "", "", "0a=f4 08=68", -96, 0 },
  { "", "mode=25.175 640 656 752 800 120 130 132 165 +hsync +vsync", "0a=f4", 0, 0 },
  { "", "", "08=80 09=80", 0, WRONG },
  { "", "", "09=00", 0, WRONG },
  { "", "", "0b=28", 0, WRONG },
  { "", "", "00=63 01=f1", 0, 0 },
  { "", "", "00=63 01=f1 0c=18", 0, WRONG },
  { "", "", "00=c7 01=f2 0c=58", 0, 0 },
  { "", "", "00=c7 01=f2", 0, WRONG },
  { "", "", "00=63 01=f5 0b=00", 0, 0 },
  { "", "", "01=f4", 0, 0 },
  { "", "", "01=f3", 0, NO_FRAMES },
  { "", "", "0c=20", 0, WRONG },
  { "", "", "0d=10 0b=00", 0, 0 },
  { "clkinv=high", "", "0b=00", 0, 0 },
  { "", "", "0a=d6", 0, NO_FRAMES },
  { "xck", "", "0a=d6 00=11", 0, 0 },
  { "", "", "0a=dc", 0, WRONG },
  { "clamp-pin=active-high", "", "0a=dc 08=80", 0, 0 },
  { "clamp-pin=active-low", "", "0a=dc", 0, WRONG },
  { "clamp-pin=active-low", "", "0a=d8", 0, 0 },
  { "coupling=dc", "", "", 0, WRONG },
  { "coupling=dc", "", "0a=dc", 0, 0 },
  { "coupling=dc,clamp-pin=high", "dc=55", "0a=d8", 0, 20 },
  { "", "", "0a=c4", 0, WRONG },
  { "", "sync=composite", "", 0, WRONG },
  { "coast-pin=active-high", "sync=composite", "", 0, 0 },
  { "coast-pin=active-low", "sync=composite", "0a=c4", 0, 0 },
  { "coast-pin=active-high", "sync=green", "", 0, NO_FRAMES },
  { "coast-pin=active-high,stripper", "sync=green", "", 0, 0 },
  { "held=power-down", "", "", 0, NO_FRAMES },
  { "offset-error=10/0/0", "", "", 0, 10 },
  { "offset-error=10/0/-20", "", "05=a4 07=2c", 0, 0 },
};

GST_START_TEST (test_picture_follows_registers_and_wiring)
{
  for (guint i = 0; i < G_N_ELEMENTS (pictures); i++) {
    g_autofree char *options = g_strconcat (IDEAL_PART, pictures[i].options, NULL);
    g_autofree char *source = g_strconcat (SMALL_STILL ",", pictures[i].keys, NULL);
    g_autoptr (Fixture) fixture = new_streaming (options, source, pictures[i].writes);
    int error =
        fixture_next (fixture) ? fixture_error_in (fixture, 0, 120, pictures[i].dx, 0) : NO_FRAMES;

    fail_unless (pictures[i].error == WRONG ? error > 8 : error == pictures[i].error,
                 "'%s' '%s' '%s' is off by %d", pictures[i].options, pictures[i].keys,
                 pictures[i].writes, error);
  }
}
GST_END_TEST

/* Table 2: 500, 700 and 1000 mV span the range. */
GST_START_TEST (test_gain_table)
{
  g_autoptr (Fixture) fixture =
      new_streaming (IDEAL_PART, SMALL_MODE ",pattern=white,level=400/351.37/400", "02=00 04=ff");

  fixture_skip (fixture, 1);
  fail_unless_equals_int (fixture_code (fixture, 9, 9, 0), 204);
  fail_unless_equals_int (fixture_code (fixture, 9, 9, 1), 128);
  fail_unless_equals_int (fixture_code (fixture, 9, 9, 2), 102);
}
GST_END_TEST

GST_START_TEST (test_zero_offset_varies_from_part_to_part)
{
  int lowest = 255, highest = 0;

  for (guint seed = 0; seed < 40; seed++) {
    g_autofree char *options = g_strdup_printf ("chip=fms9874a-140,seed=%u", seed);
    g_autoptr (Fixture) fixture = new_streaming (
        options, "mode=25 64 656 752 800 16 18 20 28,pattern=black", "05=00 06=00 07=00");

    fixture_skip (fixture, 1);
    for (guint c = 0; c < 3; c++) {
      lowest = MIN (lowest, fixture_code (fixture, 4, 4, c));
      highest = MAX (highest, fixture_code (fixture, 4, 4, c));
    }
  }
  fail_unless (lowest >= 4 && lowest < 8 && highest > 55 && highest <= 59);
}
GST_END_TEST

GST_START_TEST (test_test_register_must_be_cleared)
{
  g_autoptr (Fixture) fixture = fixture_new (IDEAL_PART, SMALL_STILL);

  fixture_write (fixture,
                 "02=66 03=66 04=66 05=7c 06=7c 07=7c 08=08 09=10 0a=d4 0c=38 00=31 01=f0");
  fixture_start (fixture, V4L2_PIX_FMT_RGB24);
  fail_unless (fixture_next_error (fixture, 0, 0) > 8);
  fail_unless_equals_int (fixture->port->ops->smbus_write (fixture->port, fixture->i2c, 0x0f, 0),
                          -EREMOTEIO);
  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
}
GST_END_TEST

GST_START_TEST (test_half_written_divider_is_no_rate)
{
  g_autoptr (Fixture) fixture = fixture_new (IDEAL_PART, SMALL_STILL);

  fixture_write (fixture, "00=63 01=f1");
  fail_unless (fabs (afe_sim_get_counters (fixture->port).max_sample_rate_hz - 25.175e6) < 1);
  fixture_write (fixture, "01=f0 0b=00 01=f1");
  fail_unless (fabs (afe_sim_get_counters (fixture->port).max_sample_rate_hz - 50.35e6) < 1);
}
GST_END_TEST

static Suite *
sim_fms9874a_suite (void)
{
  Suite *suite = suite_create ("sim-fms9874a");
  TCase *tc = tcase_create ("fms9874a");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_reset_values_and_read_only_bits);
  tcase_add_test (tc, test_picture_follows_registers_and_wiring);
  tcase_add_test (tc, test_gain_table);
  tcase_add_test (tc, test_zero_offset_varies_from_part_to_part);
  tcase_add_test (tc, test_test_register_must_be_cleared);
  tcase_add_test (tc, test_half_written_divider_is_no_rate);
  return suite;
}

GST_CHECK_MAIN (sim_fms9874a)
