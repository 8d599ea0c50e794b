/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Whose memory a buffer has, and how long it lasts. */

#include <gst/allocators/allocators.h>
#include <sys/mman.h>
#include <unistd.h>

#include "../tools/process.h"
#include "fixture.h"

/* A downstream pool of descriptors, with lines longer than the picture's. */
typedef GstBufferPool FdPool;
typedef GstBufferPoolClass FdPoolClass;

GType fd_pool_get_type (void);
G_DEFINE_TYPE (FdPool, fd_pool, GST_TYPE_BUFFER_POOL)

#define POOL_STRIDE 4096

static GstFlowReturn
fd_pool_alloc_buffer (GstBufferPool *pool, GstBuffer **buffer, GstBufferPoolAcquireParams *params)
{
  g_autoptr (GstAllocator) allocator = gst_dmabuf_allocator_new ();
  g_autoptr (GstStructure) config = gst_buffer_pool_get_config (pool);
  int fd = memfd_create ("downstream", MFD_CLOEXEC);
  GstVideoInfo info;
  GstCaps *caps;

  gst_buffer_pool_config_get_params (config, &caps, NULL, NULL, NULL);
  gst_video_info_from_caps (&info, caps);
  info.stride[0] = POOL_STRIDE;
  info.size = (gsize) POOL_STRIDE * info.height;
  fail_unless (ftruncate (fd, (off_t) info.size) == 0);
  *buffer = gst_buffer_new ();
  gst_buffer_append_memory (*buffer, gst_dmabuf_allocator_alloc (allocator, fd, info.size));
  gst_buffer_add_video_meta_full (*buffer, 0, GST_VIDEO_INFO_FORMAT (&info), info.width,
                                  info.height, 1, info.offset, info.stride);
  return GST_FLOW_OK;
}

static void
fd_pool_class_init (FdPoolClass *klass)
{
  klass->alloc_buffer = fd_pool_alloc_buffer;
}

static void
fd_pool_init (FdPool *pool)
{
}

static Fixture *
play (const char *options, const char *properties, gboolean reads_meta)
{
  Fixture *fixture = fixture_new (options, properties);

  fixture->reads_meta = reads_meta;
  fixture->offered_pool = gst_object_ref_sink (g_object_new (fd_pool_get_type (), NULL));
  fixture_plug (fixture, 1, "mode=640x480p60");
  fail_unless (fixture_try_play (fixture));
  return fixture;
}

/* A copy lies in no memfd. */
static gboolean
is_zero_copy (Fixture *fixture)
{
  return is_mapped_from (fixture->last, "/memfd:");
}

static const struct {
  const char *options, *properties;
  gboolean reads_meta, zero_copy, dmabuf;
} routes[] = {
  { NULL, NULL, FALSE, TRUE, TRUE },
  { NULL, "io-mode=mmap", FALSE, TRUE, FALSE },
  { NULL, "io-mode=dmabuf", FALSE, TRUE, TRUE },
  { "expbuf=false", NULL, FALSE, TRUE, FALSE },
  { "planes=multi,data-offset=128", NULL, FALSE, TRUE, TRUE },
  { "stride-pad=64,stride-wishes=false", NULL, TRUE, TRUE, TRUE },
  { "stride-pad=64,stride-wishes=false", NULL, FALSE, FALSE, FALSE },
  { "width-align=256", "io-mode=mmap", TRUE, TRUE, FALSE },
  { "width-align=256", "io-mode=mmap", FALSE, FALSE, FALSE },
  { NULL, "auto-adjust=phase+track", TRUE, TRUE, TRUE },
};

GST_START_TEST (test_copies_only_what_downstream_cannot_read)
{
  g_autoptr (Fixture) fixture =
      play (routes[__i__].options, routes[__i__].properties, routes[__i__].reads_meta);

  for (guint i = 0; i < 8; i++) {
    fixture_pull_exact (fixture, 0);
    fail_unless_equals_int (is_zero_copy (fixture), routes[__i__].zero_copy);
    fail_unless_equals_int (gst_is_dmabuf_memory (gst_buffer_peek_memory (fixture->last, 0)),
                            routes[__i__].dmabuf);
  }
}
GST_END_TEST;

GST_START_TEST (test_buffers_are_used_again)
{
  g_autoptr (Fixture) fixture =
      play (routes[__i__].options, routes[__i__].properties, routes[__i__].reads_meta);
  GQuark seen = g_quark_from_static_string ("seen");
  guint new_ones = 0;

  fixture->judges = FALSE;
  for (guint i = 0; i < 50; i++) {
    fixture_pull (fixture, 1);
    new_ones += !gst_mini_object_get_qdata (GST_MINI_OBJECT (fixture->last), seen);
    gst_mini_object_set_qdata (GST_MINI_OBJECT (fixture->last), seen, fixture, NULL);
  }
  fail_unless (new_ones <= 6, "%u buffers were made", new_ones);
}
GST_END_TEST;

