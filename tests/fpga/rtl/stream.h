/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Captures as a driver does. Any frame that the grabber calls good must be one frame of the source,
 * exact in every byte, with the rest of its buffer untouched. */

#pragma once

#include "bench.h"

#define DAMAGE                                                                                     \
  (BIT (DONE_BAD_SYNC) | BIT (DONE_BAD_LINE) | BIT (DONE_OVERFLOW) | BIT (DONE_BAD_WRITE))

typedef struct {
  int left, width, top, top_field2, height; /* As the registers. */
  gboolean yuyv, interlaced;
  int padding_words; /* After each row. */
  int missing_words; /* From the end of the buffer. */
} Window;

typedef struct {
  guint32 damage, sequence, time;
  int frame; /* The source's, if there is no damage. */
} Result;

typedef struct {
  Bench *bench;
  Window window;
  int stride, n_buffers;
  int queued, taken; /* Buffers so far. They are used in turn. */
} Stream;

/* Every sample of every line, but for an interlaced frame's odd line. */
Window window_whole (const Bench *bench);
/* Within the raster, with a few lines above and below. */
Window window_inner (const Bench *bench);

/* Queues all buffers and enables the grabber. */
void stream_start (Stream *stream, Bench *bench, const Window *window, int n_buffers);
void stream_stop (Stream *stream);

void stream_queue (Stream *stream);
/* Waits for the interrupt and takes a result, leaving its buffer out of the queue. */
Result stream_take (Stream *stream);
/* The same, but queues the buffer again. */
Result stream_next (Stream *stream);
/* Expects so many good frames, none lost between them. Returns the last. */
Result stream_expect_good (Stream *stream, int frames);

/* Starts, expects good frames, and stops. */
void stream_capture (Bench *bench, const Window *window, int frames);
