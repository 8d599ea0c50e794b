/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From the grabber's buffers to whole pictures that are known to show the last register write. */

#pragma once

#include "device/window.h"
#include "frames/timestamps.h"
#include "tune/image.h"

typedef struct {
  AfeSlot *slot; /* Lent, and referenced by the stream until it stops. */
  AfeLayout layout;
  AfeLayout surround;      /* The picture with its margin, in the same slot. */
  AfeRegion surround_area; /* Where that lies. */
  gint64 time_ns;
  gboolean discont;
  guint lost;            /* Just before this one. */
  gboolean current;      /* It shows the last write from its first line on. */
  gboolean bottom_first; /* If it is interlaced. */
} AfePicture;

typedef enum {
  AFE_TAKEN_NOTHING,
  AFE_TAKEN_DAMAGED,
  AFE_TAKEN_PASSING, /* Too early, or only part of a picture. */
  AFE_TAKEN_PICTURE,
} AfeTaken;

typedef struct {
  gint64 after_ns;
  guint skip, skip_blind; /* Frames still to pass, with time stamps and without. */
  gboolean pending, discards, drained;
} AfeBarrier;

typedef struct {
  AfeDevice *device;
  AfeWindow window;
  AfeRegion region; /* What to deliver. It lies within the window. */
  int margin_row;   /* Pictures have a margin from this row on; G_MAXINT for none. */
  AfeQueue *queue;  /* NULL while stopped. */
  AfeTimestamps timestamps;
  gint64 taken_ns; /* When the last frame was dequeued. It saves reading the clock again. */
  guint lane;      /* The one that the chip is to sample next, with AFE_LANES_BY_PHASE. */

  /*< private >*/
  AfeBarrier barrier;
  AfeRegion earlier_region;
  gint64 moved_ns;
  AfeRawFrame half; /* Its slot is NULL if there is none. */
  guint64 half_index;
  guint unpaired_fields;
  gboolean continuous;
  guint64 last_index;
  guint n_passing; /* Frames since the start, or since the last picture. */
  GPtrArray *heap;
} AfeStream;

/* The window must have been placed. Releases @imports even when it fails. */
gboolean afe_stream_start (AfeStream *self, const AfeImport *imports, guint n_imports,
                           GError **error);
void afe_stream_stop (AfeStream *self);

/* Holds pictures back, or only marks them unless @discards, until one has begun @settling_frames
 * after now. */
void afe_stream_await (AfeStream *self, guint settling_frames, gboolean discards);

/* The next picture does not follow on from the last. */
void afe_stream_break (AfeStream *self);

/* Delivers @region from the frames that end after now. */
void afe_stream_move (AfeStream *self, const AfeRegion *region);

/* Whether to take a frame without waiting, because a barrier needs to see the queue empty. */
gboolean afe_stream_is_draining (const AfeStream *self);

gboolean afe_stream_take (AfeStream *self, AfeTaken *taken, AfePicture *picture, GError **error);

/* Moves a picture from @slot, which it gives back, to one on the heap, in the plain layout. */
void afe_stream_copy (AfeStream *self, AfeSlot **slot, AfeLayout *layout);

AfeImage afe_stream_image (const AfeSlot *slot, const AfeLayout *layout);
