/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Keeps the status, and queues what the caller is to be told. */

#pragma once

#include "capture/event.h"
#include "device/device.h"

#define AFE_REASON_CHANGING "The signal keeps changing. Check the cable and the source."

typedef struct AfeReporter AfeReporter;

AfeReporter *afe_reporter_new (const AfeDevice *device);
void afe_reporter_free (AfeReporter *self);

/* From any thread. */
AfeStatus afe_reporter_get_status (AfeReporter *self);

/* The status as it will next be published, for the caller to fill in the source's figures. */
AfeStatus *afe_reporter_edit (AfeReporter *self);
void afe_reporter_publish (AfeReporter *self);

/* Publishes @state, and announces it if it is news or the mode is. */
void afe_reporter_signal (AfeReporter *self, AfeState state, guint frames_to_lock);

/* Announces a lack of picture, unless that is known. */
void afe_reporter_no_picture (AfeReporter *self, AfeState state, const AfeSync *sync,
                              const char *reason);

/* The same, but only once the lack has lasted: a change of mode passes through every kind. */
void afe_reporter_no_picture_yet (AfeReporter *self, AfeState state, const AfeSync *sync,
                                  const char *reason);

/* The lack is of a new kind, though its state is the same. */
void afe_reporter_restart_wait (AfeReporter *self);
void afe_reporter_picture_arrived (AfeReporter *self);

/* @error is NULL for AFE_EVENT_PROGRESS. */
void afe_reporter_post (AfeReporter *self, AfeEventType type, const GError *error);
void afe_reporter_warn (AfeReporter *self, const char *text);
gboolean afe_reporter_pop (AfeReporter *self, AfeEvent *event);
gboolean afe_reporter_has_news (const AfeReporter *self);
