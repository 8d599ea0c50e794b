/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An element's settings as they have been requested, and their way into a running capture. */

#pragma once

#include <gst/gst.h>

#include "capture/capture.h"

/* Called with the object lock held, when changes become due. */
typedef void (*GstAfeWake) (GstElement *element);

/* Under the element's object lock. */
typedef struct {
  AfeSettings requested;

  /*< private >*/
  GstElement *element;
  GstAfeWake wake;
  GQueue actions;
  GQueue warnings; /* Of text, until there is a bus. */
  guint n_open_batches;
  gboolean recording, pending;
} GstAfeChanges;

void gst_afe_changes_init (GstAfeChanges *self, GstElement *element, GstAfeWake wake);
void gst_afe_changes_clear (GstAfeChanges *self);

/* For the interfaces of the element, which are given only that. */
GstAfeChanges *gst_afe_changes_of (gpointer element);

/* With the object lock held. Starting copies the settings to @settings, and records what is set
 * from then on. */
void gst_afe_changes_start (GstAfeChanges *self, AfeSettings *settings);
void gst_afe_changes_stop (GstAfeChanges *self);
void gst_afe_changes_set (GstAfeChanges *self, const AfeSetting *setting, const GValue *value);
gboolean gst_afe_changes_are_due (const GstAfeChanges *self);

/* The rest take the lock themselves. */

/* On the thread that owns @capture. A refused value gives a warning, and its property returns to
 * the value in effect. */
void gst_afe_changes_apply (GstAfeChanges *self, AfeCapture *capture);

/* What is set between these two reaches the capture as one change. */
void gst_afe_changes_begin_batch (GstAfeChanges *self);
void gst_afe_changes_end_batch (GstAfeChanges *self);

/* Sets the board, and unsets the properties that override its file. FALSE during a capture. */
gboolean gst_afe_changes_select_board (GstAfeChanges *self, const char *board);

void gst_afe_changes_copy_settings (GstAfeChanges *self, AfeSettings *settings);

/* Posts a warning about a setting. Without a bus, it is kept for the second function. */
void gst_afe_changes_warn (GstAfeChanges *self, const char *format, ...) G_GNUC_PRINTF (2, 3);
void gst_afe_changes_post_warnings (GstAfeChanges *self);
