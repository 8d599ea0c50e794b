/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The X980xx driver against the numbers of its data sheet. */

#include "chip-bus.h"

GST_START_TEST (test_start_up_values)
{
  g_autoptr (Bus) bus = bus_new (BUS_X980XX);

  /* Whatever another program left behind is replaced. */
  memset (bus->values + 0x03, 0x3f, 0x21);
  bus_start (bus, "x98017");
  bus_expect (bus, "1c=49 23=78 04=16 03=11 05=00 06=55 07=55 08=55 09=80 0a=80 0b=80 0c=00 0d=00 "
                   "0e=05 0f=40 10=00 11=00 12=00 13=0b 15=10 14=00 16=20 17=40 18=00 19=10 1a=00 "
                   "1b=00");
  bus_expect (bus, "1d=3f 1e=3f 1f=3f 20=3f 21=3f 22=3f");
  fail_unless_equals_string (bus_apply (bus), "");
  fail_unless_equals_int (bus->n_transfers, 0);
}
GST_END_TEST

static const BusChange changes[] = {
  { WIRING (dc_coupled), TRUE, "05=02" },
  { WIRING (external_clamp), AFE_PIN_ACTIVE_HIGH, "13=13" },
  { WIRING (external_coast), AFE_PIN_ACTIVE_HIGH, "13=23" },
  { WIRING (external_clock), TRUE, "13=33" },
  { WIRING (invert_toggled), TRUE, "13=03" },
  { WIRING (bus_width), 48, "18=01" },
  { WIRING (bus_interleave), TRUE, "18=02" },
  { WIRING (bus_swap), TRUE, "18=04" },
  { WIRING (data_on_rising_edge), TRUE, "18=20" },
  { WIRING (vsout_active_low), TRUE, "18=40" },
  { WIRING (hsout_active_low), TRUE, "18=80" },
  { WIRING (hsout_width), 255, "19=ff" },
  { WIRING (three_state), AFE_OUTPUT_RED, "1a=01" },
  { WIRING (three_state), AFE_OUTPUT_RED_SECONDARY, "1a=02" },
  { WIRING (three_state), AFE_OUTPUT_GREEN, "1a=04" },
  { WIRING (three_state), AFE_OUTPUT_GREEN_SECONDARY, "1a=08" },
  { WIRING (three_state), AFE_OUTPUT_BLUE, "1a=10" },
  { WIRING (three_state), AFE_OUTPUT_BLUE_SECONDARY, "1a=20" },
  /* The X98017's register listing has the bar over bit 6's DATACLK. */
  { WIRING (three_state), AFE_OUTPUT_CLOCK_INVERTED, "1a=40" },
  { WIRING (three_state), AFE_OUTPUT_CLOCK, "1a=80" },
  { WIRING (crystal_output), AFE_CRYSTAL_HALF, "13=4b" },
  { WIRING (crystal_output), AFE_CRYSTAL_OFF, "13=8b" },
  { WIRING (clamp_impedance_ohms), 1600, "23=18" },
  { WIRING (clamp_impedance_ohms), 800, "23=28" },
  { WIRING (clamp_impedance_ohms), 533, "23=38" },
  { WIRING (clamp_impedance_ohms), 400, "23=48" },
  { WIRING (clamp_impedance_ohms), 320, "23=58" },
  { WIRING (clamp_impedance_ohms), 267, "23=68" },
  { WIRING (clamp_in_coast), TRUE, "05=20" },
  { WIRING (ablc), FALSE, "17=41" },
  { WIRING (ablc_width), 32, "17=44" },
  { WIRING (ablc_width), 64, "17=48" },
  { WIRING (ablc_width), 128, "17=4c" },
  { WIRING (ablc_lines), 32, "17=00" },
  { WIRING (ablc_lines), 4096, "17=70" },
  { WIRING (offset_half_range), TRUE, "0c=01" },
  { WIRING (hsync_threshold_mv), 400, "03=00" },
  { WIRING (hsync_threshold_mv), 3200, "03=77" },
  { WIRING (glitch_filter), FALSE, "03=91" },
  { WIRING (sog_filter), FALSE, "04=06" },
  { WIRING (sog_hysteresis), FALSE, "04=36" },

  { CONFIG (standby), TRUE, "1b=0f" },
  { CONFIG (input), 2, "05=01" },
  { CONFIG (sync_source), AFE_SYNC_GREEN, "05=08" },
  { CONFIG (sync_source), AFE_SYNC_COMPOSITE, "05=18" },
  /* The slicer stays where a weak pulse reaches it. */
  { CONFIG (h_polarity), AFE_POLARITY_POSITIVE, "" },
  { CONFIG (h_polarity), AFE_POLARITY_NEGATIVE, "" },
  { CONFIG (tri_level), TRUE, "13=08" },
  { CONFIG (sog_threshold_mv), 160, "04=18" },
  { CONFIG (sog_threshold_mv), 900, "04=1f" },
  { CONFIG (pre_coast_lines), 8, "11=08" },
  { CONFIG (post_coast_lines), 256, "12=ff" },
  /* The divider latches on its low byte: that goes last, and even when it is the same. */
  { CONFIG (divider), 0x541, "0f=41" },
  { CONFIG (divider), 0x640, "0e=06 0f=40" },
  { CONFIG (divider), 800, "0e=03 0f=20" },
  { CONFIG (divider), 0, "0e=02 0f=00" },
  { CONFIG (divider), 0x4000, "0e=3f 0f=ff" },
  { CONFIG (ypbpr), TRUE, "05=04" },
  { CONFIG (chroma_422), TRUE, "18=10" },
  { CONFIG (peaking), 15, "0d=f0" },
  { CONFIG (clamp_start), 0x123, "15=23 14=01" },
  { CONFIG (clamp_start), 0x2000, "15=ff 14=1f" },
  { CONFIG (clamp_width), 1, "16=02" },
  { CONFIG (clamp_width), 256, "16=ff" },
  { CONFIG (black_width), 15, "17=41" },
  { CONFIG (black_width), 63, "17=44" },
  { CONFIG (black_width), 500, "17=4c" },
};

