/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the element tells the application. */

#pragma once

#include <gst/gst.h>

#include "settings/status.h"

GstStructure *gst_afe_status_to_structure (const AfeStatus *status);

/* Posts afe-status, and the warning or the info that the change calls for. @lost says whether
 * "Signal lost" stands, and is kept up to date. */
void gst_afe_post_status (GstElement *element, const AfeStatus *status, gboolean had_signal,
                          gboolean *lost);

/* @type is GST_MESSAGE_ERROR or GST_MESSAGE_WARNING. */
void gst_afe_post_failure (GstElement *element, GstMessageType type, const GError *error);

/* For @lost frames just before @buffer. */
void gst_afe_post_loss (GstElement *element, const GstBuffer *buffer, guint lost, guint64 processed,
                        guint64 dropped);
