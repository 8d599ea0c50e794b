/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Queues buffers, takes results, and compares each good frame with the source. */

#include "stream.h"

#include <string.h>

#define UNTOUCHED 0x5a
#define BUFFER_SPACING 0x0f000000u
#define WAIT_FRAMES 4
#define STOP_CLOCKS 5000

Window
window_whole (const Bench *bench)
{
  const Timing *timing = &bench->afe.timing;

  return (Window){
    .width = bench->afe.divider,
    .top_field2 = 1,
    .height = timing->v_total >> timing->interlaced,
    .interlaced = timing->interlaced,
  };
}

Window
window_inner (const Bench *bench)
{
  Window window = window_whole (bench);

  window.left = 21;
  window.width -= 30;
  window.top = 4;
  window.top_field2 = 5;
  window.height -= 6;
  return window;
}

static int
row_bytes (const Window *window)
{
  return window->width * (window->yuyv ? 2 : 4);
}

static int
rows (const Window *window)
{
  return window->height << window->interlaced;
}

void
stream_queue (Stream *stream)
{
  Buffer *buffer = &stream->bench->memory.buffers[stream->queued++ % stream->n_buffers];

  g_assert_false (buffer->queued);
  memset (buffer->data, UNTOUCHED, buffer->size);
  buffer->queued = TRUE;
  bench_write (stream->bench, AFE_REG_QUEUE, buffer->address);
}

void
stream_start (Stream *stream, Bench *bench, const Window *window, int n_buffers)
{
  int word = bench->model->word_bytes;
  int stride = ((row_bytes (window) + word - 1) / word + window->padding_words) * word;
  guint32 size = stride * rows (window) - window->missing_words * word;

  *stream = (Stream){ bench, *window, stride, n_buffers };
  g_test_message ("window %d+%d, %d/%d+%d, yuyv %d", window->left, window->width, window->top,
                  window->top_field2, window->height, window->yuyv);
  bench_write (bench, AFE_REG_FORMAT,
               window->yuyv * BIT (FORMAT_YUYV) | window->interlaced * BIT (FORMAT_INTERLACED));
  bench_write (bench, AFE_REG_LEFT, window->left);
  bench_write (bench, AFE_REG_WIDTH, window->width);
  bench_write (bench, AFE_REG_TOP, window->top);
  bench_write (bench, AFE_REG_TOP_FIELD2, window->top_field2);
  bench_write (bench, AFE_REG_HEIGHT, window->height);
  bench_write (bench, AFE_REG_STRIDE, stride);
  bench_write (bench, AFE_REG_SIZE, size);
  bench_write (bench, AFE_REG_IRQ_ENABLE, BIT (IRQ_DONE));

  for (int i = 0; i < n_buffers; i++) {
    Buffer *buffer = &bench->memory.buffers[i];

    buffer->address = (i + 1) * BUFFER_SPACING - g_test_rand_int_range (0, 512) * word;
    buffer->size = size;
    buffer->data = g_realloc (buffer->data, size);
    stream_queue (stream);
  }
  bench_write (bench, AFE_REG_CONTROL, BIT (CONTROL_ENABLE));
}

void
stream_stop (Stream *stream)
{
  Bench *bench = stream->bench;
  double limit_ns = bench->time_ns + STOP_CLOCKS * bench->clock_ns;

  bench_write (bench, AFE_REG_CONTROL, 0);
  while (bench_read (bench, AFE_REG_STATUS) & BIT (STATUS_BUSY))
    g_assert_cmpfloat (bench->time_ns, <, limit_ns);
  g_assert_true (memory_is_idle (&bench->memory));
  g_assert_false (bench_read (bench, AFE_REG_DONE) & BIT (DONE_VALID));
  for (int i = 0; i < stream->n_buffers; i++)
    bench->memory.buffers[i].queued = FALSE;
}

static gboolean
row_shows (const Stream *stream, const guint8 *row, int line)
{
  const Window *window = &stream->window;
  int bytes = window->yuyv ? 2 : 4;

  for (int x = 0; x < window->width; x++) {
    guint32 sample = afe_sample (&stream->bench->afe, line, window->left + x);
    guint8 xbgr32[] = { sample, sample >> 8, sample >> 16, 0xff };

    if (memcmp (row + bytes * x, window->yuyv ? xbgr32 + 1 : xbgr32, bytes) != 0)
      return FALSE;
  }
  return TRUE;
}

static gboolean
shows (const Stream *stream, const guint8 *data, int frame)
{
  const Window *window = &stream->window;
  int total = stream->bench->afe.timing.v_total;

  for (int y = 0; y < rows (window); y++) {
    int top = window->interlaced && y % 2 ? total / 2 + window->top_field2 : window->top;

    if (!row_shows (stream, data + y * stream->stride,
                    frame * total + top + (y >> window->interlaced)))
      return FALSE;
  }
  return TRUE;
}

static int
identify (const Stream *stream, const Buffer *buffer)
{
  const Afe *afe = &stream->bench->afe;
  int padding = stream->window.padding_words * stream->bench->model->word_bytes;

  for (guint32 end = stream->stride; end <= buffer->size; end += stream->stride)
    for (int i = 1; i <= padding; i++)
      g_assert_cmphex (buffer->data[end - i], ==, UNTOUCHED);

  for (int frame = afe->sample_line / afe->timing.v_total; frame >= 0; frame--)
    if (shows (stream, buffer->data, frame))
      return frame;
  g_error ("Buffer %d is called good, but is no frame of the source.", stream->taken);
}

Result
stream_take (Stream *stream)
{
  Bench *bench = stream->bench;
  Buffer *buffer = &bench->memory.buffers[stream->taken++ % stream->n_buffers];
  double limit_ns = bench->time_ns + WAIT_FRAMES * bench->afe.timing.v_total * bench->afe.line_ns;
  Result result = { .frame = -1 };
  guint32 done;

  while (!bench->pins.irq) {
    g_assert_true (bench->time_ns < limit_ns);
    bench_clock (bench);
  }
  buffer->queued = FALSE;
  done = bench_read (bench, AFE_REG_DONE);
  g_assert_true (done & BIT (DONE_VALID));
  result.damage = done & DAMAGE;
  result.sequence = FIELD (done, DONE_SEQUENCE);
  result.time = bench_read (bench, AFE_REG_DONE_TIME);
  if (!result.damage)
    result.frame = identify (stream, buffer);

  /* The read gives the interrupt time to fall. */
  bench_write (bench, AFE_REG_DONE_NEXT, 0);
  bench_read (bench, AFE_REG_STATUS);
  return result;
}

Result
stream_next (Stream *stream)
{
  Result result = stream_take (stream);

  stream_queue (stream);
  return result;
}

Result
stream_expect_good (Stream *stream, int frames)
{
  Result last = { 0 };

  for (int i = 0; i < frames; i++) {
    Result result = stream_next (stream);

    g_assert_cmphex (result.damage, ==, 0);
    if (i > 0) {
      g_assert_cmpint (result.frame, ==, last.frame + 1);
      g_assert_cmpuint (result.sequence, ==, last.sequence + 1);
    }
    last = result;
  }
  return last;
}

void
stream_capture (Bench *bench, const Window *window, int frames)
{
  Stream stream;

  stream_start (&stream, bench, window, 2);
  g_assert_cmpint (stream_expect_good (&stream, frames).sequence, ==, frames - 1);
  stream_stop (&stream);
}
