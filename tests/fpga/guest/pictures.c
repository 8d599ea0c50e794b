/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afesrc and afe-ctl on the driver, the gateware and the virtual board's chip. Each test case needs
 * a guest of its own: see ../meson.build. Simulation goes on while the element streams, so pictures
 * are judged after it has stopped. */

#include <gst/video/video.h>

#include "guest.h"
#include "sim/truth.h"

#define PATIENCE (5 * GST_SECOND)

typedef struct {
  GstElement *pipeline, *sink;
} Player;

/* What a second virtual board says that @source shows, as packed RGB. */
static guint8 *
true_picture (const char *source, AfeSimSourceTruth *truth)
{
  g_autoptr (AfePort) board = afe_sim_new ("clock=virtual", NULL);

  fail_unless (afe_sim_plug (board, 1, source, NULL, NULL));
  afe_sim_get_source (board, 1, truth);
  return afe_sim_get_picture (board, 1, afe_port_now (board));
}

/* The code that component @c of the pixel at @rgb has in limited-range YCbCr. */
static int
ycbcr_code (const guint8 *rgb, guint c, gboolean hdtv)
{
  /* 16.16, from BT.601 and BT.709: the guest emulates floating point slowly. */
  static const int weights[2][3][3] = {
    { { 16829, 33039, 6416 }, { -9714, -19070, 28784 }, { 28784, -24103, -4681 } },
    { { 11966, 40254, 4064 }, { -6596, -22188, 28784 }, { 28784, -26145, -2639 } },
  };
  const int *w = weights[hdtv][c];

  return (w[0] * rgb[0] + w[1] * rgb[1] + w[2] * rgb[2] + ((c ? 128 : 16) << 16) + (1 << 15)) >> 16;
}

/* In 4:2:2 the chip takes Cb from the even samples of the line, and Cr from the odd ones. */
static int
worst_error (const GstVideoFrame *frame, const guint8 *picture, const AfeMode *mode)
{
  gboolean hdtv = afe_mode_is_hdtv (mode);
  gboolean yuv = GST_VIDEO_INFO_IS_YUV (&frame->info);
  gsize width = frame->info.width;
  int worst = 0;

  for (guint c = 0; c < 3; c++) {
    gsize step = GST_VIDEO_FRAME_COMP_PSTRIDE (frame, c), pixels = yuv && c > 0 ? 2 : 1;

    for (gsize y = 0; y < (gsize) frame->info.height; y++) {
      const guint8 *got =
          GST_VIDEO_FRAME_COMP_DATA (frame, c) + y * GST_VIDEO_FRAME_COMP_STRIDE (frame, c);

      for (gsize x = (mode->h_sync + mode->h_back + (c == 2)) % pixels; x < width;
           x += pixels, got += step) {
        const guint8 *rgb = picture + 3 * (y * width + x);

        worst = MAX (worst, ABS (*got - (yuv ? ycbcr_code (rgb, c, hdtv) : rgb[c])));
      }
    }
  }
  return worst;
}

/* Takes @sample. YPbPr falls between codes, and may be rounded either way. */
static void
expect_exact (GstSample *sample, const char *source)
{
  AfeSimSourceTruth truth;
  g_autofree guint8 *picture = true_picture (source, &truth);
  GstVideoFrame frame;
  GstVideoInfo info;
  int error;

  fail_unless (gst_video_info_from_caps (&info, gst_sample_get_caps (sample)));
  fail_unless_equals_int (info.width, truth.mode.width);
  fail_unless_equals_int (info.height, truth.mode.height);
  fail_unless_equals_int (GST_VIDEO_INFO_IS_INTERLACED (&info), truth.mode.interlaced);
  fail_unless_equals_int (GST_VIDEO_INFO_IS_YUV (&info), truth.ypbpr);
  fail_unless (gst_video_frame_map (&frame, &info, gst_sample_get_buffer (sample), GST_MAP_READ));
  error = worst_error (&frame, picture, &truth.mode);
  fail_unless (error <= (truth.ypbpr ? 1 : 0), "'%s' is %d codes off", source, error);
  gst_video_frame_unmap (&frame);
  gst_sample_unref (sample);
}

