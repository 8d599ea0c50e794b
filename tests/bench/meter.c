/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Counts what the streaming thread spends outside the virtual board's calls. */

#include "meter.h"

#include <gst/allocators/allocators.h>
#include <linux/videodev2.h>

#include "gstafesrc.h"
#include "heap.h"
#include "reads.h"

/* A port's calls carry no user data, so there is one run at a time. */
static struct {
  Meter meter;
  const AfePortOps *ops;
  MeterStep step;
  gpointer user_data;
  GThread *streaming;
  gboolean holds_frame;
  gint64 resumed_ns;
  guint64 resumed_allocations;
  GAsyncQueue *done;
} run;

static void
suspend (void)
{
  if (g_thread_self () != run.streaming)
    return;
  run.meter.reading.cpu_ns += read_clock_ns (CLOCK_THREAD_CPUTIME_ID) - run.resumed_ns;
  run.meter.reading.allocations += heap_count_allocations () - run.resumed_allocations;
}

static int
resume (int result)
{
  if (g_thread_self () == run.streaming) {
    run.resumed_allocations = heap_count_allocations ();
    run.resumed_ns = read_clock_ns (CLOCK_THREAD_CPUTIME_ID);
  }
  return result;
}

static int
metered_ioctl (AfePort *port, int fd, unsigned long request, void *arg)
{
  int result;

  suspend ();
  result = run.ops->ioctl (port, fd, request, arg);
  run.holds_frame |= request == VIDIOC_DQBUF && result == 0;
  return resume (result);
}

static int
metered_poll (AfePort *port, struct pollfd *fds, guint n_fds, gint64 deadline_ns)
{
  suspend ();
  return resume (run.ops->poll (port, fds, n_fds, deadline_ns));
}

static int
metered_map (AfePort *port, int fd, gint64 offset, gsize length, guint8 **data)
{
  int result = run.ops->map (port, fd, offset, length, data);

  if (result == 0)
    reads_add_mapping (*data, length);
  return result;
}

static void
metered_unmap (AfePort *port, guint8 *data, gsize length)
{
  reads_remove_mapping (data);
  run.ops->unmap (port, data, length);
}

static void
count_transfer (void)
{
  run.meter.reading.transfers++;
  run.meter.reading.transfers_before_push += run.holds_frame;
}

static int
metered_read (AfePort *port, int fd, guint8 reg)
{
  suspend ();
  count_transfer ();
  return resume (run.ops->smbus_read (port, fd, reg));
}

static int
metered_write (AfePort *port, int fd, guint8 reg, guint8 value)
{
  suspend ();
  count_transfer ();
  return resume (run.ops->smbus_write (port, fd, reg, value));
}

/* The grabber's buffers are exported, so any other memory has been copied into. */
static GstPadProbeReturn
take_buffer (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  GstBuffer *buffer = GST_PAD_PROBE_INFO_BUFFER (info);
  Reading *reading = &run.meter.reading;

  suspend ();
  run.streaming = g_thread_self ();
  run.holds_frame = FALSE;
  reading->frames++;
  reading->board_time_ns = afe_port_now (run.meter.sim);
  if (!gst_is_dmabuf_memory (gst_buffer_peek_memory (buffer, 0)))
    reading->copied_bytes += gst_buffer_get_size (buffer);
  if (run.step && !run.step (&run.meter, buffer, run.user_data)) {
    run.step = NULL;
    g_async_queue_push (run.done, &run);
  }
  resume (0);
  return GST_PAD_PROBE_OK;
}

void
meter_run (const Scene *scene, MeterStep step, gpointer user_data)
{
  g_autofree char *options = g_strdup_printf ("clock=virtual,chip=%s", scene->chip);
  g_autoptr (AfePort) sim = afe_sim_new (options, NULL);
  g_autoptr (GAsyncQueue) done = g_async_queue_new ();
  GstElement *pipeline = pipeline_new ("afesrc name=src device=sim chip=%s %s ! fakesink name=sink",
                                       scene->chip, scene->properties ? scene->properties : "");
  AfePortOps ops;

  require (afe_sim_plug (sim, 1, scene->source, NULL, NULL),
           "the virtual board refuses its source");
  run = (typeof (run)){
    { pipeline_get (pipeline, "src"), sim }, sim->ops, step, user_data, .done = done
  };
  ops = *sim->ops;
  ops.ioctl = metered_ioctl;
  ops.map = metered_map;
  ops.unmap = metered_unmap;
  ops.poll = metered_poll;
  ops.smbus_read = metered_read;
  ops.smbus_write = metered_write;
  sim->ops = &ops;
  gst_afe_src_use_port (GST_AFE_SRC (run.meter.src), sim);
  pipeline_probe (pipeline, take_buffer, NULL);
  pipeline_play (pipeline);
  g_async_queue_pop (done);
  pipeline_free (pipeline);
  sim->ops = run.ops;
}

typedef struct {
  guint n_frames;
  Reading *before, *after;
} Span;

static gboolean
read_at_ends (Meter *meter, GstBuffer *buffer, gpointer user_data)
{
  Span *span = user_data;
  guint64 frames = meter->reading.frames;
  Reading *reading = frames == METER_SETTLING_FRAMES                    ? span->before
                     : frames == METER_SETTLING_FRAMES + span->n_frames ? span->after
                                                                        : NULL;

  require (frames <= METER_SETTLING_FRAMES || !GST_BUFFER_IS_DISCONT (buffer),
           "the stream is not steady");
  if (reading) {
    *reading = meter->reading;
    reading->heap_bytes = heap_bytes_in_use ();
  }
  return reading != span->after;
}

void
meter_compare (const Scene *scene, guint n_frames, Reading *before, Reading *after)
{
  Span span = { n_frames, before, after };

  meter_run (scene, read_at_ends, &span);
}
