/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the plugin leaves in i2c-stub's registers. The numbers are the data sheets' and VESA's. */

#include "player.h"

#define CHIP GUEST_FIRST_CHIP

static guint
x980xx_divider (void)
{
  return guest_read_register (CHIP, 0x0e) << 8 | guest_read_register (CHIP, 0x0f);
}

static guint
fms9874a_plln (void)
{
  return guest_read_register (CHIP, 0x00) << 4 | guest_read_register (CHIP, 0x01) >> 4;
}

/* 1024x768p60 has 1344 pixels a line, and a back porch of 160. */
static void
assert_x980xx_runs_xga (void)
{
  guint clamp_start = guest_read_register (CHIP, 0x14) << 8 | guest_read_register (CHIP, 0x15);

  assert_register (CHIP, 0x1c, 0x49);
  assert_register (CHIP, 0x23, 0x78);
  assert_register (CHIP, 0x04, 0x16);
  assert_register (CHIP, 0x05, 0x00);
  assert_register (CHIP, 0x18, 0x00);
  assert_register (CHIP, 0x1b, 0x00);
  fail_unless_equals_int (x980xx_divider (), 1344);
  fail_unless (guest_read_register (CHIP, 0x13) & 0x01, "The PLL is not on the leading edge");
  fail_unless (guest_read_register (CHIP, 0x16) >= 2);
  fail_unless (clamp_start + guest_read_register (CHIP, 0x16) < 160);
  for (guint8 channel = 0; channel < 3; channel++) {
    assert_register (CHIP, 0x06 + channel, 0x55);
    assert_register (CHIP, 0x09 + channel, 0x80);
  }
}

GST_START_TEST (test_x980xx_is_programmed_and_left_in_standby)
{
  g_autoptr (Player) player = player_new (__i__, " ");

  guest_plug (__i__, "1024x768p60");
  player_play (player);
  assert_x980xx_runs_xga ();
  player_stop (player);
  assert_register (CHIP, 0x1b, 0x0f);
  for (guint reg = X980XX_STATUS + 1; reg <= 0x23; reg++)
    assert_register (GUEST_SECOND_CHIP, reg, 0);
}
GST_END_TEST

GST_START_TEST (test_x980xx_takes_changes_while_playing)
{
  g_autoptr (Player) player = player_new (GUEST_SINGLE_PLANAR, " ");

  player_play (player);
  g_object_set (player->src, "gain", 2.0, "gain-green", 0.25, "gain-blue", 0.75, "offset-red", -5.0,
                "phase", 90.0, NULL);
  player_skip (player, 2);
  assert_register (CHIP, 0x06, 0xff);
  assert_register (CHIP, 0x07, 0x00);
  assert_register (CHIP, 0x08, 170);
  assert_register (CHIP, 0x09, 0x80 - 5);
  assert_register (CHIP, 0x10, 16);
  fail_unless_equals_int (player_count_flagged (player, 1, GST_BUFFER_FLAG_DISCONT), 0);
}
GST_END_TEST

static const struct {
  guint8 status, input_configuration, output_format;
  const char *timings, *fields, *caps;
} routes[] = {
  { 0x4a, 0x01, 0x00, "800x600p60", "input-channel=2,sync-source=separate", "format=RGB" },
  { 0x55, 0x00, 0x00, "800x600p60", "input-channel=1,sync-source=separate", "format=RGB" },
  { 0xc1, 0x18, 0x00, "800x600p60", "input-channel=1,sync-source=composite", "format=RGB" },
  { 0xe0, 0x0d, 0x10, "720x576p50", "input-channel=2,sync-source=green",
    "format=YUY2,colorimetry=bt601,framerate=50/1" },
};

GST_START_TEST (test_x980xx_is_routed_by_its_status)
{
  g_autoptr (Player) player = player_new (GUEST_MULTI_PLANAR, " ");

  guest_write_register (CHIP, X980XX_STATUS, routes[__i__].status);
  guest_plug (GUEST_MULTI_PLANAR, routes[__i__].timings);
  player_play (player);
  player_await_caps (player, routes[__i__].caps);
  player_assert_status (player, routes[__i__].fields);
  assert_register (CHIP, 0x05, routes[__i__].input_configuration);
  assert_register (CHIP, 0x18, routes[__i__].output_format);
}
GST_END_TEST

/* From Table 4. */
static const struct {
  const char *timings;
  guint h_total, subdivider, band, pump;
  gboolean positive_hsync;
} table_4[] = {
  { VGA_TIMINGS, 800, 2, 1, 6, FALSE },
  { "800x600p75", 1056, 1, 1, 6, TRUE },
  { "1024x768p60", 1344, 1, 2, 6, FALSE },
  { "1280x1024p75", 1688, 1, 3, 7, TRUE },
};