GST_START_TEST (test_each_setting_writes_only_its_bits)
{
  for (guint i = 0; i < G_N_ELEMENTS (changes); i++) {
    g_autoptr (Bus) bus = bus_new_started ("x98017");

    bus_check_change (bus, &changes[i]);
  }
}
GST_END_TEST

GST_START_TEST (test_gain_formula)
{
  g_autoptr (Bus) bus = bus_new_started ("x98021");

  for (guint code = 0; code <= 255; code++) {
    bus->config.levels.gain[code % 3] = 0.5 + (code + (code % 2 ? 0.4 : -0.4)) / 170;
    bus_apply (bus);
    fail_unless_equals_int (bus->values[0x06 + code % 3], code);
    fail_unless_equals_float (bus->applied.levels.gain[code % 3], 0.5 + code / 170.0);
    fail_if (bus->applied.gain_clamped);
  }
  bus->config.levels = (AfeLevels){ { 0.49, 1, 2.01 } };
  bus_apply (bus);
  bus_expect (bus, "06=00 07=55 08=ff");
  fail_unless (bus->applied.gain_clamped && !bus->applied.offset_clamped);
}
GST_END_TEST

/* Table 5. */
static const struct {
  gboolean ablc, half_range;
  double requested[3], got[3];
  gboolean clamped;
  const char *values;
} offsets[] = {
  { TRUE, FALSE, { -128, 16.3, 127 }, { -128, 16, 127 }, FALSE, "09=00 0a=90 0b=ff 0c=00" },
  { TRUE, TRUE, { -129, 1, 128 }, { -128, 1, 127 }, TRUE, "09=00 0a=81 0b=ff 0c=01" },
  { FALSE, FALSE, { 0.25, 1.5, -0.25 }, { 0.25, 1.5, -0.25 }, FALSE, "09=80 0a=81 0b=7f 0c=e4" },
  { FALSE, TRUE, { 0.125, 1, -70 }, { 0.125, 1, -64 }, TRUE, "09=80 0a=82 0b=00 0c=05" },
};

