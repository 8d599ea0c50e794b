/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Who gets the devices: wrong names, permissions, other users, and a process that was killed. */

#include <signal.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

#include "player.h"

#define NOBODY 65534
#define NODE GUEST_SINGLE_PLANAR
#define OTHER_NODE GUEST_MULTI_PLANAR

static void
assert_untouched (guint8 address)
{
  for (guint reg = 0; reg <= 0x23; reg++)
    assert_register (address, reg, reg == X980XX_STATUS ? X980XX_LOCKED_TO_INPUT_1 : 0);
}

static void
assert_refused (Player *player, GstResourceError code, const char *part)
{
  fail_if (player_try_play (player));
  player_assert_error (player, code, part);
  player_free (player);
}

static const struct {
  const char *properties;
  GstResourceError code;
  const char *part;
} mistakes[] = {
  { "device=/dev/video9", GST_RESOURCE_ERROR_NOT_FOUND, "No such device: /dev/video9" },
  { "i2c-device=/dev/i2c-9", GST_RESOURCE_ERROR_NOT_FOUND, "No such device: /dev/i2c-9" },
  { "timing-device=/dev/v4l-subdev9", GST_RESOURCE_ERROR_NOT_FOUND, "Check timing-device" },
  { "device=/dev/null", GST_RESOURCE_ERROR_SETTINGS, "not a V4L2 video capture node" },
  { "device=/dev", GST_RESOURCE_ERROR_SETTINGS, "Check device" },
  { "timing-device=/dev/null", GST_RESOURCE_ERROR_SETTINGS, "has no DV timings" },
  { "i2c-device=/dev/null", GST_RESOURCE_ERROR_SETTINGS, "not an I2C bus" },
  { "chip=fms9874a-140 i2c-address=0x4e", GST_RESOURCE_ERROR_NOT_FOUND, "No answer" },
  { "mode=1600x1200p75 chip=x98014", GST_RESOURCE_ERROR_SETTINGS, "202.5 MHz" },
};

GST_START_TEST (test_mistakes_are_named_before_any_write)
{
  for (guint i = 0; i < G_N_ELEMENTS (mistakes); i++)
    assert_refused (player_new (NODE, "%s", mistakes[i].properties), mistakes[i].code,
                    mistakes[i].part);
  assert_refused (player_new (NODE, "device=%s", guest_output_path ()), GST_RESOURCE_ERROR_SETTINGS,
                  "not a V4L2 video capture node");
  assert_untouched (GUEST_FIRST_CHIP);
  assert_untouched (GUEST_SECOND_CHIP);
}
GST_END_TEST

GST_START_TEST (test_no_permission)
{
  Player *without_video = player_new (NODE, " "), *without_i2c = player_new (OTHER_NODE, " ");

  fail_unless (chmod (guest_video_path (OTHER_NODE), 0666) == 0);
  fail_unless (seteuid (NOBODY) == 0);
  assert_refused (without_video, GST_RESOURCE_ERROR_NOT_AUTHORIZED, "group 'video'");
  assert_refused (without_i2c, GST_RESOURCE_ERROR_NOT_AUTHORIZED, "group 'i2c'");
  fail_unless (seteuid (0) == 0);
  assert_untouched (GUEST_FIRST_CHIP);
}
GST_END_TEST

GST_START_TEST (test_a_grabber_that_v4l2src_uses_is_busy)
{
  g_autofree char *line = g_strdup_printf ("v4l2src device=%s ! fakesink", guest_video_path (NODE));
  g_autoptr (GstElement) other = gst_object_ref_sink (gst_parse_launch (line, NULL));

  player_excuse_leaks ();
  gst_element_set_state (other, GST_STATE_PLAYING);
  fail_unless_equals_int (gst_element_get_state (other, NULL, NULL, GST_CLOCK_TIME_NONE),
                          GST_STATE_CHANGE_SUCCESS);
  assert_refused (player_new (NODE, " "), GST_RESOURCE_ERROR_BUSY, "busy");
  gst_element_set_state (other, GST_STATE_NULL);
  assert_untouched (GUEST_FIRST_CHIP);
}
GST_END_TEST

