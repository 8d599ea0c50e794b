/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The virtual X980xx against its data sheet. */

#include <linux/gpio.h>

#include "sim-fixture.h"

#define WRONG (-1) /* In a column of errors: far from the picture. */
#define SMALL_480I "mode=13.5 720 739 801 858 80 88 94 125 -hsync -vsync interlace"
#define SMALL_HD "mode=74.25 1280 1390 1430 1650 40 45 50 70 +hsync +vsync"

GST_START_TEST (test_reset_values_and_read_only_bits)
{
  static const guint8 listing[] = {
    0x44, 0x08, 0x00, 0x55, 0x55, 0x55, 0x80, 0x80, 0x80, 0x00, 0x0e, 0x03, 0x20,
    0x00, 0x08, 0x00, 0x00, 0x00, 0x00, 0x10, 0x40, 0x00, 0x10, 0x00, 0x00, 0x47,
  };
  g_autoptr (Fixture) fixture = fixture_new ("", "none");

  fixture_write (fixture, "01=ff 02=ff 10=ff 23=78");
  fail_unless_equals_int (fixture_read (fixture, 0x01) | fixture_read (fixture, 0x02), 0);
  fail_unless_equals_int (fixture_read (fixture, 0x10), 0x3f);
  fixture_configure (fixture, "chip-reset");
  for (guint i = 0; i < G_N_ELEMENTS (listing); i++)
    fail_unless_equals_int (fixture_read (fixture, 0x03 + i), listing[i]);
  fail_unless_equals_int (fixture_read (fixture, 0x23), 0x08);
}
GST_END_TEST

