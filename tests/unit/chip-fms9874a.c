/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The FMS9874A driver against the numbers of its data sheet. */

#include "chip-bus.h"

static guint
vco_count (const guint8 *values)
{
  return (values[0x00] << 4 | values[0x01] >> 4) + 1;
}

static guint
subdivider (const guint8 *values)
{
  return 1U << (values[0x01] & 3);
}

static void
set_clock (Bus *bus, guint divider, double sample_rate_hz)
{
  bus->config.divider = divider;
  bus->config.sample_rate_hz = sample_rate_hz;
  bus_apply (bus);
}

GST_START_TEST (test_start_up_values)
{
  g_autoptr (Bus) bus = bus_new_started ("fms9874a-140");

  bus_expect (bus, "00=53 01=f0 02=66 03=66 04=66 05=7c 06=7c 07=7c 08=10 09=20 0a=d4 0b=00 0c=58");
  /* "Firmware": every register is written, since none can be trusted after power-on. */
  for (guint reg = 0; reg <= 0x0f; reg++) {
    g_autofree char *write = g_strdup_printf (reg < 0x0d ? "%02x=" : "%02x=00", reg);

    fail_unless (strstr (bus->writes->str, write), "no %s", write);
  }
  fail_unless_equals_string (bus_apply (bus), "");
  fail_unless_equals_int (bus->n_transfers, 0);
}
GST_END_TEST

static const int missed_acknowledges[] = { -EREMOTEIO, -ENXIO, -EIO };

GST_START_TEST (test_test_register_needs_no_acknowledge)
{
  g_autoptr (Bus) bus = bus_new (BUS_FMS9874A);

  bus->values[0x0f] = 0xff;
  bus->silent_result = missed_acknowledges[__i__];
  bus_start (bus, "fms9874a-108");
  bus_expect (bus, "0f=00");
  fail_unless (strstr (bus->writes->str, "0f=") == g_strrstr (bus->writes->str, "0f="));
}
GST_END_TEST

GST_START_TEST (test_test_register_is_reached_past_a_refused_pointer)
{
  g_autoptr (Bus) bus = bus_new (BUS_FMS9874A);

  bus->values[0x0e] = bus->values[0x0f] = 0xff;
  bus->refuses_pointer = TRUE;
  bus->long_write = __i__ ? I2C_SMBUS_I2C_BLOCK_DATA : I2C_SMBUS_WORD_DATA;
  bus_start (bus, "fms9874a-108");
  bus_expect (bus, "0e=00 0f=00");
}
GST_END_TEST

GST_START_TEST (test_other_failures_count)
{
  g_autoptr (Bus) bus = bus_new (BUS_FMS9874A);

  fail_unless (bus_try_start (bus, "fms9874a-108", 0x4f, NULL));
  bus->silent_result = -ETIMEDOUT;
  fail_if (afe_chip_apply (bus->chip, &bus->config, &bus->applied, NULL));
  bus->silent_result = -EREMOTEIO;
  bus->silent_register = 0x0d;
  fail_if (afe_chip_apply (bus->chip, &bus->config, &bus->applied, NULL));
}
GST_END_TEST

/* The line totals are VESA's. The table gives band 1 for 640x480p85, whose VCO runs at 72 MHz:
 * beyond that band, by Table 5. */
static const struct {
  double mhz;
  guint total, fvco, ipump, subdivider;
} table_4[] = {
  { 25.175, 800, 1, 6, 2 }, { 31.5, 840, 1, 6, 2 },   { 36, 832, 2, 6, 2 },
  { 40, 1056, 1, 6, 1 },    { 49.5, 1056, 1, 6, 1 },  { 56.25, 1048, 1, 6, 1 },
  { 65, 1344, 2, 6, 1 },    { 78.75, 1312, 2, 6, 1 }, { 94.5, 1376, 3, 6, 1 },
  { 108, 1688, 3, 6, 1 },   { 135, 1728, 3, 7, 1 },   { 135, 1688, 3, 7, 1 },
};

