/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The grabber code on the virtual board, behind an X980xx that is set up by hand. */

#pragma once

#include "expect.h"
#include "grabber/queue.h"
#include "grabber/timings.h"
#include "sim-fixture.h"

typedef struct {
  Fixture *fixture;
  AfeGrabber *grabber;
  AfeSync sync;
  AfeGrabberWindow window;
  AfeBufferFormat format;
  AfeQueue *queue;
  GError *error;
} Bench;

/* Stands between the grabber code and the board, to play drivers that the board does not model. */
typedef int (*Quirk) (AfePort *port, int fd, unsigned long request, void *arg);

static const AfePortOps *honest;
static AfePortOps quirky;

static inline void
bench_set_quirk (Bench *bench, Quirk quirk)
{
  if (bench->fixture->port->ops != &quirky)
    honest = bench->fixture->port->ops;
  quirky = *honest;
  quirky.ioctl = quirk ? quirk : honest->ioctl;
  bench->fixture->port->ops = &quirky;
}

static inline Bench *
bench_new_closed (const char *options, const char *source)
{
  Bench *bench = g_new0 (Bench, 1);

  bench->fixture = fixture_new (options, source);
  fixture_set_up_x980xx (bench->fixture, bench->fixture->mode.h_total);
  afe_sim_advance (bench->fixture->port, 100 * AFE_MILLISECOND);
  return bench;
}

static inline gboolean
bench_open (Bench *bench)
{
  AfePort *port = bench->fixture->port;

  bench->grabber = afe_grabber_open (
      port,
      &(AfeGrabberOptions){ AFE_SIM_DEVICE, afe_sim_has_subdev (port) ? AFE_SIM_SUBDEV : NULL },
      &bench->error);
  return bench->grabber != NULL;
}

static inline Bench *
bench_new (const char *options, const char *source)
{
  Bench *bench = bench_new_closed (options, source);

  fail_unless (bench_open (bench));
  return bench;
}

static inline void
bench_close (Bench *bench)
{
  g_clear_pointer (&bench->queue, afe_queue_free);
  g_clear_pointer (&bench->grabber, afe_grabber_free);
}

/* Every test ends by showing that only the fixture's own two descriptors are left. */
static inline void
bench_free (Bench *bench)
{
  AfeSimCounters left;

  bench_close (bench);
  left = afe_sim_get_counters (bench->fixture->port);
  fail_unless_equals_int (left.descriptors, 2);
  fail_unless_equals_int (left.mappings, 0);
  fail_unless_equals_int (left.buffers, 0);
  fail_if (bench->error, "%s", bench->error ? bench->error->message : "");
  fixture_free (bench->fixture);
  g_free (bench);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Bench, bench_free)

static inline AfeMeasured
bench_measure (Bench *bench)
{
  return afe_grabber_measure (bench->grabber, &bench->sync, &bench->error);
}

static inline gboolean
bench_set_standard (Bench *bench)
{
  return afe_grabber_set_standard (bench->grabber, &bench->fixture->mode, &bench->window,
                                   &bench->error);
}

/* Of the window's size. */
static inline gboolean
bench_set_format (Bench *bench, guint32 fourcc, gsize stride)
{
  guint n_formats;
  AfeLayout asked = { afe_formats (&n_formats), bench->window.width, bench->window.height, stride };

  while (asked.format->fourcc != fourcc)
    asked.format++;
  return afe_grabber_set_format (bench->grabber, &asked,
                                 bench->fixture->mode.interlaced ? AFE_FIELDS_TOP_FIRST
                                                                 : AFE_FIELDS_NONE,
                                 &bench->format, &bench->error);
}

static inline gboolean
bench_start (Bench *bench, const AfeImport *imports, guint n_imports)
{
  bench->queue =
      afe_queue_start (bench->grabber, &bench->format, imports, n_imports, &bench->error);
  return bench->queue != NULL;
}

/* With the nominal window, in RGB. */
static inline Bench *
bench_new_formatted (const char *options, const char *source)
{
  Bench *bench = bench_new (options, source);

  fail_unless (bench_set_standard (bench) && bench_set_format (bench, V4L2_PIX_FMT_RGB24, 0));
  return bench;
}

static inline Bench *
bench_new_streaming (const char *options, const char *source)
{
  Bench *bench = bench_new_formatted (options, source);

  fail_unless (bench_start (bench, NULL, 0));
  return bench;
}

/* The frame's slot is lent. It has none after an error, or a second without a frame. */
static inline AfeRawFrame
bench_take (Bench *bench)
{
  AfePort *port = bench->fixture->port;
  gint64 deadline_ns = afe_port_now (port) + AFE_SECOND;
  AfeRawFrame frame = { 0 };
  AfeReady ready;

  while (!frame.slot && afe_port_now (port) < deadline_ns &&
         afe_queue_refill (bench->queue, afe_port_now (port), &bench->error) &&
         afe_grabber_wait (bench->grabber, TRUE, deadline_ns, &ready, &bench->error)) {
    if (ready & AFE_READY_FRAME && !afe_queue_dequeue (bench->queue, &frame, &bench->error))
      break;
  }
  return frame;
}

/* The frame's slot is given back, and is good until the next call. */
static inline AfeRawFrame
bench_next (Bench *bench)
{
  AfeRawFrame frame = bench_take (bench);

  fail_unless (frame.slot, "no frame: %s", bench->error ? bench->error->message : "time-out");
  afe_slot_give_back (frame.slot);
  return frame;
}

/* The worst difference of an RGB frame from the source, whose picture must lie at @left and @top
 * of it, with black around. A single field is held against every other line. */
static inline int
bench_error (Bench *bench, const AfeRawFrame *frame, int left, int top)
{
  g_autofree guint8 *truth = afe_sim_get_picture (bench->fixture->port, 1, frame->stamp_ns);
  const AfeLayout *layout = &frame->layout;
  int width = bench->fixture->mode.width, height = bench->fixture->mode.height, worst = 0;

  for (int row = 0; row < (int) layout->height; row++) {
    const guint8 *pixel = frame->slot->data + layout->offset[0] + row * layout->stride;
    int y =
        bench->format.fields == AFE_FIELDS_ALTERNATE ? 2 * row + frame->bottom_field : row - top;

    for (int x = -left; x < (int) layout->width - left; x++, pixel += layout->format->step) {
      gboolean inside = x >= 0 && x < width && y >= 0 && y < height;

      for (int c = 0; c < 3; c++) {
        int wanted = inside ? truth[(y * width + x) * 3 + c] : 0;

        worst = MAX (worst, ABS (pixel[layout->format->bytes[c]] - wanted));
      }
    }
  }
  return worst;
}

static inline void
bench_expect_picture (Bench *bench, int left, int top)
{
  AfeRawFrame frame = bench_next (bench);

  fail_if (frame.damaged);
  fail_unless_equals_int (bench_error (bench, &frame, left, top), 0);
}
