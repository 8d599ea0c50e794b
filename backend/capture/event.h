/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a capture hands to its caller, and what it asks of it. */

#pragma once

#include "grabber/format.h"
#include "grabber/slot.h"
#include "settings/status.h"

typedef struct {
  const AfeFormat *format;
  guint width, height;
  AfeFraction frame_rate, pixel_aspect;
  AfeFields fields; /* Never alternate. */
  gboolean hdtv;
} AfeVideo;

typedef struct {
  AfeVideo video;
  AfeSlot *slot; /* Lent: give it back. Take a reference to keep it past the next call. */
  AfeLayout layout;
  gboolean can_keep;   /* Else it must be given back, or copied, before the next call. */
  gboolean can_import; /* It is a grabber's buffer from its first pixel on. */
  gboolean read_only;  /* The next call reads it, so nobody may draw into it. */
  gint64 time_ns;      /* Of capture, on the clock of afe_capture_now(). */
  gboolean discont;
  guint lost; /* Just before this one. */
} AfeFrame;

typedef enum {
  AFE_EVENT_FRAME,
  AFE_EVENT_STATUS,   /* The state has changed, or the mode. */
  AFE_EVENT_PROGRESS, /* The adjustment has taken another frame. */
  AFE_EVENT_WARNING,
  AFE_EVENT_ERROR, /* The capture can only be freed. */
  AFE_EVENT_TIMEOUT,
  AFE_EVENT_INTERRUPTED,
} AfeEventType;

/* What it points to lasts until the next call of afe_capture_next(). */
typedef struct {
  AfeEventType type;
  AfeFrame frame;
  const AfeStatus *status;
  const GError *error; /* Or the warning. */
} AfeEvent;

/* Called from within afe_capture_next(). Either may be NULL. */
typedef struct {
  /* Picks one of @offered, which holds const AfeFormat; NULL if none will do. */
  const AfeFormat *(*choose_format) (const GPtrArray *offered, gpointer user_data);
  /* The slots seen so far will not be used again, so references to idle ones should go. */
  void (*retire_slots) (gpointer user_data);
  gpointer user_data;
} AfeCaptureHooks;

gboolean afe_video_equal (const AfeVideo *a, const AfeVideo *b);