GST_START_TEST (test_import)
{
  g_autoptr (Fixture) fixture = play (__i__ ? "planes=multi" : NULL, "io-mode=dmabuf-import", TRUE);

  for (guint i = 0; i < 2; i++) {
    fixture_pull (fixture, 10);
    fail_unless (is_mapped_from (fixture->last, "/memfd:downstream"));
    fail_unless_equals_int (gst_buffer_get_video_meta (fixture->last)->stride[0], POOL_STRIDE);
    fixture_assert_exact_since (fixture, 0, 0);
    gst_object_replace ((GstObject **) &fixture->offered_pool, NULL);
    fixture->offered_pool = gst_object_ref_sink (g_object_new (fd_pool_get_type (), NULL));
    fixture_plug (fixture, 1, "mode=800x600p60");
  }
}
GST_END_TEST;

GST_START_TEST (test_import_into_the_same_pool_after_a_change)
{
  g_autoptr (Fixture) fixture = play (NULL, "io-mode=dmabuf-import", TRUE);

  fixture_pull (fixture, 3);
  fixture_plug (fixture, 1, "mode=800x600p60");
  fail_unless_equals_int (fixture_pull (fixture, 8)->width, 800);
  fixture_assert_exact_since (fixture, 0, 0);
  fail_unless (is_mapped_from (fixture->last, "/memfd:downstream"));
}
GST_END_TEST;

GST_START_TEST (test_io_mode_that_cannot_be_had)
{
  static const char *const cases[][3] = {
    { "expbuf=false", "io-mode=dmabuf", "cannot export" },
    { "dmabuf-import=false", "io-mode=dmabuf-import", "cannot import" },
    { NULL, "io-mode=dmabuf-import", "no pool" },
  };
  g_autoptr (Fixture) fixture = play (cases[__i__][0], cases[__i__][1], TRUE);

  if (!cases[__i__][0])
    gst_clear_object (&fixture->offered_pool);
  fail_if (fixture_try_pull (fixture, 1, AFE_SECOND));
  assert_messages (fixture, ERROR, cases[__i__][2], 1);
  assert_messages (fixture, ERROR, "Set io-mode", 1);
}
GST_END_TEST;

static const char *const keepers[][2] = {
  { NULL, NULL },
  { NULL, "io-mode=mmap" },
  { NULL, "io-mode=dmabuf-import" },
  { "create-bufs=false", NULL },
  { "max-buffers=2", NULL },
  { "orphans=false", NULL },
};

GST_START_TEST (test_held_buffers_neither_stall_nor_change)
{
  g_autoptr (Fixture) fixture = play (keepers[__i__][0], keepers[__i__][1], TRUE);

  fixture_hold (fixture);
  fixture_pull (fixture, 24);
  assert_messages (fixture, QOS, "", 0);
  fixture_stop (fixture);
  for (guint i = 0; i < fixture->held->len; i++) {
    g_autofree guint8 *picture = afe_sim_get_picture (
        fixture->sim, 1, fixture->base_ns + (gint64) fixture_shot (fixture, i)->pts);

    fail_unless_equals_int (judge_picture (fixture->held->pdata[i], &fixture->info, picture), 0);
  }
}
GST_END_TEST;

GST_START_TEST (test_copying_ends_when_buffers_come_back)
{
  g_autoptr (Fixture) fixture = play (NULL, NULL, FALSE);

  fixture_hold (fixture);
  fixture_pull (fixture, 10);
  fail_unless (is_zero_copy (fixture));
  fixture_pull (fixture, 20);
  fail_if (is_zero_copy (fixture));
  g_clear_pointer (&fixture->held, g_ptr_array_unref);
  fixture_pull (fixture, 2);
  fail_unless (is_zero_copy (fixture));
}
GST_END_TEST;

/* Does what an in-place element does, before the push returns. */
static GstPadProbeReturn
paint_white (GstPad *pad, GstPadProbeInfo *info, gpointer n_copies)
{
  GstMemory *memory = gst_buffer_peek_memory (info->data, 0);

  fail_unless (gst_buffer_is_writable (info->data));
  fail_unless (gst_buffer_memset (info->data, 0, 0xff, G_MAXSIZE) > 0);
  *(guint *) n_copies += gst_buffer_peek_memory (info->data, 0) != memory;
  return GST_PAD_PROBE_OK;
}