/* With no signal the first holds no buffers, so the kernel alone would let the second in. */
GST_START_TEST (test_a_second_pipeline_is_refused)
{
  gboolean has_signal = __i__;
  g_autoptr (Player) one = player_new (NODE, "gain=1.5");
  guint8 before[0x24];

  guest_select_item (NODE, "dv_timings_signal_mode", has_signal ? "Selected" : "No Signal");
  fail_unless (player_try_play (one));
  g_usleep (G_USEC_PER_SEC / 2);
  for (guint reg = 0; reg < sizeof before; reg++)
    before[reg] = guest_read_register (GUEST_FIRST_CHIP, reg);

  assert_refused (player_new (NODE, "i2c-address=0x4d"), GST_RESOURCE_ERROR_BUSY,
                  guest_video_path (NODE));
  assert_refused (player_new (OTHER_NODE, " "), GST_RESOURCE_ERROR_BUSY, "0x4c");
  for (guint reg = 0; reg < sizeof before; reg++)
    assert_register (GUEST_FIRST_CHIP, reg, before[reg]);
  assert_untouched (GUEST_SECOND_CHIP);

  guest_select_item (NODE, "dv_timings_signal_mode", "Selected");
  player_skip (one, 5);
  fail_unless_equals_int (player_count_flagged (one, 1, GST_BUFFER_FLAG_DISCONT), 0);
  assert_messages (one, WARNING, "", 0);
}
GST_END_TEST

GST_START_TEST (test_two_chips_on_one_bus)
{
  g_autoptr (Player) one = player_new (NODE, "gain=0.5");
  g_autoptr (Player) other = player_new (OTHER_NODE, "i2c-address=0x4d gain=2");

  guest_plug (OTHER_NODE, "800x600p60");
  fail_unless (player_try_play (one) && player_try_play (other));
  player_await_caps (one, "width=640");
  player_await_caps (other, "width=800");
  assert_register (GUEST_FIRST_CHIP, 0x06, 0x00);
  assert_register (GUEST_FIRST_CHIP, 0x0e, 800 >> 8);
  assert_register (GUEST_SECOND_CHIP, 0x06, 0xff);
  assert_register (GUEST_SECOND_CHIP, 0x0e, 1056 >> 8);

  player_stop (one);
  player_skip (other, 5);
  assert_register (GUEST_FIRST_CHIP, 0x1b, 0x0f);
  assert_register (GUEST_SECOND_CHIP, 0x1b, 0x00);
}
GST_END_TEST

GST_START_TEST (test_a_clean_start_after_sigkill)
{
  g_autoptr (Player) player = NULL;
  pid_t child = fork ();
  int status;

  fail_if (child < 0);
  if (child == 0) {
    player_play (player_new (__i__, "gain=2 color-space=ypbpr"));
    raise (SIGKILL);
  }
  fail_unless (waitpid (child, &status, 0) == child && WIFSIGNALED (status));
  assert_register (GUEST_FIRST_CHIP, 0x18, 0x10);

  guest_plug (__i__, "800x600p60");
  player = player_new (__i__, " ");
  player_play (player);
  player_await_caps (player, "format=RGB,width=800");
  assert_register (GUEST_FIRST_CHIP, 0x06, 0x55);
  assert_register (GUEST_FIRST_CHIP, 0x18, 0x00);
  assert_messages (player, WARNING, "", 0);
}
GST_END_TEST

static Suite *
sharing_suite (void)
{
  Suite *suite = suite_create ("kernel-sharing");
  TCase *tcase = player_add_tcase (suite, "plugin");

  tcase_add_test (tcase, test_mistakes_are_named_before_any_write);
  tcase_add_test (tcase, test_no_permission);
  tcase_add_test (tcase, test_a_grabber_that_v4l2src_uses_is_busy);
  tcase_add_loop_test (tcase, test_a_second_pipeline_is_refused, 0, 2);
  tcase_add_test (tcase, test_two_chips_on_one_bus);
  tcase_add_loop_test (tcase, test_a_clean_start_after_sigkill, 0, GUEST_N_NODES);
  return suite;
}

GST_CHECK_MAIN (sharing)