static const struct {
  const char *options, *keys, *writes;
  int dx, dy, error;
} pictures[] = {
  { "", "", "", 0, 0, 0 },
  { "", "", "13=00", -96, 0, 0 },
  { "", "", "0f=21", 0, 0, WRONG },
  { "", "", "0e=04", 0, 0, 0 },
  { "", "", "0e=04 0f=20", 0, 0, WRONG },
  { "", "", "10=0a", 0, 0, WRONG },
  { "", "", "23=08", 0, 0, WRONG },
  { "", "", "16=01", 0, 0, WRONG },
  { "", "", "15=c0", 0, 0, WRONG },
  { "", "", "16=ff", 0, 0, WRONG },
  { "", "", "17=0c", 0, 0, WRONG },
  { "", "", "14=02 15=b0 16=08", 0, 0, 0 },
  { "", "", "09=83", 0, 0, 3 },
  { "", "", "1a=04", 0, 0, 255 },
  { "", "", "1a=6a", 0, 0, 0 },
  { "", "", "1b=01", 0, 0, 255 },
  { "", "", "18=80 19=09", 9, 0, 0 },
  { "hsout=active-low", "", "18=80", 0, 0, 0 },
  { "vsout=active-low", "", "", 0, -2, 0 },
  { "vsout=active-low", "", "18=40", 0, 0, 0 },
  { "h-delay=5,v-delay=2", "", "", 5, 2, 0 },
  { "", "", "18=20", 0, 0, WRONG },
  { "clock-edge=falling", "", "18=20", 0, 0, 0 },
  { "clock-pin=inverse", "", "18=20 1a=80", 0, 0, 0 },
  { "", "", "18=01", 0, 0, WRONG },
  { "bus-width=48", "", "", 0, 0, WRONG },
  { "bus-width=48", "", "18=01", 0, 0, 0 },
  { "bus-width=48", "", "18=03", 0, 0, WRONG },
  { "bus-width=48", "", "18=05", 0, 0, WRONG },
  { "bus-width=48", "", "18=01 1a=02", 0, 0, 255 },
  { "bus-width=48,interleave,bus-swap", "", "18=07", 0, 0, 0 },
  { "", "", "05=02", 0, 0, WRONG },
  { "coupling=dc", "", "", 0, 0, WRONG },
  { "coupling=dc", "dc=100", "05=02", 0, 0, 0 },
  { "coupling=dc,offset-error=0", "dc=100", "05=02 17=01", 0, 0, 36 },
  { "offset-error=3", "", "17=01", 0, 0, 3 },
  { "offset-error=3", "", "17=01 09=7d 0a=7d 0b=7d", 0, 0, 0 },
  { "offset-error=3", "", "17=01 0c=01 09=7a 0a=7a 0b=7a", 0, 0, 0 },
  { "offset-error=0", "", "17=01 0c=30", 0, 0, 1 },
  { "offset-error=20", "", "", 0, 0, 0 },
  /* Disabling ABLC restarts it; then 3200 lines pass, of a time constant of 4096. */
  { "offset-error=20", "", "17=01 17=70", 0, 0, 9 },
  { "clkinv=high", "", "10=00", 0, 0, 0 },
  { "clkinv=high", "", "13=0b", 0, 0, 0 },
  { "", "", "13=13", 0, 0, WRONG },
  { "clkinv=clamp", "", "13=13 15=c0", 0, 0, 0 },
  { "clkinv=clock", "", "13=33 0e=04 0f=00", 0, 0, 0 },
  { "", "sync=composite", "05=18", 0, 0, 0 },
  { "", "sync=composite", "05=18 12=00", 0, 0, WRONG },
  { "", "sync=composite", "05=18 11=00", 0, 0, WRONG },
  { "", "sync=composite,disturbance=20", "05=18", 0, 0, WRONG },
  { "", "sync=composite,disturbance=20", "05=18 12=14", 0, 0, 0 },
  { "", "sync=composite,equalizing=3", "05=18", 0, 3, 0 },
  { "", "", "11=60 12=60", 0, 0, WRONG },
  { "", "sync=green", "05=08", 0, 0, 0 },
  { "", "sync=green", "05=28", 0, 0, 1 },
  { "", "sync=green,macrovision=ntsc", "05=08", 0, 0, 0 },
  { "", "sync=green,macrovision=pal", "05=08", 0, 0, WRONG },
  { "clkinv=coast", "sync=green,macrovision=pal", "05=08", 0, 0, WRONG },
  { "clkinv=coast", "sync=green,macrovision=pal", "05=08 13=23", 0, 0, 0 },
  { "", SMALL_HD ",sync=trilevel", "05=08 13=00 15=30", 0, 0, 0 },
  { "", SMALL_HD ",sync=trilevel", "05=08 15=30", 40, 0, 0 },
  { "", SMALL_HD ",sync=trilevel", "05=08 13=00", 0, 0, WRONG },
  { "", SMALL_HD, "0d=00 10=16", 0, 0, WRONG },
  { "", SMALL_HD, "10=16", 0, 0, 0 },
  { "", SMALL_HD ",rise=0.8", "0d=fe 10=2e", 0, 0, WRONG },
  { "", SMALL_480I, "", 0, 0, 0 },
  { "", SMALL_480I, "1c=47", 0, 0, WRONG },
  { "", SMALL_480I ",sync=composite", "05=18", 0, 6, 0 },
  { "chip=x98014", "mode=141.3 1280 1390 1430 1650 40 45 50 70", "", 0, 0, 0 },
  { "chip=x98014", "mode=141.5 1280 1390 1430 1650 40 45 50 70", "", 0, 0, WRONG },
  { "", "mode=15 400 410 440 500 40 45 50 70", "", 0, 0, WRONG },
};

GST_START_TEST (test_picture_follows_registers_and_wiring)
{
  for (guint i = 0; i < G_N_ELEMENTS (pictures); i++) {
    g_autofree char *source = g_strconcat (SMALL_STILL ",", pictures[i].keys, NULL);
    g_autoptr (Fixture) fixture =
        fixture_new_streaming (pictures[i].options, source, pictures[i].writes);
    int error = fixture_next_error (fixture, pictures[i].dx, pictures[i].dy);

    fail_unless (pictures[i].error == WRONG ? error > 8 : error == pictures[i].error,
                 "'%s' '%s' '%s' is off by %d", pictures[i].options, pictures[i].keys,
                 pictures[i].writes, error);
  }
}
GST_END_TEST

