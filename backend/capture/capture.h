/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The capture state machine: no signal, measure, program, adjust, stream.
 *
 * It has no thread of its own. Whoever calls afe_capture_next() owns the hardware, and only the
 * functions marked so may be called by others. */

#pragma once

#include "grabber/format.h"
#include "grabber/slot.h"
#include "settings/settings.h"
#include "settings/status.h"
#include "tune/adjuster.h"

#define AFE_NEVER G_MAXINT64

typedef struct AfeCapture AfeCapture;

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

/* @hooks may be NULL. @port is NULL except in tests. */
AfeCapture *afe_capture_open (const AfeSettings *settings, const AfeCaptureHooks *hooks,
                              AfePort *port, GError **error);
void afe_capture_free (AfeCapture *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeCapture, afe_capture_free)

/* Runs until there is something to tell. Even with a deadline in the past it takes one step. */
AfeEventType afe_capture_next (AfeCapture *self, gint64 deadline_ns, AfeEvent *event);

/* From any thread. None of them waits for the hardware. */
void afe_capture_update (AfeCapture *self, const AfeSettings *settings);
void afe_capture_request_adjust (AfeCapture *self);
void afe_capture_interrupt (AfeCapture *self); /* Ends this afe_capture_next(), or the next. */
AfeStatus afe_capture_get_status (AfeCapture *self);
gint64 afe_capture_now (AfeCapture *self);

/* Whether frames are due at the source's pace. */
gboolean afe_capture_is_flowing (const AfeCapture *self);

/* Forgets the frames that have piled up while nobody asked. */
void afe_capture_flush (AfeCapture *self);

/* Chooses the format anew. */
void afe_capture_reformat (AfeCapture *self);

/* What to deliver before any signal has been seen: the forced mode, or else 640x480p60. */
gboolean afe_capture_get_blank_video (AfeCapture *self, AfeVideo *video, GError **error);

/* Moves @frame to memory that can be kept, in the plain layout. */
void afe_capture_copy (AfeCapture *self, AfeFrame *frame);

/* Gives the slot of @frame, which is one of the grabber's own, a dma-buf descriptor. */
gboolean afe_capture_export (AfeCapture *self, const AfeFrame *frame, GError **error);

/* Captures into @imports, whose lines are @stride apart, until the window next changes. No frame
 * may be on loan that cannot be kept. Releases the imports even when it fails. */
gboolean afe_capture_import (AfeCapture *self, const AfeImport *imports, guint n_imports,
                             gsize stride, GError **error);

/* Of the last adjustment of the present source; NULL if there was none. */
const AfeAdjustReport *afe_capture_get_report (const AfeCapture *self);

gboolean afe_video_equal (const AfeVideo *a, const AfeVideo *b);
