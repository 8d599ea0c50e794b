/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Captures pictures from a board. capture.c is its state machine.
 *
 * It has no thread of its own. Whoever calls afe_capture_next() owns the hardware, and only the
 * functions marked so may be called by others. */

#pragma once

#include "capture/event.h"
#include "device/sync-detector.h"
#include "device/window.h"
#include "plan/source.h"
#include "tune/adjuster.h"

#define AFE_NEVER G_MAXINT64

typedef struct AfeCapture AfeCapture;

/* @hooks may be NULL. @port is NULL except in tests. */
AfeCapture *afe_capture_open (const AfeSettings *settings, const AfeCaptureHooks *hooks,
                              AfePort *port, GError **error);
void afe_capture_free (AfeCapture *self);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeCapture, afe_capture_free)

/* Runs until there is something to tell. Even with a deadline in the past it takes one step. */
AfeEventType afe_capture_next (AfeCapture *self, gint64 deadline_ns, AfeEvent *event);

/* From any thread. None of them waits for the hardware. */
void afe_capture_request_adjust (AfeCapture *self);
void afe_capture_interrupt (AfeCapture *self); /* Ends this afe_capture_next(), or the next. */
AfeStatus afe_capture_get_status (AfeCapture *self);
gint64 afe_capture_now (AfeCapture *self);

/* Applies @setting from @settings, even if it is unchanged, unless it does not suit the board. */
gboolean afe_capture_change (AfeCapture *self, const AfeSetting *setting,
                             const AfeSettings *settings, GError **error);

/* Looks briefly for a signal and puts the result in the status, with no stream and no event. */
void afe_capture_look (AfeCapture *self);

/* The formats (const AfeFormat) that this board can fill, as color-space and the chip allow. */
GPtrArray *afe_capture_list_formats (AfeCapture *self);

/* Makes room for pictures to wait @wait_ns in the queue, and says how long they can at most. */
void afe_capture_reserve (AfeCapture *self, gint64 wait_ns);
gint64 afe_capture_get_max_wait_ns (const AfeCapture *self);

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

/* A look inside, for diagnosis. It is valid between calls of afe_capture_next(). */
typedef struct {
  AfeDevice *device;
  const AfeSyncDetector *detector;
  const AfeSource *source; /* The present one, or the last. */
  const AfeWindow *window; /* Likewise. Its format is NULL if there was none. */
} AfeCaptureView;

AfeCaptureView afe_capture_get_view (const AfeCapture *self);
