/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The plugin's buffers on videobuf2: formats, io-modes, layouts and lifetimes. */

#include <gst/allocators/allocators.h>
#include <linux/videodev2.h>

#include "../tools/process.h"
#include "exporter.h"
#include "player.h"

#define PADDING 128

typedef enum {
  IO_MMAP,
  IO_DMABUF,
  IO_IMPORT,
  N_IO_MODES,
} IoMode;

static const char *const io_modes[] = { "mmap", "dmabuf", "dmabuf-import" };

/* Loop tests go through each io-mode on each node. */
#define N_WAYS (N_IO_MODES * GUEST_N_NODES)
#define NODE_OF(way) ((way) % GUEST_N_NODES)
#define IO_MODE_OF(way) ((way) / GUEST_N_NODES)

static Player *
new_player (int way, const char *rest)
{
  Player *player = player_new (NODE_OF (way), "io-mode=%s %s", io_modes[IO_MODE_OF (way)], rest);

  player->reads_meta = TRUE;
  if (IO_MODE_OF (way) == IO_IMPORT)
    player->offered_pool = exporter_new (!NODE_OF (way), PADDING);
  return player;
}

/* Whether the kernel's memory is behind @sample, so that nothing has been copied. */
static gboolean
is_device_memory (GstSample *sample)
{
  GstBuffer *buffer = gst_sample_get_buffer (sample);

  return is_mapped_from (buffer, "/dev/video") || is_mapped_from (buffer, "/dmabuf");
}

static void
assert_not_copied (Player *player, int way)
{
  g_autoptr (GstSample) sample = player_pull (player);
  GstBuffer *buffer = gst_sample_get_buffer (sample);

  fail_unless (is_device_memory (sample));
  fail_unless_equals_int (gst_is_dmabuf_memory (gst_buffer_peek_memory (buffer, 0)),
                          IO_MODE_OF (way) != IO_MMAP);
  if (IO_MODE_OF (way) == IO_IMPORT) {
    GstVideoInfo plain;

    fail_unless (exporter_owns (player->offered_pool, buffer));
    fail_unless (gst_video_info_from_caps (&plain, gst_sample_get_caps (sample)));
    fail_unless_equals_int (gst_buffer_get_video_meta (buffer)->stride[0],
                            plain.stride[0] + PADDING);
  }
}

/* Downstream asks for one after the other. */
GST_START_TEST (test_each_format_comes_without_a_copy)
{
  static const char *const rgb[] = { "RGB", "BGR", "BGRx", "RGBx", "xRGB", "xBGR", NULL };
  static const char *const yuv[] = { "YUY2", "UYVY", "NV16", NULL };

  for (int ypbpr = FALSE; ypbpr <= TRUE; ypbpr++) {
    g_autoptr (Player) player =
        new_player (__i__, ypbpr ? "auto-adjust=0 color-space=ypbpr ! capsfilter name=filter"
                                 : "auto-adjust=0 ! capsfilter name=filter");
    g_autoptr (GstElement) filter = gst_bin_get_by_name (GST_BIN (player->pipeline), "filter");

    player_play (player);
    for (const char *const *format = ypbpr ? yuv : rgb; *format; format++) {
      g_autofree char *field = g_strconcat ("format=", *format, NULL);
      g_autofree char *caps = g_strconcat ("video/x-raw,", field, NULL);

      gst_util_set_object_arg (G_OBJECT (filter), "caps", caps);
      player_await_caps (player, field);
      assert_not_copied (player, __i__);
    }
    assert_messages (player, WARNING, "", 0);
  }
}
GST_END_TEST

/* vivid packs 1366 RGB pixels into 4098 bytes, where GStreamer expects 4100. */
GST_START_TEST (test_an_odd_stride_is_copied_only_for_a_sink_without_meta)
{
  g_autoptr (Player) player = player_new (NODE_OF (__i__), "auto-adjust=0");
  g_autoptr (GstSample) sample = NULL;

  player->reads_meta = __i__ / GUEST_N_NODES;
  guest_plug (NODE_OF (__i__), "1366x768p59");
  player_play (player);
  sample = player_pull (player);
  fail_unless_equals_int (is_device_memory (sample), player->reads_meta);
  fail_unless_equals_int (gst_buffer_get_video_meta (gst_sample_get_buffer (sample))->stride[0],
                          player->reads_meta ? 4098 : 4100);
}
GST_END_TEST

