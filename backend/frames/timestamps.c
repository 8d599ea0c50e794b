/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "frames/timestamps.h"

#include <math.h>

#include "common/log.h"

/* So many good stamps in a row earn back the trust that a bad one has lost. */
#define PROBATION_FRAMES 8

#define MAX_SEQUENCE_GAP (1U << 24)

/* A late interrupt stretches one interval, but not to this many periods. */
#define LOSS_PERIODS 1.75

void
afe_timestamps_restart (AfeTimestamps *self, gint64 period_ns)
{
  self->period_ns = period_ns;
  self->has_last = FALSE;
}

/* A frame is captured between the queueing of its buffer and now. Drivers that compute their
 * stamps are allowed a period on either side. */
static gboolean
is_plausible (const AfeTimestamps *self, const AfeRawFrame *frame, gint64 now_ns)
{
  return frame->stamp_ns > 0 && frame->stamp_ns <= now_ns + self->period_ns &&
         frame->stamp_ns >= frame->queued_ns - self->period_ns &&
         (!self->has_last || frame->stamp_ns > self->stamp_ns);
}

/* A frame that had to be waited for has only just arrived. One that lay ready came in its turn:
 * stamped with the present, it would make a sink wait its whole latency for every frame. */
static gint64
estimate_time_ns (const AfeTimestamps *self, const AfeRawFrame *frame, guint64 frames,
                  gint64 now_ns)
{
  gint64 due_ns = self->time_ns + (gint64) frames * self->period_ns;

  if (!self->has_last || now_ns - frame->awaited_ns > self->period_ns / 4)
    return now_ns;
  return CLAMP (due_ns, frame->queued_ns, now_ns);
}

void
afe_timestamps_feed (AfeTimestamps *self, const AfeRawFrame *frame, guint sequence_step,
                     gint64 now_ns)
{
  guint32 gap = (frame->sequence - self->sequence) / sequence_step;
  gboolean was_trusted = self->probation == 0, trusted;
  guint64 frames = 1;

  if (!is_plausible (self, frame, now_ns)) {
    if (was_trusted)
      AFE_LOG (CAPTURE,
               "replacing the driver's time stamps: %" G_GINT64_FORMAT " at %" G_GINT64_FORMAT,
               frame->stamp_ns, now_ns);
    self->probation = PROBATION_FRAMES;
  } else if (self->probation > 0) {
    self->probation--;
  }
  trusted = was_trusted && self->probation == 0;

  if (self->has_last && gap > 1 && gap < MAX_SEQUENCE_GAP) {
    frames = gap;
    self->numbers_lost_frames = TRUE;
  } else if (self->has_last && trusted && !self->numbers_lost_frames) {
    double periods = (double) (frame->stamp_ns - self->stamp_ns) / (double) self->period_ns;

    frames = periods >= LOSS_PERIODS ? llround (periods) : 1;
  }

  self->index += frames;
  self->time_ns =
      trusted ? MIN (frame->stamp_ns, now_ns) : estimate_time_ns (self, frame, frames, now_ns);
  self->start_ns = trusted ? self->time_ns - (frame->stamped_at_start ? 0 : self->period_ns) : -1;
  self->sequence = frame->sequence;
  self->stamp_ns = frame->stamp_ns;
  self->has_last = TRUE;
}