static void
assert_fms9874a_runs (guint row)
{
  fail_unless_equals_int (fms9874a_plln () + 1, table_4[row].h_total * table_4[row].subdivider);
  fail_unless_equals_int (1 << (guest_read_register (CHIP, 0x01) & 3), table_4[row].subdivider);
  assert_register (CHIP, 0x0c, table_4[row].band << 5 | table_4[row].pump << 2);
  assert_register (CHIP, 0x0a, table_4[row].positive_hsync ? 0xf4 : 0xd4);
  assert_register (CHIP, 0x0f, 0);
  for (guint8 channel = 0; channel < 3; channel++) {
    assert_register (CHIP, 0x02 + channel, 102);
    assert_register (CHIP, 0x05 + channel, 31 << 2);
  }
}

GST_START_TEST (test_fms9874a_is_programmed)
{
  g_autoptr (Player) player = player_new (__i__ % GUEST_N_NODES, "chip=fms9874a-140");

  guest_write_register (CHIP, 0x0f, 0xff);
  guest_plug (__i__ % GUEST_N_NODES, table_4[__i__].timings);
  player_play (player);
  assert_fms9874a_runs (__i__);

  /* Table 2: the ends of the conversion range, 500 and 1000 mV. */
  g_object_set (player->src, "gain-red", 1.4, "gain-green", 0.7, "offset-blue", 3.0, "phase", 90.0,
                NULL);
  player_skip (player, 2);
  assert_register (CHIP, 0x02, 0);
  assert_register (CHIP, 0x03, 255);
  assert_register (CHIP, 0x07, (31 - 3) << 2);
  assert_register (CHIP, 0x0b, 8 << 3);
}
GST_END_TEST

GST_START_TEST (test_x980xx_is_programmed_again_after_a_reset)
{
  static const guint8 defaults[] = {
    [0x03] = 0x44, [0x04] = 0x08, [0x06] = 0x55, [0x07] = 0x55, [0x08] = 0x55, [0x09] = 0x80,
    [0x0a] = 0x80, [0x0b] = 0x80, [0x0d] = 0x0e, [0x0e] = 0x03, [0x0f] = 0x20, [0x11] = 0x08,
    [0x16] = 0x10, [0x17] = 0x40, [0x19] = 0x10, [0x1c] = 0x47, [0x23] = 0x08,
  };
  g_autoptr (Player) player = player_new (GUEST_SINGLE_PLANAR, " ");

  guest_plug (GUEST_SINGLE_PLANAR, "1024x768p60");
  player_play (player);
  for (guint reg = 0x03; reg < G_N_ELEMENTS (defaults); reg++)
    guest_write_register (CHIP, reg, defaults[reg]);
  g_usleep (2 * G_USEC_PER_SEC);
  assert_x980xx_runs_xga ();
  player_skip (player, 1);
  assert_messages (player, WARNING, "has been reset", 1);
  fail_unless_equals_int (player_count_caps (player), 1);
}
GST_END_TEST

GST_START_TEST (test_fms9874a_is_programmed_again_after_a_reset)
{
  static const guint8 defaults[] = { 0x69, 0xd0, 0x80, 0x80, 0x80, 0x80, 0x80,
                                     0x80, 0x80, 0x80, 0xf4, 0x80, 0x24, 0x00 };
  g_autoptr (Player) player = player_new (GUEST_SINGLE_PLANAR, "chip=fms9874a-108");

  player_play (player);
  for (guint reg = 0; reg < G_N_ELEMENTS (defaults); reg++)
    guest_write_register (CHIP, reg, defaults[reg]);
  g_usleep (2 * G_USEC_PER_SEC);
  assert_fms9874a_runs (0);
  player_skip (player, 1);
  assert_messages (player, WARNING, "has been reset", 1);
}
GST_END_TEST

static Suite *
registers_suite (void)
{
  Suite *suite = suite_create ("kernel-registers");
  TCase *tcase = player_add_tcase (suite, "plugin");

  tcase_add_loop_test (tcase, test_x980xx_is_programmed_and_left_in_standby, 0, GUEST_N_NODES);
  tcase_add_test (tcase, test_x980xx_takes_changes_while_playing);
  tcase_add_loop_test (tcase, test_x980xx_is_routed_by_its_status, 0, G_N_ELEMENTS (routes));
  tcase_add_loop_test (tcase, test_fms9874a_is_programmed, 0, G_N_ELEMENTS (table_4));
  tcase_add_test (tcase, test_x980xx_is_programmed_again_after_a_reset);
  tcase_add_test (tcase, test_fms9874a_is_programmed_again_after_a_reset);
  return suite;
}

GST_CHECK_MAIN (registers)
