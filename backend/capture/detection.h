/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Whether there is a signal, and whether it is still the same. */

#pragma once

#include "device/sync-detector.h"
#include "plan/source.h"
#include "settings/status.h"

typedef struct AfeDetection AfeDetection;

typedef enum {
  AFE_FOUND_FAULT,
  AFE_FOUND_NOTHING,
  AFE_FOUND_UNSTABLE,
  AFE_FOUND_UNSUPPORTED,
  AFE_FOUND_SIGNAL,
} AfeFound;

/* The last look, or the last refusal. */
typedef struct {
  AfeSignal signal;
  char *reason; /* Why it gives no picture. */
} AfeFinding;

/* Parks the chip. */
AfeDetection *afe_detection_new (AfeDevice *device, GError **error);
void afe_detection_free (AfeDetection *self);

const AfeSyncDetector *afe_detection_get_detector (const AfeDetection *self);
const AfeFinding *afe_detection_get_finding (const AfeDetection *self);
const AfeFinding *afe_detection_get_refusal (const AfeDetection *self);

/* Looks for sync from the start, which may change the route and so park the chip. */
AfeFound afe_detection_look (AfeDetection *self, GError **error);

/* Looks once, and describes in @status what sync alone tells. Returns whether there is a signal. */
gboolean afe_detection_preview (AfeDetection *self, AfeStatus *status);

/* Measures the route as it stands. Anything but the sync of @source counts as unstable. If it is
 * that and @averages, the measurement goes into the line rate. */
AfeFound afe_detection_check (AfeDetection *self, const AfeSource *source, gboolean averages,
                              GError **error);

/* Of the signal just found. With @strictly, its rate may not even have wandered. */
gboolean afe_detection_found_same (const AfeDetection *self, const AfeSource *source,
                                   gboolean strictly);
gboolean afe_detection_found_refused (const AfeDetection *self);

/* Takes the signal just found for a new source, whose line rate is averaged from now on. */
void afe_detection_adopt (AfeDetection *self);

/* Records @signal as one that cannot be captured. */
void afe_detection_refuse (AfeDetection *self, const AfeSignal *signal, const char *why);

/* Sets the chip up for no mode. It counts as parked until it is claimed for one. */
gboolean afe_detection_park (AfeDetection *self, GError **error);
void afe_detection_claim_chip (AfeDetection *self);
gboolean afe_detection_is_parked (const AfeDetection *self);

/* Whether a signal was found so lately that the grabber may not have told of its end yet. */
gboolean afe_detection_is_recent (const AfeDetection *self, gint64 now_ns);

/* The mean of the measurements, or the mode's own rate if that is as likely. */
double afe_detection_line_rate_hz (const AfeDetection *self, const AfeSource *source);