GST_START_TEST (test_offset)
{
  g_autoptr (Bus) bus = bus_new (BUS_X980XX);

  bus->wiring.ablc = offsets[__i__].ablc;
  bus->wiring.offset_half_range = offsets[__i__].half_range;
  memcpy (bus->config.levels.offset, offsets[__i__].requested, sizeof offsets[0].requested);
  bus_start (bus, "x98014");
  bus_expect (bus, offsets[__i__].values);
  for (guint c = 0; c < 3; c++)
    fail_unless_equals_float (bus->applied.levels.offset[c], offsets[__i__].got[c]);
  fail_unless_equals_int (bus->applied.offset_clamped, offsets[__i__].clamped);
}
GST_END_TEST

GST_START_TEST (test_phase_steps)
{
  g_autoptr (Bus) bus = bus_new_started ("x98017");

  for (guint step = 1; step <= 64; step++) {
    bus->config.phase_turns = (step * 5.625 - 2) / 360;
    bus_apply (bus);
    fail_unless_equals_int (bus->values[0x10], step % 64);
    fail_unless_equals_int (bus->n_transfers, 1);
  }
}
GST_END_TEST

GST_START_TEST (test_bandwidth_table_3)
{
  static const double corners_mhz[] = { 100, 130, 150, 180, 230, 320, 480, 780 };
  g_autoptr (Bus) bus = bus_new_started ("x98017");

  for (guint code = 0; code < 8; code++) {
    bus->config.bandwidth_hz = corners_mhz[code] * 1e6;
    bus_apply (bus);
    fail_unless_equals_int (bus->values[0x0d], code << 1);
    bus->config.bandwidth_hz += 1e6;
    bus_apply (bus);
    fail_unless_equals_int (bus->values[0x0d], MIN (code + 1, 7) << 1);
  }
}
GST_END_TEST

static const struct {
  AfeCrystalOutput requested;
  guint8 found, wanted;
} crystals[] = {
  { AFE_CRYSTAL_KEEP, 0x00, 0x00 }, { AFE_CRYSTAL_KEEP, 0x40, 0x40 },
  { AFE_CRYSTAL_KEEP, 0xc0, 0xc0 }, { AFE_CRYSTAL_HALF, 0x40, 0x40 },
  { AFE_CRYSTAL_HALF, 0x00, 0x40 }, { AFE_CRYSTAL_FULL, 0xc0, 0x00 },
};

GST_START_TEST (test_crystal_output_never_glitches)
{
  g_autoptr (Bus) bus = bus_new (BUS_X980XX);
  guint n_writes = 0;

  bus->values[0x13] = crystals[__i__].found | 0x31;
  bus->wiring.crystal_output = crystals[__i__].requested;
  for (guint run = 0; run < 2; run++) {
    fail_unless (bus_try_start (bus, "x98017", 0x4c, NULL));
    for (guint turn = 0; turn < 4; turn++) {
      bus->config.tri_level = turn & 1;
      bus->config.standby = turn >> 1;
      fail_unless (afe_chip_apply (bus->chip, &bus->config, &bus->applied, NULL));
    }
    g_clear_pointer (&bus->chip, afe_chip_free);
  }
  for (const char *at = bus->writes->str; (at = strstr (at, "13=")); at++, n_writes++)
    fail_unless_equals_int (g_ascii_strtoull (at + 3, NULL, 16) & 0xc0, crystals[__i__].wanted);
  fail_unless_equals_int (n_writes, 8);
}
GST_END_TEST

