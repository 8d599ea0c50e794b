/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the grabber offers of its contract: formats, timings, frames and buffers. */

#include <math.h>
#include <string.h>

#include "check/steps.h"
#include "common/error.h"
#include "grabber/queue.h"

#define TRIAL_FRAMES 6
#define TRIAL_NS (1500 * AFE_MILLISECOND)

typedef struct {
  guint whole, damaged, badly_stamped;
  gboolean can_add, can_orphan, can_export, can_import, can_cache;
} Trial;

guint32
afe_check_input_status (AfeGrabber *grabber)
{
  struct v4l2_input input = { 0 };

  if (afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_G_INPUT, &input.index) < 0)
    input.index = 0;
  return afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_ENUMINPUT, &input) < 0 ? 0
                                                                                   : input.status;
}

gboolean
afe_check_offers (const AfeGrabber *grabber, gboolean ypbpr)
{
  for (guint i = 0; i < grabber->formats->len; i++) {
    if (!((const AfeFormat *) grabber->formats->pdata[i])->ypbpr == !ypbpr)
      return TRUE;
  }
  return FALSE;
}

static gboolean
check_formats (AfeCheck *check)
{
  const AfeGrabber *grabber = check->device->grabber;
  gboolean has_ypbpr = check->device->model->family->has_ypbpr,
           rgb = afe_check_offers (grabber, FALSE);
  g_autoptr (GString) names = g_string_new (NULL);
  const char *loss = "";

  for (guint i = 0; i < grabber->formats->len; i++) {
    const char *name = ((const AfeFormat *) grabber->formats->pdata[i])->name;
    guint first = 0;

    while (!g_str_equal (((const AfeFormat *) grabber->formats->pdata[first])->name, name))
      first++;
    if (first == i)
      g_string_append_printf (names, "%s%s", i ? ", " : "", name);
  }
  if (!rgb && !has_ypbpr)
    return afe_check_fail (check, AFE_STEP_FORMATS, "no-format",
                           "The driver lacks an RGB format, and this chip gives nothing else.",
                           "It offers only %s.", names->str);
  if (!rgb)
    loss = " With no RGB format, only YPbPr sources can be captured.";
  else if (has_ypbpr && !afe_check_offers (grabber, TRUE))
    loss = " With no YUV format, YPbPr sources cannot be captured.";
  afe_check_note (check, AFE_STEP_FORMATS, *loss ? AFE_VERDICT_LIMITED : AFE_VERDICT_PASS, "%s.%s",
                  names->str, loss);
  return TRUE;
}

static gboolean
check_timings (AfeCheck *check)
{
  const AfeGrabber *grabber = check->device->grabber;

  if (grabber->has_timings)
    afe_check_note (check, AFE_STEP_TIMINGS, AFE_VERDICT_PASS, "%s has DV timings.",
                    grabber->timing_device);
  else if (check->device->mode_is_forced)
    afe_check_note (check, AFE_STEP_TIMINGS, AFE_VERDICT_LIMITED,
                    "%s has no DV timings, so mode must always be set, and is taken on trust.",
                    grabber->timing_device);
  else
    return afe_check_fail (check, AFE_STEP_TIMINGS, "no-dv-timings",
                           "The driver lacks VIDIOC_QUERY_DV_TIMINGS, or has it on a subdev. Set "
                           "timing-device to that subdev, or set mode to do without. The receiver "
                           "of an SoC also needs window=raster in the board file.",
                           "%s has no DV timings, so it cannot measure the signal.",
                           grabber->device);
  return TRUE;
}

gboolean
afe_check_grabber (AfeCheck *check, const GError *failure)
{
  const AfeGrabber *grabber = check->device->grabber;
  gboolean sound;

  if (failure)
    return afe_check_fail_with (check, AFE_STEP_GRABBER,
                                failure->code == AFE_ERROR_UNSUPPORTED ? "no-format" : "no-grabber",
                                failure);
  afe_check_note (check, AFE_STEP_GRABBER, AFE_VERDICT_PASS, "%s is '%s', %s-planar.",
                  grabber->device, grabber->card,
                  afe_grabber_is_multi_planar (grabber) ? "multi" : "single");
  sound = check_formats (check);
  sound &= check_timings (check);
  if (grabber->has_events)
    afe_check_note (check, AFE_STEP_EVENTS, AFE_VERDICT_PASS, "It has the source change event.");
  else
    afe_check_note (check, AFE_STEP_EVENTS, AFE_VERDICT_LIMITED,
                    "It has no source change event, so changes are noticed later.");
  return sound;
}