GST_START_TEST (test_table_4)
{
  g_autoptr (Bus) bus = bus_new_started ("fms9874a-140");

  for (int percent = 99; percent <= 101; percent++) {
    set_clock (bus, table_4[__i__].total, table_4[__i__].mhz * 1e4 * percent);
    fail_unless_equals_int (subdivider (bus->values), table_4[__i__].subdivider);
    fail_unless_equals_int (vco_count (bus->values),
                            table_4[__i__].total * table_4[__i__].subdivider);
    fail_unless_equals_int (bus->values[0x0c],
                            table_4[__i__].fvco << 5 | table_4[__i__].ipump << 2);
  }
}
GST_END_TEST

/* "Phase Locked Loop" works this one out: PLLN is 1715 and PLLSUB is 01. */
GST_START_TEST (test_ntsc_example)
{
  g_autoptr (Bus) bus = bus_new_started ("fms9874a-108");

  set_clock (bus, 858, 13.5e6);
  bus_expect (bus, "00=6b 01=31");
}
GST_END_TEST

GST_START_TEST (test_vco_suits_any_rate)
{
  static const double table_5_mhz[][2] = { { 10, 40 }, { 10, 70 }, { 20, 120 }, { 20, 150 } };
  g_autoptr (Bus) bus = bus_new_started ("fms9874a-140");

  for (guint line_hz = 15000; line_hz <= 110000; line_hz += 5000) {
    for (guint total = 10000000 / line_hz + 1; total < 4096 && total * line_hz <= 141400000;
         total += 3) {
      const double *band;
      double vco_mhz;

      set_clock (bus, total, total * line_hz);
      band = table_5_mhz[bus->values[0x0c] >> 5 & 3];
      vco_mhz = vco_count (bus->values) * (double) line_hz / 1e6;
      if (vco_count (bus->values) != total * subdivider (bus->values) ||
          subdivider (bus->values) > 4 || vco_count (bus->values) > 4095 ||
          vco_mhz < MAX (band[0], 12) || vco_mhz > MIN (band[1], 141.4) ||
          (bus->values[0x0c] & 0x9f) != (vco_mhz < 120 ? 6 : 7) << 2)
        fail ("%u samples at %u Hz: %s", total, line_hz, bus->writes->str);
    }
  }
}
GST_END_TEST

/* Each byte of the divider acts at once, also when the driver does not know the old one. */
GST_START_TEST (test_divider_never_overshoots)
{
  g_autoptr (Bus) bus = bus_new_started ("fms9874a-140");
  g_autoptr (GRand) rand = g_rand_new_with_seed (1);

  for (guint i = 0; i < 2000; i++) {
    guint8 values[] = { bus->values[0x00], bus->values[0x01] };
    guint before = vco_count (values) / subdivider (values);
    guint after = g_rand_int_range (rand, 320, 4096);

    if (i % 2)
      afe_registers_forget_all (&bus->chip->regs);
    set_clock (bus, after, after * 31.5e3);
    for (const char *at = bus->writes->str; at[0] == '0' && at[1] <= '1'; at += 6) {
      values[at[1] - '0'] = g_ascii_strtoull (at + 3, NULL, 16);
      if (vco_count (values) / subdivider (values) > MAX (before, after))
        fail ("from %u to %u: %s", before, after, bus->writes->str);
    }
    fail_unless_equals_int (vco_count (values) / subdivider (values), after);
  }
}
GST_END_TEST

GST_START_TEST (test_gain_table_2)
{
  g_autoptr (Bus) bus = bus_new_started ("fms9874a-140");

  bus->config.levels = (AfeLevels){ { 700.0 / 500, 700.0 / 700, 700.0 / 1000 } };
  bus_apply (bus);
  bus_expect (bus, "02=00 03=66 04=ff");
  fail_if (bus->applied.gain_clamped);
  for (guint c = 0; c < 3; c++)
    fail_unless_equals_float (bus->applied.levels.gain[c], bus->config.levels.gain[c]);

  bus->config.levels = (AfeLevels){ { 0, 700.0 / 600, 2 } };
  bus_apply (bus);
  bus_expect (bus, "02=ff 03=33 04=00");
  fail_unless (bus->applied.gain_clamped);
  fail_unless_equals_float (bus->applied.levels.gain[2], 1.4);
}
GST_END_TEST