static Player
play (const char *properties)
{
  g_autofree char *text =
      g_strdup_printf ("afesrc board=\"%s\" %s ! appsink name=sink sync=false max-buffers=1",
                       g_getenv ("AFE_BOARD"), properties);
  Player player = { gst_parse_launch (text, NULL) };

  fail_unless (player.pipeline != NULL);
  player.sink = gst_bin_get_by_name (GST_BIN (player.pipeline), "sink");
  fail_if (gst_element_set_state (player.pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE);
  return player;
}

static GstSample *
try_pull (const Player *player, GstClockTime timeout)
{
  GstSample *sample = NULL;

  g_signal_emit_by_name (player->sink, "try-pull-sample", timeout, &sample);
  return sample;
}

/* Returns the first buffer that is @width wide, or with 0 the next one. */
static GstSample *
pull (const Player *player, int width)
{
  gint64 deadline_us = g_get_monotonic_time () + PATIENCE / GST_USECOND;

  for (;;) {
    GstSample *sample = try_pull (player, PATIENCE);
    int got = 0;

    fail_unless (sample && g_get_monotonic_time () < deadline_us, "no picture came");
    gst_structure_get_int (gst_caps_get_structure (gst_sample_get_caps (sample), 0), "width", &got);
    if (width == 0 || got == width)
      return sample;
    gst_sample_unref (sample);
  }
}

static void
stop (const Player *player)
{
  GstMessage *error = gst_bus_pop_filtered (GST_ELEMENT_BUS (player->pipeline), GST_MESSAGE_ERROR);

  fail_if (error, "%s", gst_structure_to_string (gst_message_get_structure (error)));
  gst_element_set_state (player->pipeline, GST_STATE_NULL);
  gst_object_unref (player->sink);
  gst_object_unref (player->pipeline);
}

static void
expect_first_buffer_exact (const char *source, const char *io_mode)
{
  g_autofree char *properties = g_strconcat ("num-buffers=1 io-mode=", io_mode, NULL);
  Player player;
  GstSample *sample;

  guest_plug (source);
  player = play (properties);
  sample = pull (&player, 0);
  stop (&player);
  expect_exact (sample, source);
}

/* In no table, and of no formula. */
#define OFF_TABLE                                                                                  \
  "mode=33.1 704 712 810 890 420 431 434 463 -hsync +vsync,pattern=desktop,delay=0.4"

static const char *const narrow_bus_sources[] = {
  OFF_TABLE,
  "mode=720x480i60,sync=green,pattern=card-still",
  "mode=1920x1080i60,sync=trilevel,pattern=card-still",
};

GST_START_TEST (test_first_buffer)
{
  expect_first_buffer_exact (narrow_bus_sources[__i__], "auto");
}
GST_END_TEST

static const char *const wide_bus_sources[] = {
  "mode=1600x1200p75,pattern=desktop,delay=0.3",
  "mode=33.1 704 712 809 890 420 431 434 463 -hsync +vsync,pattern=desktop", /* An odd start. */
};

GST_START_TEST (test_first_buffer_on_the_48_bit_bus)
{
  expect_first_buffer_exact (wide_bus_sources[__i__], "dmabuf");
}
GST_END_TEST

static const char *const fms9874a_sources[] = {
  "mode=640x480p85,sync=composite,pattern=desktop,delay=0.3",
  "mode=720x576i50,sync=composite,pattern=card-still",
  "mode=640x480p85,sync=green,pattern=desktop,delay=0.7",
};

GST_START_TEST (test_first_buffer_with_composite_sync)
{
  expect_first_buffer_exact (fms9874a_sources[__i__], "mmap");
}
GST_END_TEST

GST_START_TEST (test_afe_ctl_check)
{
  g_autofree char *report = NULL;

  guest_plug ("mode=640x480p85,pattern=card-still");
  report = guest_run ("afe-ctl check --json --board \"$AFE_BOARD\"");
  if (strstr (report, "\"limited\"") || strstr (report, "\"fail\""))
    ck_abort_msg ("%.3000s", report);
  fail_unless (strstr (report, "\"data-bits\"") != NULL);
}
GST_END_TEST

GST_START_TEST (test_a_change_of_mode_and_a_pulled_cable)
{
  static const char before[] = "mode=640x400p85,pattern=desktop";
  static const char after[] = "mode=720x400p85,pattern=card-still,delay=0.6";
  GstSample *opening, *changed, *returned, *late;
  Player player;

  guest_plug (before);
  player = play ("no-signal=wait");
  opening = pull (&player, 0);
  guest_plug (after);
  changed = pull (&player, 720);
  guest_plug ("none");
  while ((late = try_pull (&player, 100 * GST_MSECOND)))
    gst_sample_unref (late);
  guest_plug (after);
  returned = pull (&player, 0);
  stop (&player);

  expect_exact (opening, before);
  expect_exact (changed, after);
  expect_exact (returned, after);
}
GST_END_TEST

GST_START_TEST (test_unbinding_ends_the_stream_and_spares_its_buffers)
{
  g_autoptr (GstMessage) message = NULL;
  g_autoptr (GError) error = NULL;
  GstSample *held;
  Player player;

  guest_plug (OFF_TABLE);
  player = play ("");
  held = pull (&player, 0);
  guest_bind (FALSE);
  message =
      gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (player.pipeline), PATIENCE, GST_MESSAGE_ERROR);
  fail_unless (message != NULL, "the element did not notice");
  gst_message_parse_error (message, &error, NULL);
  fail_unless (error->domain == GST_RESOURCE_ERROR && strstr (error->message, GRABBER), "%s",
               error->message);
  /* GstBaseSrc adds an error of its own. */
  gst_bus_set_flushing (GST_ELEMENT_BUS (player.pipeline), TRUE);
  stop (&player);
  expect_exact (held, OFF_TABLE);
  guest_bind (TRUE);
}
GST_END_TEST

static Suite *
pictures_suite (void)
{
  Suite *suite = suite_create ("pictures");
  TCase *narrow = guest_add_tcase (suite, "x980xx-24");
  TCase *wide = guest_add_tcase (suite, "x980xx-48");
  TCase *fms9874a = guest_add_tcase (suite, "fms9874a");

  gst_object_unref (gst_plugin_load_by_name ("afe"));
  gst_object_unref (gst_plugin_load_by_name ("app"));
  guest_preload ();
  tcase_add_test (narrow, test_afe_ctl_check);
  tcase_add_loop_test (narrow, test_first_buffer, 0, G_N_ELEMENTS (narrow_bus_sources));
  tcase_add_test (narrow, test_a_change_of_mode_and_a_pulled_cable);
  tcase_add_test (narrow, test_unbinding_ends_the_stream_and_spares_its_buffers);
  tcase_add_loop_test (wide, test_first_buffer_on_the_48_bit_bus, 0,
                       G_N_ELEMENTS (wide_bus_sources));
  tcase_add_test (fms9874a, test_afe_ctl_check);
  tcase_add_loop_test (fms9874a, test_first_buffer_with_composite_sync, 0,
                       G_N_ELEMENTS (fms9874a_sources));
  return suite;
}

GST_CHECK_MAIN (pictures);