/* Asking for no buffers changes nothing, and tells what the queue can do. */
static void
ask_about_buffers (AfeGrabber *grabber, Trial *trial)
{
  struct v4l2_requestbuffers imported = { .type = grabber->type, .memory = V4L2_MEMORY_DMABUF };
  struct v4l2_requestbuffers mapped = { .type = grabber->type, .memory = V4L2_MEMORY_MMAP };
  struct v4l2_create_buffers added = { .memory = V4L2_MEMORY_MMAP, .format.type = grabber->type };

  trial->can_import = afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_REQBUFS, &imported) == 0;
  trial->can_orphan = afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_REQBUFS, &mapped) == 0 &&
                      (mapped.capabilities & V4L2_BUF_CAP_SUPPORTS_ORPHANED_BUFS);
  trial->can_cache = (mapped.capabilities & V4L2_BUF_CAP_SUPPORTS_MMAP_CACHE_HINTS) != 0;
  trial->can_add = afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_CREATE_BUFS, &added) == 0;
}

/* The queue is looked at once more after the deadline, in case this program was slow. */
gboolean
afe_check_take_frame (AfeGrabber *grabber, AfeQueue *queue, gint64 deadline_ns, AfeRawFrame *frame,
                      GError **error)
{
  gint64 now_ns;
  AfeReady ready;

  do {
    now_ns = afe_port_now (grabber->port);
    if (!afe_queue_refill (queue, now_ns, error) ||
        !afe_grabber_wait (grabber, TRUE, deadline_ns, &ready, error) ||
        !afe_queue_dequeue (queue, frame, error))
      return FALSE;
  } while (!frame->slot && now_ns < deadline_ns);
  return TRUE;
}

/* A stamp is true if it lies between the one before and now, however slow this program is; a driver
 * that computes it, as vivid does, may be a frame ahead. The first frame may have begun before the
 * stream did, and is not judged. */
static gboolean
run_trial (AfeGrabber *grabber, const AfeWindow *window, Trial *trial, GError **error)
{
  gint64 period_ns = llround (AFE_SECOND * (window->sync.lines / window->sync.line_rate_hz));
  gint64 start_ns = afe_port_now (grabber->port), earliest_ns = start_ns - period_ns;
  g_autoptr (AfeQueue) queue = afe_queue_start (grabber, &window->buffers, NULL, 0, error);
  gboolean first = TRUE;

  while (queue && trial->whole + trial->damaged < TRIAL_FRAMES) {
    AfeRawFrame frame;

    if (!afe_check_take_frame (grabber, queue, start_ns + TRIAL_NS, &frame, error))
      return FALSE;
    if (!frame.slot)
      break;
    if (first) {
      trial->can_export = afe_queue_export (queue, frame.slot, NULL);
    } else if (frame.damaged) {
      trial->damaged++;
    } else {
      trial->whole++;
      trial->badly_stamped +=
          frame.stamp_ns < earliest_ns || frame.stamp_ns > afe_port_now (grabber->port) + period_ns;
      earliest_ns = MAX (earliest_ns, frame.stamp_ns);
    }
    first = FALSE;
    afe_slot_give_back (frame.slot);
  }
  return queue != NULL;
}

static gboolean
explain_stillness (AfeCheck *check, const AfeDevice *device)
{
  const char *clock = device->model->family->clock_hint;
  g_autofree char *cause = NULL;

  if (device->board->wiring.external_clock)
    clock = "The board's external clock is missing, or the data clock does not reach the grabber.";
  if (!device->model->family->has_sync_processor && !device->grabber->has_timings) {
    cause = g_strconcat ("The source is off, or a sync wire is open. Or ", clock, NULL);
    return afe_check_fail (check, AFE_STEP_FRAMES, "no-frames", cause,
                           "No frame arrives: HSYNC, VSYNC or the pixel clock is missing.");
  }
  cause = g_strconcat (
      clock, " Otherwise the chip's HSYNC output does not reach it, or its DMA does not run.",
      NULL);
  return afe_check_fail (check, AFE_STEP_FRAMES, "no-pixel-clock", cause,
                         "No pixel clock, it seems: there is sync, but no frame arrives.");
}

