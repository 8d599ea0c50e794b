/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A look inside a capture and its chips, for afe-ctl. The plugin does not link this. */

#pragma once

#include "capture/capture.h"
#include "device/sync-detector.h"
#include "device/window.h"

extern const char *const afe_channel_names[AFE_N_CHANNELS];

typedef struct {
  AfeStatus status;
  guint input; /* The one that is routed to the grabber. */

  gboolean has_activity; /* The chip has status registers. */
  AfeChipStatus chip;

  AfeMeasured measured;
  AfeSync sync; /* Zero unless the grabber gave figures, or a forced mode stands in for them. */

  AfeCandidates candidates; /* None unless a mode has been chosen for that sync. */
  gboolean ypbpr, tri_level;
} AfeInspection;

/* Reads the chip's status and measures the sync afresh. It changes neither chip nor grabber, and
 * may follow AFE_EVENT_ERROR. */
gboolean afe_inspect (AfeCapture *capture, AfeInspection *inspection, GError **error);

AfeDevice *afe_inspect_device (AfeCapture *capture);

/* Of the stream, or of the last one. Its format is NULL if there was none. */
const AfeWindow *afe_inspect_window (const AfeCapture *capture);

typedef enum {
  AFE_AWAITED_FRAME,
  AFE_AWAITED_NOTHING,
  AFE_AWAITED_ERROR,
  AFE_AWAITED_STOP,
} AfeAwaited;

typedef struct {
  gint64 patience_ns; /* With a lack of signal. A signal that is being adjusted gets longer. */
  const gint *stop;   /* Atomic; a signal handler may set it. */
  void (*on_event) (const AfeEvent *event, gpointer user_data); /* May be NULL. */
  gpointer user_data;
} AfeAwait;

/* Runs the capture up to its next frame, whose slot is then to be given back. */
AfeAwaited afe_inspect_await (AfeCapture *capture, const AfeAwait *await, AfeFrame *frame,
                              GError **error);

/* Reads those registers of chip @index (0 or 1) that are marked in @wanted. Where the device is not
 * open it claims that chip alone, and leaves the grabber and the GPIO lines as they are. */
gboolean afe_inspect_registers (const AfeDevice *device, guint index,
                                const gboolean wanted[AFE_N_REGISTERS],
                                guint8 values[AFE_N_REGISTERS], GError **error);
