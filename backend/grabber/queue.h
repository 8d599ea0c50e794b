/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The driver's buffer queue, from REQBUFS to STREAMOFF. */

#pragma once

#include "grabber/pixfmt.h"
#include "grabber/slot.h"

#define AFE_QUEUE_MAX_SLOTS 32

typedef struct AfeQueue AfeQueue;

/* A buffer as the driver delivered it. */
typedef struct {
  AfeSlot *slot; /* Lent. NULL if none was ready. */
  AfeLayout layout;
  gboolean damaged; /* Flagged as an error, or short: its layout may lie beyond the slot. */
  gboolean bottom_field;
  guint32 sequence;
  gint64 stamp_ns; /* -1 unless the driver calls it monotonic. */
  gboolean stamped_at_start;
  gint64 queued_ns;  /* No later than the driver got the buffer. */
  gint64 awaited_ns; /* Since the last refill. */
} AfeRawFrame;

/* Starts streaming, into @imports if there are any. Releases those even when it fails, and
 * at once those beyond AFE_QUEUE_MAX_SLOTS. */
AfeQueue *afe_queue_start (AfeGrabber *grabber, const AfeBufferFormat *format,
                           const AfeImport *imports, guint n_imports, GError **error);

/* Stops streaming. Slots that are still lent stay readable. */
void afe_queue_free (AfeQueue *queue);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeQueue, afe_queue_free)

/* Queues the slots that have been given back, and adds more if the driver is running short. */
gboolean afe_queue_refill (AfeQueue *queue, gint64 now_ns, GError **error);

/* From the next refill on, leaves the driver enough buffers for a consumer that takes each frame
 * up to @wait_ns after its capture. The driver fills one every @period_ns, and a filled one is of
 * no use to it, so they must be there before the consumer starts to wait. */
void afe_queue_reserve (AfeQueue *queue, gint64 wait_ns, gint64 period_ns);

/* The longest such wait that the queue can grow to cover, as far as the driver has shown. */
gint64 afe_queue_get_max_wait_ns (const AfeQueue *queue, gint64 period_ns);

gboolean afe_queue_dequeue (AfeQueue *queue, AfeRawFrame *frame, GError **error);

/* Whether the slot just dequeued can go to a consumer for as long as that likes. */
gboolean afe_queue_can_spare (AfeQueue *queue);

guint afe_queue_count (const AfeQueue *queue);

/* Gives @slot a dma-buf descriptor, unless it has one. */
gboolean afe_queue_export (AfeQueue *queue, AfeSlot *slot, GError **error);