static AfeChipStatus
read_status (Bus *bus, guint8 activity, guint8 polarity, gboolean with_shape)
{
  AfeChipStatus status;

  bus->values[0x01] = activity;
  bus->values[0x02] = polarity;
  bus->n_transfers = 0;
  fail_unless (afe_chip_read_status (bus->chip, with_shape, &status, NULL));
  return status;
}

GST_START_TEST (test_status_bits)
{
  g_autoptr (Bus) bus = bus_new_started ("x98017");

  for (guint bit = 0; bit < 8; bit++) {
    AfeChipStatus s = read_status (bus, 1 << bit, 0, FALSE);
    gboolean seen[] = { s.inputs[0].hsync, s.inputs[1].hsync,    s.inputs[0].vsync,
                        s.inputs[1].vsync, s.inputs[0].sog,      s.inputs[1].sog,
                        s.locked,          s.composite_confirmed };

    for (guint i = 0; i < 8; i++)
      fail_unless_equals_int (seen[i], i == bit);
    fail_unless_equals_int (bus->n_transfers, 1);
  }
  for (guint bit = 0; bit < 4; bit++) {
    AfeChipStatus s = read_status (bus, 0x0f, 1 << bit, TRUE);
    AfePolarity seen[] = { s.inputs[0].h_polarity, s.inputs[1].h_polarity, s.inputs[0].v_polarity,
                           s.inputs[1].v_polarity };

    for (guint i = 0; i < 4; i++)
      fail_unless_equals_int (seen[i], i == bit ? AFE_POLARITY_NEGATIVE : AFE_POLARITY_POSITIVE);
  }
}
GST_END_TEST

GST_START_TEST (test_tri_level_counts_only_on_green)
{
  g_autoptr (Bus) bus = bus_new_started ("x98017");

  fail_unless (read_status (bus, 0x10, 0x10, TRUE).inputs[0].tri_level);
  fail_unless (read_status (bus, 0x20, 0x20, TRUE).inputs[1].tri_level);
  fail_if (read_status (bus, 0x11, 0x10, TRUE).inputs[0].tri_level);
  fail_if (read_status (bus, 0x00, 0x10, TRUE).inputs[0].tri_level);
  fail_if (read_status (bus, 0x10, 0x20, TRUE).inputs[0].tri_level);
  fail_unless (bus->n_transfers > 3, "the bit must be polled several times");
}
GST_END_TEST

/* The ISL98001 needs no start-up writes, so they cannot be trusted to show its reset. */
GST_START_TEST (test_isl98001_reset)
{
  g_autoptr (Bus) bus = bus_new (BUS_X980XX);
  gboolean was_reset;

  bus->config.tri_level = bus->wiring.invert_toggled = __i__;
  bus_start (bus, "isl98001-170");
  fail_unless (afe_chip_check_reset (bus->chip, &was_reset, NULL) && !was_reset);
  bus_reset (bus, BUS_X980XX);
  bus->values[0x1c] = 0x49;
  bus->values[0x23] = 0x78;
  fail_unless (afe_chip_check_reset (bus->chip, &was_reset, NULL) && was_reset);
}
GST_END_TEST

static Suite *
chip_x980xx_suite (void)
{
  Suite *suite = suite_create ("chip-x980xx");
  TCase *tc = tcase_create ("registers");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_start_up_values);
  tcase_add_test (tc, test_each_setting_writes_only_its_bits);
  tcase_add_test (tc, test_gain_formula);
  tcase_add_loop_test (tc, test_offset, 0, G_N_ELEMENTS (offsets));
  tcase_add_test (tc, test_phase_steps);
  tcase_add_test (tc, test_bandwidth_table_3);
  tcase_add_loop_test (tc, test_crystal_output_never_glitches, 0, G_N_ELEMENTS (crystals));
  tcase_add_test (tc, test_status_bits);
  tcase_add_test (tc, test_tri_level_counts_only_on_green);
  tcase_add_loop_test (tc, test_isl98001_reset, 0, 2);
  return suite;
}

GST_CHECK_MAIN (chip_x980xx)