GST_START_TEST (test_gain_formula_and_clipping)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming (
      "", SMALL_MODE ",pattern=white,level=280/280/900", "06=00 07=ff 0b=70");

  fixture_skip (fixture, 1);
  fail_unless_equals_int (fixture_code (fixture, 9, 9, 0), 51);
  fail_unless_equals_int (fixture_code (fixture, 9, 9, 1), 204);
  fail_unless_equals_int (fixture_code (fixture, 9, 9, 2), 255 - 16);
}
GST_END_TEST

GST_START_TEST (test_gain_waits_for_a_clamp_pulse)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("coupling=dc,offset-error=0",
                                                       SMALL_MODE ",pattern=white", "05=02 13=13");

  fixture_write (fixture, "06=00");
  fixture_skip (fixture, 15);
  fail_unless_equals_int (fixture_code (fixture, 9, 9, 0), 255);
  fixture_skip (fixture, 6);
  fail_unless (fixture_code (fixture, 9, 9, 0) <= 128);
}
GST_END_TEST

static const char *const without_frames[] = {
  "1b=0f", "1a=80", "19=00", "13=33", "05=01", "05=08"
};

GST_START_TEST (test_no_frames_without_clock_or_sync)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_STILL, without_frames[__i__]);

  fail_if (fixture_next (fixture));
}
GST_END_TEST

static const struct {
  const char *keys, *writes;
  guint status, polarity; /* Without the bits that green can set falsely. */
  int result;
} syncs[] = {
  { "", "", 0x45, 0x05, 0 },
  { SMALL_HD, "", 0x45, 0x00, 0 },
  { "", "1b=0f", 0x05, 0x05, 0 },
  { "", "05=18", 0x45, 0x05, -ENOLINK },
  { "sync-level=1800", "", 0x04, 0x04, -ENOLINK },
  { "sync-level=1800", "03=41", 0x45, 0x05, 0 },
  { "spikes", "", 0x45, 0x05, 0 },
  { "spikes", "03=c4", 0x05, 0x05, -ENOLCK },
  { "sync=composite", "", 0x41, 0x01, -ENOLINK },
  { "sync=composite", "05=18", 0xc1, 0x01, 0 },
  { "sync=green", "", 0x10, 0x00, -ENOLINK },
  { "sync=green", "05=08", 0xd0, 0x00, 0 },
  { "sync=green,spikes", "05=08", 0x90, 0x00, -ENOLCK },
  { "sync=green,spikes", "05=08 04=16", 0xd0, 0x00, 0 },
  { "sync=trilevel", "05=08", 0xd0, 0x10, 0 },
  { "sync=trilevel,sync-level=150", "05=08", 0x00, 0x00, -ENOLINK },
  { "sync=trilevel,sync-level=150", "05=08 04=16", 0xd0, 0x00, 0 },
};

GST_START_TEST (test_sync_status)
{
  for (guint i = 0; i < G_N_ELEMENTS (syncs); i++) {
    g_autofree char *source = g_strconcat (SMALL_MODE ",pattern=black,", syncs[i].keys, NULL);
    g_autoptr (Fixture) fixture = fixture_new ("", source);
    int result;

    fixture_write (fixture, syncs[i].writes);
    result = fixture_measure (fixture, NULL);
    fail_unless (result == syncs[i].result &&
                     afe_sim_peek (fixture->port, 0, 1) == syncs[i].status &&
                     afe_sim_peek (fixture->port, 0, 2) == syncs[i].polarity,
                 "'%s' '%s': %d %#x %#x", syncs[i].keys, syncs[i].writes, result,
                 fixture_read (fixture, 1), fixture_read (fixture, 2));
  }
}
GST_END_TEST

static guint
count_bit (Fixture *fixture, guint8 reg, guint bit)
{
  guint count = 0;

  afe_sim_advance (fixture->port, 10 * AFE_MILLISECOND);
  for (guint i = 0; i < 100; i++)
    count += fixture_read (fixture, reg) >> bit & 1;
  return count;
}

