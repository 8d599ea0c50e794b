/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* When each frame was captured and how many were lost, from a driver that may be wrong on both. */

#pragma once

#include "grabber/queue.h"

typedef struct {
  gint64 period_ns;

  /* Of the last frame. */
  guint64 index;   /* Counts lost frames too. */
  gint64 time_ns;  /* The driver's stamp, or else an estimate of its arrival. */
  gint64 start_ns; /* It began no earlier; -1 if the stamps cannot tell. */

  /*< private >*/
  guint32 sequence;
  gint64 stamp_ns;
  guint probation;
  gboolean has_last, numbers_lost_frames;
} AfeTimestamps;

/* For a new run of the queue. What has been learnt of the driver stays. */
void afe_timestamps_restart (AfeTimestamps *self, gint64 period_ns);

/* The driver's sequence rises by @sequence_step from one frame to the next. */
void afe_timestamps_feed (AfeTimestamps *self, const AfeRawFrame *frame, guint sequence_step,
                          gint64 now_ns);