/* A prompt leaves the edges unproven, so its frames are read after the push. The card does not. */
GST_START_TEST (test_drawing_downstream_does_not_mislead_the_adjustment)
{
  gboolean unproven = __i__ % 2;
  g_autoptr (Fixture) fixture = fixture_new (NULL, __i__ / 2 ? "io-mode=mmap" : NULL);
  const char *evidence, *modeline;
  guint n_copies = 0;

  fixture->reads_meta = TRUE;
  fixture->judges = FALSE;
  fixture_plug (fixture, 1, unproven ? "mode=640x480p60,pattern=prompt" : VGA_STILL);
  fail_unless (fixture_try_play (fixture));
  fixture_pull (fixture, 10);
  fail_unless (is_zero_copy (fixture));
  evidence = fixture_status_text (fixture, "evidence");
  modeline = fixture_status_text (fixture, "modeline");
  fixture_forget (fixture);

  gst_pad_add_probe (fixture->src->srcpads->data, GST_PAD_PROBE_TYPE_BUFFER, paint_white, &n_copies,
                     NULL);
  fixture_pull (fixture, 20);
  fail_unless_equals_int (judge_sample (fixture->last, &fixture->info, 1, 639, 479), 255);
  assert_messages (fixture, ELEMENT, "afe-status", 0);
  assert_status (fixture, "evidence", evidence);
  assert_status (fixture, "modeline", modeline);
  fail_unless_equals_int (n_copies, unproven ? 20 : 0);
  fixture_stop (fixture);
}
GST_END_TEST;

/* The frames have a margin until the card proves the edges. Their place in the buffer changes. */
GST_START_TEST (test_a_margin_is_copied_away_only_without_the_meta)
{
  gboolean reads_meta = __i__;
  g_autoptr (Fixture) fixture = fixture_new (NULL, NULL);

  fixture->reads_meta = reads_meta;
  fixture_plug (fixture, 1, "mode=640x480p60,pattern=prompt");
  fail_unless (fixture_try_play (fixture));
  fixture_pull (fixture, 5);
  fail_unless_equals_int (is_zero_copy (fixture), reads_meta);
  fail_unless_equals_int (
      gst_buffer_get_video_meta (fixture->last)->stride[0] > fixture->info.stride[0], reads_meta);
  fixture_assert_exact_since (fixture, 0, 0);

  fixture_plug (fixture, 1, VGA_STILL);
  fixture_pull (fixture, 30);
  fixture_pull_exact (fixture, 0);
  fail_unless (is_zero_copy (fixture));
  fail_if (GST_MEMORY_IS_READONLY (gst_buffer_peek_memory (fixture->last, 0)));
  fail_unless_equals_int (fixture->n_caps, 1);
}
GST_END_TEST;

/* A worker thread of the pipeline may hold the last reference. */
static void
say_farewell (gpointer queue)
{
  g_async_queue_push (queue, queue);
  g_async_queue_unref (queue);
}

GST_START_TEST (test_a_buffer_outlives_the_element)
{
  g_autoptr (GstElement) pipeline = gst_pipeline_new (NULL);
  GstElement *src = fixture_new_element (NULL), *sink = gst_element_factory_make ("fakesink", NULL);
  g_autoptr (GstSample) sample = NULL;
  g_autoptr (GstMessage) end = NULL;
  g_autoptr (GAsyncQueue) gone = g_async_queue_new ();
  GstVideoInfo info;

  gst_util_set_object_arg (G_OBJECT (src), "io-mode", __i__ ? "mmap" : "dmabuf");
  g_object_set (src, "num-buffers", 1, "sim-board", "clock=virtual", "sim-input1",
                "mode=640x480p60,pattern=white", NULL);
  gst_bin_add_many (GST_BIN (pipeline), src, sink, NULL);
  fail_unless (gst_element_link (src, sink));
  gst_element_set_state (pipeline, GST_STATE_PLAYING);
  end = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (pipeline), GST_CLOCK_TIME_NONE,
                                    GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  g_object_get (sink, "last-sample", &sample, NULL);
  gst_element_set_state (pipeline, GST_STATE_NULL);
  g_object_set_data_full (G_OBJECT (src), "farewell", g_async_queue_ref (gone), say_farewell);
  gst_clear_message (&end);
  gst_clear_object (&pipeline);

  g_async_queue_pop (gone);
  gst_video_info_from_caps (&info, gst_sample_get_caps (sample));
  fail_unless_equals_int (judge_sample (gst_sample_get_buffer (sample), &info, 1, 639, 479), 255);
}
GST_END_TEST;

static Suite *
buffers_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("buffers", &tcase);

  tcase_add_loop_test (tcase, test_copies_only_what_downstream_cannot_read, 0,
                       G_N_ELEMENTS (routes));
  tcase_add_loop_test (tcase, test_buffers_are_used_again, 0, G_N_ELEMENTS (routes));
  tcase_add_loop_test (tcase, test_import, 0, 2);
  tcase_add_test (tcase, test_import_into_the_same_pool_after_a_change);
  tcase_add_loop_test (tcase, test_io_mode_that_cannot_be_had, 0, 3);
  tcase_add_loop_test (tcase, test_held_buffers_neither_stall_nor_change, 0,
                       G_N_ELEMENTS (keepers));
  tcase_add_test (tcase, test_copying_ends_when_buffers_come_back);
  tcase_add_loop_test (tcase, test_drawing_downstream_does_not_mislead_the_adjustment, 0, 4);
  tcase_add_loop_test (tcase, test_a_margin_is_copied_away_only_without_the_meta, 0, 2);
  tcase_add_loop_test (tcase, test_a_buffer_outlives_the_element, 0, 2);
  return suite;
}

GST_CHECK_MAIN (buffers);
