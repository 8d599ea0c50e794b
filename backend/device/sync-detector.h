/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Finds which input has sync and of what kind, routes it to the grabber, and measures it. */

#pragma once

#include "device/device.h"
#include "grabber/timings.h"

typedef struct {
  AfeDevice *device;
  AfeChipStatus status; /* The last reading, where the chip has one. */
  gboolean parked;      /* The chip is not set up for any mode. */

  /*< private >*/
  gboolean held, active;
  AfeSyncSource kind; /* What the status showed when the route was chosen. */
  gint64 routed_ns, sensed_ns, polarity_due_ns, activity_changed_ns;
  AfeSync last, before_routing;
} AfeSyncDetector;

void afe_sync_detector_init (AfeSyncDetector *self, AfeDevice *device);

/* Gives the chip a divider that is safe at any line rate, and the settings that act on sync. */
gboolean afe_sync_detector_park (AfeSyncDetector *self, GError **error);

/* Never waits. Parks the chip if it has to change the route. */
AfeMeasured afe_sync_detector_look (AfeSyncDetector *self, AfeSignal *signal, GError **error);

/* Measures the route as it stands, with no bus transfer unless the grabber cannot measure. */
AfeMeasured afe_sync_detector_measure (AfeSyncDetector *self, AfeSync *sync, GError **error);

/* The kind of sync that @activity stands for. HSYNC comes first, as a picture on green
 * often passes for sync. AFE_SYNC_AUTO is none. */
AfeSyncSource afe_sync_detector_classify (const AfeActivity *activity);