GST_START_TEST (test_detectors_mislead)
{
  g_autoptr (Fixture) fixture = fixture_new ("", "none");

  fixture_plug (fixture, 2, SMALL_STILL);
  fail_unless_equals_int (count_bit (fixture, 0x01, 1), 100);
  fail_unless_equals_int (count_bit (fixture, 0x01, 4), 0);
  fail_unless (count_bit (fixture, 0x01, 5) > 50);
  fail_unless (count_bit (fixture, 0x02, 5) > 5);
  fixture_plug (fixture, 2, SMALL_HD ",sync=trilevel,sync-level=225");
  fail_unless (ABS ((int) count_bit (fixture, 0x02, 5) - 50) < 25);
}
GST_END_TEST

GST_START_TEST (test_every_status_bit_lags)
{
  g_autoptr (Fixture) fixture = fixture_new ("status-lag=50", "none");
  static const struct {
    const char *source, *writes;
    guint before, after; /* Polarity and status. */
  } steps[] = {
    { SMALL_MODE ",pattern=black", "", 0x0000, 0x0545 },
    { SMALL_MODE ",pattern=black,sync-level=2100", "03=55", 0x0545, 0x0404 },
    { SMALL_HD ",pattern=black,sync=trilevel", "05=08", 0x0404, 0x10d0 },
    { "none", "", 0x10d0, 0x0000 },
  };

  for (guint i = 0; i < G_N_ELEMENTS (steps); i++) {
    fixture_plug (fixture, 1, steps[i].source);
    fixture_write (fixture, steps[i].writes);
    afe_sim_advance (fixture->port, 45 * AFE_MILLISECOND);
    fail_unless_equals_int_hex (fixture_read (fixture, 2) << 8 | fixture_read (fixture, 1),
                                steps[i].before);
    afe_sim_advance (fixture->port, 45 * AFE_MILLISECOND);
    fail_unless_equals_int_hex (fixture_read (fixture, 2) << 8 | fixture_read (fixture, 1),
                                steps[i].after);
  }
}
GST_END_TEST

GST_START_TEST (test_separated_vsync_is_wider)
{
  g_autoptr (Fixture) fixture = fixture_new ("", "mode=720x480i60,sync=green");
  struct v4l2_bt_timings bt;

  fixture_write (fixture, "05=08");
  fail_unless_equals_int (fixture_measure (fixture, &bt), 0);
  fail_unless (bt.interlaced && bt.vsync == 9 && V4L2_DV_BT_FRAME_HEIGHT (&bt) == 525);
  fixture_plug (fixture, 1, "mode=720x480i60,sync=green,macrovision=ntsc");
  fail_unless_equals_int (fixture_measure (fixture, &bt), 0);
  fail_unless (bt.vsync == 17 && V4L2_DV_BT_FRAME_HEIGHT (&bt) == 525);
  fixture_plug (fixture, 1, "mode=720x480i60,sync=green,macrovision=tape");
  fail_unless_equals_int (fixture_measure (fixture, &bt), 0);
  fail_unless (V4L2_DV_BT_FRAME_HEIGHT (&bt) == 11 || V4L2_DV_BT_FRAME_HEIGHT (&bt) == 251);
}
GST_END_TEST

/* Yellow in BT.601 is Y 210, Cb 16 and Cr 146. The gains and the offset give studio swing. */
GST_START_TEST (test_chroma_order_follows_the_window)
{
  for (guint odd = 0; odd < 2; odd++) {
    g_autoptr (Fixture) fixture = fixture_new ("", SMALL_MODE ",pattern=bars,color-space=ypbpr");
    const guint8 *yuyv;

    fixture_set_up_x980xx (fixture, 800);
    fixture_write (fixture, "05=04 18=10 06=40 07=3d 08=40 0a=90");
    fixture_nominal_window (fixture);
    fixture->window.bt.hbackporch += odd;
    fixture_start (fixture, V4L2_PIX_FMT_YUYV);
    fixture_skip (fixture, 1);
    yuyv = fixture->pixels + 2 * 120;
    fail_unless_equals_int (yuyv[0], 210);
    fail_unless_equals_int (yuyv[odd ? 3 : 1], 16);
    fail_unless_equals_int (yuyv[odd ? 1 : 3], 146);
  }
}
GST_END_TEST