/* vivid gives YUY2 a data_offset only if none of its nodes is single-planar. */
static void
make_all_multi_planar (void)
{
  guest_reload_vivid ("multiplanar=2,2,2");
}

static void
restore_vivid (void)
{
  guest_reload_vivid ("");
}

GST_START_TEST (test_a_data_offset_needs_neither_meta_nor_copy)
{
  g_autoptr (Player) player =
      player_new (GUEST_MULTI_PLANAR, "io-mode=%s color-space=ypbpr ! video/x-raw,format=YUY2",
                  io_modes[__i__]);
  g_autoptr (GstSample) sample = NULL;
  gsize offset;

  player_play (player);
  sample = player_pull (player);
  fail_unless (is_device_memory (sample));
  fail_unless_equals_int (gst_buffer_get_sizes (gst_sample_get_buffer (sample), &offset, NULL),
                          640 * 480 * 2);
  fail_unless_equals_int (offset, 128);
}
GST_END_TEST

GST_START_TEST (test_a_data_offset_in_an_imported_buffer)
{
  g_autoptr (Player) player = player_new (
      GUEST_MULTI_PLANAR, "io-mode=dmabuf-import color-space=ypbpr ! video/x-raw,format=YUY2");
  g_autoptr (GstSample) sample = NULL;

  player->reads_meta = TRUE;
  player->offered_pool = exporter_new (GUEST_SINGLE_PLANAR, 0);
  player_play (player);
  sample = player_pull (player);
  fail_unless (exporter_owns (player->offered_pool, gst_sample_get_buffer (sample)));
}
GST_END_TEST

GST_START_TEST (test_alternate_fields_are_woven)
{
  g_autoptr (Player) player = new_player (__i__, "auto-adjust=0 color-space=ypbpr");
  g_autoptr (GstSample) progressive = NULL, woven = NULL;

  player->any_picture = TRUE;
  guest_select_item (NODE_OF (__i__), "test_pattern", "Alternating Hor");
  player_play (player);
  progressive = player_pull (player);
  guest_plug (NODE_OF (__i__), "1920x1080i30");
  player_await_caps (player, "height=1080,framerate=30/1,interlace-mode=interleaved,"
                             "field-order=top-field-first,colorimetry=bt709");
  woven = player_pull (player);
  fail_unless (GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (woven), GST_VIDEO_BUFFER_FLAG_TFF));
  fail_if (bars_color_at (progressive, 0, 0) == bars_color_at (progressive, 0, 1));
  for (int y = 0; y < 1080; y += 83)
    fail_unless_equals_int (bars_color_at (woven, 1919, y), bars_color_at (progressive, 0, y % 2));
  assert_messages (player, QOS, "", 0);
}
GST_END_TEST

/* More are held than the queue can grow to. The pattern changes, so a buffer that the driver wrote
 * to again would lose its bars. */
GST_START_TEST (test_held_buffers_outlive_the_mode_and_the_element)
{
  g_autoptr (GPtrArray) held = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_sample_unref);
  GuestNode node = NODE_OF (__i__);
  Player *player = new_player (__i__, "auto-adjust=0");

  player->any_picture = TRUE;
  player_play (player);
  for (guint i = 0; i < VIDEO_MAX_FRAME + 1; i++)
    g_ptr_array_add (held, player_pull (player));
  fail_unless (is_device_memory (held->pdata[0]));
  fail_if (is_device_memory (held->pdata[held->len - 1]));
  guest_select_item (node, "test_pattern", "100% Blue");
  player_skip (player, 5);
  assert_messages (player, QOS, "", 0);

  guest_plug (node, "800x600p60");
  guest_select_item (node, "test_pattern", "100% Colorbar");
  player_await_caps (player, "width=800");
  g_ptr_array_add (held, player_pull (player));
  fail_unless (is_device_memory (held->pdata[held->len - 1]));
  player_free (player);

  guest_select_item (node, "test_pattern", "100% Blue");
  player = new_player (__i__, "auto-adjust=0");
  player->any_picture = TRUE;
  player_play (player);
  player_skip (player, 5);
  player_free (player);
  for (guint i = 0; i < held->len; i++)
    fail_unless (bars_are_shown (held->pdata[i]), "Buffer %u has changed", i);
}
GST_END_TEST

