/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The plugin sets the links and pads of a real media graph, and streams from it.
 *
 * vimc stands for a receiver: its eight colour bars fill whatever size its source pad has, which is
 * the whole raster. So the edges of the bars show where the picture was cut out. */

#include <linux/v4l2-subdev.h>
#include <linux/videodev2.h>

#include "player.h"

#define NODE "RGB/YUV Capture"
#define SOURCE "RGB/YUV Input"
#define CAMERA "Sensor A"

/* The debayer takes a colour from the columns on either side. */
#define BLUR 2

typedef struct {
  const char *name;
  int width, height, total, left;
} Mode;

static const Mode vga = { "640x480p60", 640, 480, 800, 144 };
static const Mode svga = { "800x600p60", 800, 600, 1056, 216 };

static void
set_up (void)
{
  guest_rebind ("vimc");
}

static Player *
receiver_new (const char *properties)
{
  Player *player = player_new (
      GUEST_SINGLE_PLANAR, "device=%s board=%s mode=%s auto-adjust=none %s",
      guest_v4l2_path ("video", NODE), player_write_board ("window=raster"), vga.name, properties);

  player->any_picture = TRUE;
  return player;
}

static void
expect_picture (Player *player, const Mode *mode, int shift, int blur)
{
  g_autofree char *caps = g_strdup_printf ("width=%d,height=%d", mode->width, mode->height);
  g_autoptr (GstSample) sample = NULL;

  player_await_caps (player, caps);
  sample = player_pull (player);
  for (int bar = 0; bar < N_BARS; bar++) {
    int first = MAX (bar * mode->total / N_BARS - mode->left - shift + blur, 0);
    int last = MIN ((bar + 1) * mode->total / N_BARS - mode->left - shift - blur, mode->width) - 1;

    fail_unless (last < first ||
                     (bars_color_at (sample, first, mode->height - 1) == bars_colors[bar] &&
                      bars_color_at (sample, last, mode->height - 1) == bars_colors[bar]),
                 "Bar %d is not from %d to %d", bar, first, last);
  }
  assert_messages (player, WARNING, "", 0);
}

static guint
pad_width (const char *subdev)
{
  struct v4l2_subdev_format pad = { V4L2_SUBDEV_FORMAT_ACTIVE };

  guest_ioctl (guest_v4l2_path ("v4l-subdev", subdev), VIDIOC_SUBDEV_G_FMT, &pad);
  return pad.format.width;
}

/* vimc lists one format for each bus code, so each of these needs another code on the pads. */
static const char *const variants[] = { "chip=x98021 ! video/x-raw,format=RGB",
                                        "chip=fms9874a-140 ! video/x-raw,format=BGR" };

/* The scaler's link to this source starts disabled, and that to a camera enabled. */
GST_START_TEST (test_timing_device_chooses_the_source)
{
  g_autofree char *properties = g_strdup_printf (
      "timing-device=%s %s", guest_v4l2_path ("v4l-subdev", SOURCE), variants[__i__]);
  g_autoptr (Player) player = receiver_new (properties);
  guint camera_width = pad_width (CAMERA);

  player_play (player);
  expect_picture (player, &vga, 0, 0);
  fail_unless_equals_int (pad_width (SOURCE), vga.total);
  fail_unless_equals_int (pad_width (CAMERA), camera_width);

  g_object_set (player->src, "h-position", 10, NULL);
  player_skip (player, 3);
  expect_picture (player, &vga, 10, 0);
}
GST_END_TEST

GST_START_TEST (test_enabled_links_are_followed_through_a_change_of_mode)
{
  g_autoptr (Player) player = receiver_new ("");
  g_autofree char *command = g_strdup_printf ("media-ctl -d platform:vimc -l '\"Debayer "
                                              "A\":1->\"Scaler\":0[0],\"%s\":0->\"Scaler\":0[1]'",
                                              SOURCE);
  int status = -1;

  fail_unless (g_spawn_command_line_sync (command, NULL, NULL, &status, NULL) && status == 0);
  player_play (player);
  expect_picture (player, &vga, 0, 0);
  g_object_set (player->src, "mode", svga.name, NULL);
  expect_picture (player, &svga, 0, 0);
  fail_unless_equals_int (pad_width (SOURCE), svga.total);
}
GST_END_TEST

/* The camera also feeds a second video node, which is another program's to set. */
GST_START_TEST (test_a_branch_must_agree_too)
{
  struct v4l2_format branch = { V4L2_BUF_TYPE_VIDEO_CAPTURE,
                                .fmt.pix = { vga.total, 524, V4L2_PIX_FMT_SRGGB8 } };
  g_autoptr (Player) refused = receiver_new ("");
  g_autoptr (Player) player = receiver_new ("");

  player_try_play (refused);
  player_assert_error (refused, GST_RESOURCE_ERROR_SETTINGS, "media pipeline disagree");
  player_stop (refused);

  guest_ioctl (guest_v4l2_path ("video", "Raw Capture 0"), VIDIOC_S_FMT, &branch);
  player_play (player);
  expect_picture (player, &vga, 0, BLUR);
}
GST_END_TEST

static Suite *
vimc_suite (void)
{
  Suite *suite = suite_create ("kernel-vimc");
  TCase *tcase = player_add_tcase (suite, "vimc");

  tcase_add_checked_fixture (tcase, set_up, NULL);
  tcase_add_loop_test (tcase, test_timing_device_chooses_the_source, 0, G_N_ELEMENTS (variants));
  tcase_add_test (tcase, test_enabled_links_are_followed_through_a_change_of_mode);
  tcase_add_test (tcase, test_a_branch_must_agree_too);
  return suite;
}

GST_CHECK_MAIN (vimc)