/* The output is S × V - (code - 31), with the code in bits 7 to 2. */
GST_START_TEST (test_offset_formula)
{
  g_autoptr (Bus) bus = bus_new_started ("fms9874a-140");

  bus->config.levels = (AfeLevels){ { 1, 1, 1 }, { 31, 1.2, -32 } };
  fail_unless_equals_string (bus_apply (bus), "05=00 06=78 07=fc");
  fail_unless_equals_float (bus->applied.levels.offset[1], 1);
  fail_if (bus->applied.offset_clamped);
  bus->config.levels.offset[2] = -33;
  fail_unless_equals_string (bus_apply (bus), "");
  fail_unless (bus->applied.offset_clamped);
}
GST_END_TEST

GST_START_TEST (test_phase_steps)
{
  g_autoptr (Bus) bus = bus_new_started ("fms9874a-140");

  for (guint step = 1; step <= 32; step++) {
    bus->config.phase_turns = (step * 11.25 - 5) / 360;
    bus_apply (bus);
    fail_unless_equals_int (bus->values[0x0b], step % 32 << 3);
    fail_unless_equals_int (bus->n_transfers, 1);
  }
}
GST_END_TEST

static const BusChange changes[] = {
  { WIRING (external_clock), TRUE, "0a=d6" },
  { WIRING (external_clamp), AFE_PIN_ACTIVE_HIGH, "0a=dc" },
  { WIRING (external_clamp), AFE_PIN_ACTIVE_LOW, "0a=d8" },
  { WIRING (dc_coupled), TRUE, "0a=dc" },
  { WIRING (external_coast), AFE_PIN_ACTIVE_HIGH, "" },
  { WIRING (external_coast), AFE_PIN_ACTIVE_LOW, "0a=c4" },
  { WIRING (odd_samples), TRUE, "0d=10" },
  { WIRING (subdivider_phase), TRUE, "" },
  /* The line starts with a rising edge in both. */
  { CONFIG (h_polarity), AFE_POLARITY_POSITIVE, "0a=f4" },
  { CONFIG (tri_level), TRUE, "0a=f4" },
  { CONFIG (h_polarity), AFE_POLARITY_NEGATIVE, "" },
  { CONFIG (divider), 1343, "01=e0" },
  { CONFIG (divider), 1345, "01=00 00=54" },
  { CONFIG (divider), 0, "00=00 01=10" },
  { CONFIG (divider), 5000, "01=e0 00=ff" },
  { CONFIG (clamp_start), 0, "08=01" },
  { CONFIG (clamp_start), 256, "08=ff" },
  { CONFIG (clamp_width), 0, "09=01" },
  { CONFIG (clamp_width), 256, "09=ff" },
};

GST_START_TEST (test_each_setting_writes_only_its_bits)
{
  for (guint i = 0; i < G_N_ELEMENTS (changes); i++) {
    g_autoptr (Bus) bus = bus_new_started ("fms9874a-140");

    bus_check_change (bus, &changes[i]);
  }
}
GST_END_TEST

GST_START_TEST (test_pllfaz_only_when_halving)
{
  g_autoptr (Bus) bus = bus_new (BUS_FMS9874A);

  bus->wiring.subdivider_phase = TRUE;
  bus_start (bus, "fms9874a-140");
  set_clock (bus, 800, 25.175e6);
  bus_expect (bus, "01=f5");
  set_clock (bus, 680, 10.7e6);
  bus_expect (bus, "01=f2");
}
GST_END_TEST

static Suite *
chip_fms9874a_suite (void)
{
  Suite *suite = suite_create ("chip-fms9874a");
  TCase *tc = tcase_create ("registers");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_start_up_values);
  tcase_add_loop_test (tc, test_test_register_needs_no_acknowledge, 0,
                       G_N_ELEMENTS (missed_acknowledges));
  tcase_add_loop_test (tc, test_test_register_is_reached_past_a_refused_pointer, 0, 2);
  tcase_add_test (tc, test_other_failures_count);
  tcase_add_loop_test (tc, test_table_4, 0, G_N_ELEMENTS (table_4));
  tcase_add_test (tc, test_ntsc_example);
  tcase_add_test (tc, test_vco_suits_any_rate);
  tcase_add_test (tc, test_divider_never_overshoots);
  tcase_add_test (tc, test_gain_table_2);
  tcase_add_test (tc, test_offset_formula);
  tcase_add_test (tc, test_phase_steps);
  tcase_add_test (tc, test_each_setting_writes_only_its_bits);
  tcase_add_test (tc, test_pllfaz_only_when_halving);
  return suite;
}

GST_CHECK_MAIN (chip_fms9874a)
