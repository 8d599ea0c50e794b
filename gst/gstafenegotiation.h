/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Agrees on caps with downstream, and answers its questions about them.
 *
 * The source decides the caps, so they are agreed on just before the buffer that needs them, and
 * not when the base class would. */

#pragma once

#include <gst/base/base.h>

#include "gstafecaps.h"

/* The frame at hand is in a format that downstream no longer takes. Others will follow. */
#define GST_AFE_FLOW_REFORMATTING GST_FLOW_CUSTOM_SUCCESS

typedef struct {
  GstBaseSrc *src;
  AfeCapture *capture;
  GstAfeCapsForms forms;

  /* What has been agreed. */
  GstCaps *caps; /* NULL at first. */
  GstVideoInfo info;
  gboolean is_dmabuf;
  GstClockTime duration; /* Of a frame: the source's, whatever rate the caps give. */
  guint serial;          /* Rises with each agreement. */
  gboolean sending;      /* The caps are on their way downstream. */

  /*< private >*/
  AfeVideo video;     /* The source's last. Its format is NULL before the first. */
  GstVideoInfo ideal; /* The caps wanted for that. */
  const AfeFormat *format;
  GPtrArray *board_formats, *source_formats;
  gboolean agreed, for_frames, for_blank, keeps_rate;
  gulong probe;
  GstCaps *offer, *lenient_offer; /* Under the object lock. */
} GstAfeNegotiation;

void gst_afe_negotiation_start (GstAfeNegotiation *self, AfeCapture *capture,
                                GstAfeCapsForms forms);
void gst_afe_negotiation_clear (GstAfeNegotiation *self);

/* For when the grabber turns out to have no dma-bufs. */
void gst_afe_negotiation_offer_only_plain (GstAfeNegotiation *self);

/* For the base class's get_caps(), from any thread, and its negotiate(). */
GstCaps *gst_afe_negotiation_get_caps (GstAfeNegotiation *self, GstCaps *filter);
gboolean gst_afe_negotiation_run (GstAfeNegotiation *self);

/* For the capture's hook of that name. */
const AfeFormat *gst_afe_negotiation_choose_format (GstAfeNegotiation *self,
                                                    const GPtrArray *offered);

/* Each sends caps unless the present ones serve, and sets @error only for a refusal. Fillers keep
 * the source's last mode as far as downstream allows. */
GstFlowReturn gst_afe_negotiation_for_frame (GstAfeNegotiation *self, const AfeVideo *video,
                                             GError **error);
GstFlowReturn gst_afe_negotiation_for_filler (GstAfeNegotiation *self, GError **error);

/* Whether there are caps to send a gap under. It sends some ahead of the first signal only where
 * that cannot harm, since a muxer refuses a change of caps. */
gboolean gst_afe_negotiation_for_gap (GstAfeNegotiation *self);