/* A pool takes no new caps while one of its buffers is out. */
GST_START_TEST (test_import_waits_for_a_pool_that_is_in_use)
{
  int way = IO_IMPORT * GUEST_N_NODES + __i__;
  g_autoptr (Player) player = new_player (way, "auto-adjust=0");
  GstSample *held;

  player_play (player);
  held = player_pull (player);
  guest_plug (__i__, "1024x768p60");
  player_await_caps (player, "width=1024");
  gst_sample_unref (held);
  player_skip (player, 1);
  assert_not_copied (player, way);
}
GST_END_TEST

GST_START_TEST (test_import_needs_a_pool)
{
  g_autoptr (Player) player = player_new (GUEST_SINGLE_PLANAR, "io-mode=dmabuf-import");

  fail_unless (player_try_play (player));
  player_assert_error (player, GST_RESOURCE_ERROR_SETTINGS, "no pool");
}
GST_END_TEST

static const char *const partners[][2] = {
  { "dmabuf", "dmabuf-import" },
  { "dmabuf-import", "dmabuf" },
};

GST_START_TEST (test_dmabufs_are_shared_with_v4l2sink)
{
  g_autoptr (Player) player =
      player_new (GUEST_SINGLE_PLANAR, "io-mode=%s ! v4l2sink device=%s io-mode=%s",
                  partners[__i__][0], guest_output_path (), partners[__i__][1]);
  g_autoptr (GstSample) sample = NULL;

  player_excuse_leaks ();
  player_play (player);
  player_skip (player, 10);
  guest_select_item (GUEST_SINGLE_PLANAR, "dv_timings_signal_mode", "No Signal");
  player_await_state (player, "no-signal");
  guest_plug (GUEST_SINGLE_PLANAR, VGA_TIMINGS);
  player_skip (player, 10);
  guest_plug (GUEST_SINGLE_PLANAR, "1280x720p60");
  player_await_caps (player, "width=1280");
  player_skip (player, 10);
  sample = player_pull (player);
  fail_unless (gst_is_dmabuf_memory (gst_buffer_peek_memory (gst_sample_get_buffer (sample), 0)));
  assert_messages (player, ERROR, "", 0);
}
GST_END_TEST

static Suite *
buffers_suite (void)
{
  Suite *suite = suite_create ("kernel-buffers");
  TCase *tcase = player_add_tcase (suite, "plugin");

  tcase_add_loop_test (tcase, test_each_format_comes_without_a_copy, 0, N_WAYS);
  tcase_add_loop_test (tcase, test_an_odd_stride_is_copied_only_for_a_sink_without_meta, 0,
                       2 * GUEST_N_NODES);

  tcase_add_loop_test (tcase, test_alternate_fields_are_woven, 0, N_WAYS);
  tcase_add_loop_test (tcase, test_held_buffers_outlive_the_mode_and_the_element, 0, N_WAYS);
  tcase_add_loop_test (tcase, test_import_waits_for_a_pool_that_is_in_use, 0, GUEST_N_NODES);
  tcase_add_test (tcase, test_import_needs_a_pool);
  tcase_add_loop_test (tcase, test_dmabufs_are_shared_with_v4l2sink, 0, G_N_ELEMENTS (partners));

  tcase = player_add_tcase (suite, "data-offset");
  tcase_add_unchecked_fixture (tcase, make_all_multi_planar, restore_vivid);
  tcase_add_loop_test (tcase, test_a_data_offset_needs_neither_meta_nor_copy, IO_MMAP, IO_IMPORT);
  tcase_add_test (tcase, test_a_data_offset_in_an_imported_buffer);
  return suite;
}

GST_CHECK_MAIN (buffers)