GST_START_TEST (test_write_tears_the_frame)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("", SMALL_MODE ",pattern=white", "");

  fixture_skip (fixture, 1);
  /* With the transfer, to line 104 of the next frame: row 69. */
  afe_sim_advance (fixture->port, 3330000);
  fixture_write (fixture, "06=00");
  fixture_skip (fixture, 1);
  fail_unless_equals_int (fixture_error_in (fixture, 0, 68, 0, 0), 0);
  fail_unless (fixture_code (fixture, 9, 70, 0) <= 128);
}
GST_END_TEST

GST_START_TEST (test_new_divider_costs_a_frame)
{
  g_autoptr (Fixture) fixture = fixture_new_streaming ("status-lag=0", SMALL_STILL, "");

  fixture_skip (fixture, 1);
  fixture_write (fixture, "0f=20");
  fail_unless (afe_sim_peek (fixture->port, 0, 0x01) & 0x40);
  fixture_write (fixture, "0f=21 0f=20");
  fail_if (afe_sim_peek (fixture->port, 0, 0x01) & 0x40);
  fail_unless (fixture_next_error (fixture, 0, 0) > 100);
  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
  fail_unless (afe_sim_peek (fixture->port, 0, 0x01) & 0x40);
  fail_unless (
      fabs (afe_sim_get_counters (fixture->port).max_sample_rate_hz - 25.175e6 * 801 / 800) < 1);
}
GST_END_TEST

static const struct {
  const char *options, *second_writes;
  int error;
} pairs[] = {
  { "second-chip=inverted", "10=14", 0 },
  { "second-chip=plain", "10=34", 0 },
  { "second-chip=plain", "10=14", 255 },
  { "second-chip=inverted,second-skew=-10000", "10=14", 255 },
  { "second-chip=inverted,second-skew=-10000", "10=2c", 0 },
  { "second-chip=inverted,second-offset=0/5/0", "10=14", 5 },
  { "second-chip=inverted,second-gain=0.8", "10=14", 51 },
};

GST_START_TEST (test_two_chips_merge)
{
  g_autoptr (Fixture) fixture = fixture_new (pairs[__i__].options, SMALL_HD);

  fixture_set_up_x980xx (fixture, 825);
  fixture_write (fixture, "10=14");
  fixture->port->ops->ioctl (fixture->port, fixture->i2c, I2C_SLAVE, (void *) 0x4d);
  fixture_set_up_x980xx (fixture, 825);
  fixture_write (fixture, pairs[__i__].second_writes);
  fixture_nominal_window (fixture);
  fixture->window.bt.hbackporch--;
  fixture_start (fixture, V4L2_PIX_FMT_RGB24);
  fail_unless (ABS (fixture_next_error (fixture, 1, 0) - pairs[__i__].error) <=
               pairs[__i__].error / 8);
}
GST_END_TEST

GST_START_TEST (test_grabber_toggles_the_invert_pin)
{
  g_autoptr (Fixture) fixture = fixture_new ("clkinv=toggle", SMALL_HD ",pattern=grille");

  fixture_set_up_x980xx (fixture, 825);
  fixture_write (fixture, "10=14");
  fixture_nominal_window (fixture);
  fixture->window.bt.hsync /= 2;
  fixture->window.bt.hbackporch /= 2;
  fixture_start (fixture, V4L2_PIX_FMT_RGB24);
  for (guint i = 0; i < 4; i++) {
    fixture_skip (fixture, 1);
    fail_unless_equals_int (fixture_code (fixture, 300, 9, 0),
                            fixture->frame.sequence % 2 ? 0 : 255);
  }
}
GST_END_TEST