static gboolean
judge_frames (AfeCheck *check, const Trial *trial, const AfeAttempt *attempt)
{
  guint total = trial->whole + trial->damaged;

  if (total == 0)
    return explain_stillness (check, afe_inspect_device (check->capture));
  if (trial->damaged > trial->whole)
    return afe_check_fail (
        check, AFE_STEP_FRAMES, "damaged-frames",
        "A FIFO overflows, or the lines are not as long as the window: check the "
        "memory's bandwidth, the polarity of the chip's HSYNC output, bus-width and the "
        "driver's bytesused.",
        "%u of %u frames are short, or flagged as errors.", trial->damaged, total);
  if (attempt->error)
    return afe_check_fail_with (check, AFE_STEP_FRAMES, "io", attempt->error);
  if (!attempt->got_frame)
    return afe_check_fail (check, AFE_STEP_FRAMES, "no-streaming",
                           "The sync, or the driver's sequence numbers or fields, are erratic. "
                           "--trace shows why the frames are passed over.",
                           "Frames arrive, but no picture comes of them.");
  if (trial->damaged)
    afe_check_note (check, AFE_STEP_FRAMES, AFE_VERDICT_LIMITED,
                    "%u of %u frames are short, or flagged as errors.", trial->damaged, total);
  else
    afe_check_note (check, AFE_STEP_FRAMES, AFE_VERDICT_PASS,
                    "Whole frames arrive, so there is a pixel clock.");
  return TRUE;
}

static void
judge_buffers (AfeCheck *check, const Trial *trial)
{
  const struct {
    gboolean can;
    const char *loss;
  } abilities[] = {
    { trial->can_orphan, "Buffers cannot be orphaned, so every frame is copied." },
    { trial->can_add, "There is no CREATE_BUFS, so frames are copied when downstream holds some." },
    { trial->can_export, "There is no EXPBUF, so no io-mode=dmabuf." },
    { trial->can_import, "Buffers cannot be imported, so no io-mode=dmabuf-import." },
    { trial->can_cache || !check->device->board->cached_buffers,
      "There are no cache hints, so cached-buffers does nothing." },
  };
  g_autoptr (GString) losses = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (abilities); i++) {
    if (!abilities[i].can)
      g_string_append_printf (losses, "%s%s", losses->len ? " " : "", abilities[i].loss);
  }
  afe_check_note (
      check, AFE_STEP_BUFFERS, losses->len ? AFE_VERDICT_LIMITED : AFE_VERDICT_PASS, "%s",
      losses->len ? losses->str : "They can be added, orphaned, exported and imported.");
}

/* The capture lets go of the queue, and leaves the chip and the window set up. */
gboolean
afe_check_stream (AfeCheck *check, const AfeAttempt *attempt)
{
  AfeGrabber *grabber = afe_inspect_device (check->capture)->grabber;
  const AfeWindow *window = afe_inspect_window (check->capture);
  g_autoptr (GError) error = NULL;
  Trial trial = { 0 };

  afe_capture_reformat (check->capture);
  if (attempt->error && (!window->buffers.size || attempt->error->code != AFE_ERROR_IO))
    return afe_check_fail_with (check, AFE_STEP_FRAMES, "no-streaming", attempt->error);
  ask_about_buffers (grabber, &trial);
  if (window->buffers.size && !run_trial (grabber, window, &trial, &error))
    return afe_check_fail_with (check, AFE_STEP_FRAMES, "no-streaming", error);
  if (!judge_frames (check, &trial, attempt))
    return FALSE;

  if (trial.badly_stamped)
    afe_check_note (check, AFE_STEP_TIMESTAMPS, AFE_VERDICT_LIMITED,
                    "They are not from CLOCK_MONOTONIC, so the time of dequeueing replaces them.");
  else
    afe_check_note (check, AFE_STEP_TIMESTAMPS, AFE_VERDICT_PASS, "They follow CLOCK_MONOTONIC.");
  judge_buffers (check, &trial);
  return TRUE;
}
