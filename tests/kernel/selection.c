/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the plugin selects on vivid: crop, compose, input and size. */

#include <linux/videodev2.h>

#include "player.h"

#define NODE GUEST_SINGLE_PLANAR
#define WEBCAM_INPUT 0
#define HDMI_INPUT 1

static const guint32 targets[] = { V4L2_SEL_TGT_CROP, V4L2_SEL_TGT_COMPOSE };

/* The format is set first, so that the plugin's own call changes nothing. */
GST_START_TEST (test_a_leftover_rectangle_is_reset)
{
  GuestNode node = __i__ % GUEST_N_NODES;
  struct v4l2_selection left = { V4L2_BUF_TYPE_VIDEO_CAPTURE, targets[__i__ / GUEST_N_NODES],
                                 .r = { 40, 20, 320, 240 } };
  g_autoptr (Player) player = player_new (node, " ");

  player_play (player);
  player_stop (player);
  guest_ioctl (guest_video_path (node), VIDIOC_S_SELECTION, &left);
  fail_unless_equals_int (left.r.width, 320);
  player_play (player);
  player_await_caps (player, "width=640,height=480");
  assert_messages (player, WARNING, "", 0);
}
GST_END_TEST

static void
select_input (int input)
{
  guest_ioctl (guest_video_path (NODE), VIDIOC_S_INPUT, &input);
}

static void
load_two_inputs (void)
{
  guest_reload_vivid ("num_inputs=2,1,1 input_types=12,3,3 cache_hints=1");
}

static void
load_one_input (void)
{
  guest_reload_vivid ("");
}

/* Controls act on the current input. */
static void
set_up_inputs (void)
{
  select_input (HDMI_INPUT);
  guest_plug (NODE, "800x600p60");
  select_input (WEBCAM_INPUT);
}

GST_START_TEST (test_video_input_and_cached_buffers)
{
  g_autoptr (Player) player =
      player_new (NODE, "board=%s", player_write_board ("video-input=1\ncached-buffers=true"));

  player_play (player);
  player_await_caps (player, "width=800,height=600");
  assert_messages (player, WARNING, "", 0);
}
GST_END_TEST

/* The webcam has no timings, and answers with the nearest of its few sizes: 1280x720. */
GST_START_TEST (test_a_size_that_does_not_hold_the_picture)
{
  g_autoptr (Player) player = player_new (NODE, "mode=1024x768p60");

  player_try_play (player);
  player_assert_error (player, GST_RESOURCE_ERROR_SETTINGS, "stores only 1024x720");
  fail_unless_equals_int (player_count_shots (player), 0);
}
GST_END_TEST

static Suite *
selection_suite (void)
{
  Suite *suite = suite_create ("kernel-selection");
  TCase *rectangles = player_add_tcase (suite, "rectangles");
  TCase *inputs = player_add_tcase (suite, "inputs");

  tcase_add_loop_test (rectangles, test_a_leftover_rectangle_is_reset, 0,
                       G_N_ELEMENTS (targets) * GUEST_N_NODES);
  tcase_add_unchecked_fixture (inputs, load_two_inputs, load_one_input);
  tcase_add_checked_fixture (inputs, set_up_inputs, NULL);
  tcase_add_test (inputs, test_video_input_and_cached_buffers);
  tcase_add_test (inputs, test_a_size_that_does_not_hold_the_picture);
  return suite;
}

GST_CHECK_MAIN (selection)
