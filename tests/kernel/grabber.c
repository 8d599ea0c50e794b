/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The grabber code against vivid and videobuf2. */

#include <math.h>

#include "grabber/queue.h"
#include "grabber/timings.h"
#include "guest.h"
#include "mode/table.h"

#define PATIENCE_NS (20 * AFE_SECOND)
#define MUST(call) must (call, #call)

static AfePort *port;
static GError *error;

static void
must (gboolean done, const char *call)
{
  fail_unless (done, "%s: %s", call, error ? error->message : "no error");
}

static void
set_up (void)
{
  port = afe_port_new_linux (NULL);
}

static void
tear_down (void)
{
  afe_port_unref (port);
}

static AfeGrabber *
open_grabber (GuestNode node)
{
  AfeGrabber *grabber =
      afe_grabber_open (port, &(AfeGrabberOptions){ guest_video_path (node) }, &error);

  MUST (grabber && grabber->has_timings && grabber->has_events);
  guest_select_item (node, "test_pattern", "100% Red");
  guest_select_item (node, "osd_text_mode", "None");
  return grabber;
}

static AfeBufferFormat
follow (AfeGrabber *grabber, const char *name, guint format_index)
{
  AfeLayout asked = { grabber->formats->pdata[format_index] };
  AfeBufferFormat format;
  AfeGrabberWindow window;
  AfeMode mode;
  AfeSync sync;

  MUST (afe_mode_lookup (name, NULL, &mode, &error));
  MUST (afe_grabber_measure (grabber, &sync, &error) == AFE_MEASURED);
  fail_unless (fabs (sync.line_rate_hz / afe_mode_line_rate_hz (&mode) - 1) < 0.002);
  fail_unless (sync.lines == mode.v_total && sync.interlaced == mode.interlaced);
  MUST (afe_grabber_set_standard (grabber, &mode, &window, &error));
  asked.width = window.width;
  asked.height = window.height;
  MUST (afe_grabber_set_format (
      grabber, &asked, mode.interlaced ? AFE_FIELDS_TOP_FIRST : AFE_FIELDS_NONE, &format, &error));
  fail_unless_equals_int (format.layout.width, mode.width);
  return format;
}

static AfeQueue *
start (AfeGrabber *grabber, const AfeBufferFormat *format, const AfeImport *imports, guint count)
{
  AfeQueue *queue = afe_queue_start (grabber, format, imports, count, &error);

  MUST (queue != NULL);
  return queue;
}

static AfeRawFrame
take (AfeGrabber *grabber, AfeQueue *queue)
{
  gint64 deadline_ns = afe_port_now (port) + PATIENCE_NS;
  AfeRawFrame frame = { 0 };
  AfeReady ready;

  while (!frame.slot && afe_port_now (port) < deadline_ns) {
    MUST (afe_queue_refill (queue, afe_port_now (port), &error));
    MUST (afe_grabber_wait (grabber, TRUE, deadline_ns, &ready, &error));
    MUST (afe_queue_dequeue (queue, &frame, &error));
  }
  fail_unless (frame.slot && !frame.damaged && frame.stamp_ns > 0);
  return frame;
}

/* Of the last pixel, so that stride and offset count. Red has a luma of 60 to 90. */
static void
expect_red (const AfeRawFrame *frame)
{
  const AfeLayout *layout = &frame->layout;
  const AfeFormat *format = layout->format;
  AfeLayout last = afe_layout_crop (layout, layout->width - 1, layout->height - 1, 1, 1);
  const guint8 *pixel = frame->slot->data + last.offset[0];
  guint green = pixel[format->bytes[1]];

  fail_unless (format->ypbpr
                   ? green >= 50 && green <= 90
                   : pixel[format->bytes[0]] >= 235 && green <= 16 && pixel[format->bytes[2]] <= 16,
               "%s is not red", format->name);
}