static int
request_line (Fixture *fixture, AfeSimGpio line, guint64 flags)
{
  struct gpio_v2_line_request request = { { line },
                                          .config.flags = GPIO_V2_LINE_FLAG_OUTPUT | flags,
                                          .num_lines = 1 };
  int chip = fixture->port->ops->open (fixture->port, AFE_SIM_GPIO);
  int result = fixture->port->ops->ioctl (fixture->port, chip, GPIO_V2_GET_LINE_IOCTL, &request);

  fixture->port->ops->close (fixture->port, chip);
  return result < 0 ? result : request.fd;
}

static void
set_line (Fixture *fixture, int fd, gboolean active)
{
  struct gpio_v2_line_values values = { active, 1 };

  fail_unless_equals_int (
      fixture->port->ops->ioctl (fixture->port, fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values), 0);
}

GST_START_TEST (test_reset_line_and_crystal)
{
  g_autoptr (Fixture) fixture = fixture_new ("held=reset", "none");
  int line;

  fail_unless_equals_int (fixture_read (fixture, 0x13), -ENXIO);
  line = request_line (fixture, AFE_SIM_GPIO_RESET, GPIO_V2_LINE_FLAG_ACTIVE_LOW);
  fail_unless_equals_int (request_line (fixture, AFE_SIM_GPIO_RESET, 0), -EBUSY);
  fixture_write (fixture, "13=40 13=43");
  fail_unless_equals_int (afe_sim_get_counters (fixture->port).crystal_glitches, 1);
  set_line (fixture, line, TRUE);
  fail_if (afe_sim_get_gpio (fixture->port, AFE_SIM_GPIO_RESET));
  set_line (fixture, line, FALSE);
  fail_unless_equals_int (fixture_read (fixture, 0x13), 0);
  fail_unless_equals_int (afe_sim_get_counters (fixture->port).crystal_glitches, 2);
}
GST_END_TEST

GST_START_TEST (test_xor_gate_cures_the_anomaly)
{
  g_autoptr (Fixture) fixture =
      fixture_new_streaming ("", SMALL_STILL ",sync=composite,serrations=false", "05=18");

  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
  afe_sim_advance (fixture->port, AFE_SECOND);
  fixture_skip (fixture, FIXTURE_BUFFERS);
  fail_unless_equals_int (fixture_next_error (fixture, -96, 0), 0);
  set_line (fixture, request_line (fixture, AFE_SIM_GPIO_XOR, 0), TRUE);
  fixture_skip (fixture, 2);
  fail_unless_equals_int (fixture_next_error (fixture, 0, 0), 0);
}
GST_END_TEST

static Suite *
sim_x980xx_suite (void)
{
  Suite *suite = suite_create ("sim-x980xx");
  TCase *tc = tcase_create ("x980xx");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_reset_values_and_read_only_bits);
  tcase_add_test (tc, test_picture_follows_registers_and_wiring);
  tcase_add_test (tc, test_gain_formula_and_clipping);
  tcase_add_test (tc, test_gain_waits_for_a_clamp_pulse);
  tcase_add_loop_test (tc, test_no_frames_without_clock_or_sync, 0, G_N_ELEMENTS (without_frames));
  tcase_add_test (tc, test_sync_status);
  tcase_add_test (tc, test_detectors_mislead);
  tcase_add_test (tc, test_every_status_bit_lags);
  tcase_add_test (tc, test_separated_vsync_is_wider);
  tcase_add_test (tc, test_chroma_order_follows_the_window);
  tcase_add_test (tc, test_write_tears_the_frame);
  tcase_add_test (tc, test_new_divider_costs_a_frame);
  tcase_add_loop_test (tc, test_two_chips_merge, 0, G_N_ELEMENTS (pairs));
  tcase_add_test (tc, test_grabber_toggles_the_invert_pin);
  tcase_add_test (tc, test_reset_line_and_crystal);
  tcase_add_test (tc, test_xor_gate_cures_the_anomaly);
  return suite;
}

GST_CHECK_MAIN (sim_x980xx)
