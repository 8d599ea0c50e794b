/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The values of the properties, and their way from any thread to the one that owns the board. */

#pragma once

#include <gst/gst.h>

#include "capture/capture.h"

/* Under the element's object lock. */
typedef struct {
  AfeSettings requested;
  guint n_open_batches; /* While there are any, no change is due. */

  /*< private >*/
  gboolean recording, pending;
  GQueue actions;
} GstAfeChanges;

/* These need the object lock held. */

/* Copies the settings for a board to be opened with, and records what is set from then on. */
void gst_afe_changes_start (GstAfeChanges *self, AfeSettings *settings);
void gst_afe_changes_stop (GstAfeChanges *self);
void gst_afe_changes_set (GstAfeChanges *self, const AfeSetting *setting, const GValue *value);
gboolean gst_afe_changes_are_due (const GstAfeChanges *self);

/* For the thread that owns @capture, without the lock. A value that the board refuses gets a
 * warning, and its property returns to the value in effect. */
void gst_afe_changes_apply (GstAfeChanges *self, GstElement *element, AfeCapture *capture);