GST_START_TEST (test_every_format)
{
  g_autoptr (AfeGrabber) grabber = open_grabber (__i__);

  guest_plug (__i__, "640x480p59");
  fail_unless (grabber->formats->len >= 15);
  for (guint i = 0; i < grabber->formats->len; i++) {
    AfeBufferFormat format = follow (grabber, "640x480p60", i);
    g_autoptr (AfeQueue) queue = start (grabber, &format, NULL, 0);
    AfeRawFrame frame = take (grabber, queue);

    expect_red (&frame);
  }
}
GST_END_TEST

GST_START_TEST (test_growth_and_a_change_while_frames_are_held)
{
  g_autoptr (AfeGrabber) grabber = open_grabber (__i__);
  g_autoptr (AfeQueue) queue = NULL;
  AfeBufferFormat format;
  AfeRawFrame held, field;
  AfeReady ready;

  guest_plug (__i__, "640x480p59");
  format = follow (grabber, "640x480p60", 0);
  queue = start (grabber, &format, NULL, 0);
  for (guint i = 0; i < 6; i++) {
    held = take (grabber, queue);
    fail_unless (afe_queue_can_spare (queue));
  }
  afe_slot_ref (held.slot);
  g_clear_pointer (&queue, afe_queue_free);

  /* vivid names it by its frame rate. */
  guest_plug (__i__, "1920x1080i30");
  MUST (afe_grabber_wait (grabber, FALSE, afe_port_now (port) + PATIENCE_NS, &ready, &error));
  fail_unless_equals_int (ready, AFE_READY_SOURCE_CHANGE);
  format = follow (grabber, "1920x1080i60", 0);
  fail_unless (format.fields == AFE_FIELDS_ALTERNATE && format.layout.height == 540);
  queue = start (grabber, &format, NULL, 0);
  field = take (grabber, queue);
  expect_red (&field);
  expect_red (&held);
  afe_slot_unref (held.slot);
}
GST_END_TEST

GST_START_TEST (test_import_from_the_other_node)
{
  g_autoptr (AfeGrabber) exporter = open_grabber (!__i__);
  g_autoptr (AfeGrabber) grabber = open_grabber (__i__);
  g_autoptr (AfeQueue) queue = NULL;
  AfeBufferFormat format;
  AfeImport imports[3];
  AfeRawFrame frame;

  guest_plug (!__i__, "800x600p60");
  format = follow (exporter, "800x600p60", 0);
  queue = start (exporter, &format, NULL, 0);
  for (guint i = 0; i < G_N_ELEMENTS (imports); i++) {
    AfeSlot *slot = afe_slot_ref (take (exporter, queue).slot);

    MUST (afe_queue_export (queue, slot, &error));
    memset (slot->data, 0, slot->size);
    imports[i] = (AfeImport){ slot->dmabuf_fd, slot->size, slot, (GDestroyNotify) afe_slot_unref };
  }
  g_clear_pointer (&queue, afe_queue_free);

  guest_plug (__i__, "640x480p59");
  format = follow (grabber, "640x480p60", 0);
  queue = start (grabber, &format, imports, G_N_ELEMENTS (imports));
  frame = take (grabber, queue);
  afe_slot_begin_read (frame.slot);
  expect_red (&frame);
  afe_slot_end_read (frame.slot);
}
GST_END_TEST

static Suite *
grabber_suite (void)
{
  Suite *suite = suite_create ("kernel-grabber");
  TCase *tcase = guest_add_tcase (suite, "vivid");

  tcase_add_checked_fixture (tcase, set_up, tear_down);
  tcase_add_loop_test (tcase, test_every_format, 0, GUEST_N_NODES);
  tcase_add_loop_test (tcase, test_growth_and_a_change_while_frames_are_held, 0, GUEST_N_NODES);
  tcase_add_loop_test (tcase, test_import_from_the_other_node, 0, GUEST_N_NODES);
  return suite;
}

GST_CHECK_MAIN (grabber)
