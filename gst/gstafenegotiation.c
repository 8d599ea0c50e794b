/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses caps for frames, fillers and gaps, and keeps the answer to caps queries current. */

#include "gstafenegotiation.h"

#include "common/error.h"
#include "device/device.h"
#include "gstafedebug.h"

static GstPad *
pad_of (const GstAfeNegotiation *self)
{
  return GST_BASE_SRC_PAD (self->src);
}

/* Takes both. */
static void
set_offers (GstAfeNegotiation *self, GstCaps *offer, GstCaps *lenient_offer)
{
  GST_OBJECT_LOCK (self->src);
  gst_caps_take (&self->offer, offer);
  gst_caps_take (&self->lenient_offer, lenient_offer);
  GST_OBJECT_UNLOCK (self->src);
}

static GstCaps *
new_offer (const GstAfeNegotiation *self, GstAfeFit fit)
{
  if (!self->video.format)
    return gst_afe_caps_new_offer (self->board_formats, NULL, self->forms, GST_AFE_FIT_FORMAT);
  return gst_afe_caps_new_offer (self->source_formats, &self->video, self->forms, fit);
}

static void
update_offers (GstAfeNegotiation *self)
{
  GstCaps *offer = new_offer (self, GST_AFE_FIT_EXACT);

  if (self->caps)
    offer = gst_caps_merge (gst_caps_copy (self->caps), offer);
  set_offers (self, offer, new_offer (self, GST_AFE_FIT_RATE));
}

void
gst_afe_negotiation_start (GstAfeNegotiation *self, AfeCapture *capture, GstAfeCapsForms forms)
{
  self->capture = capture;
  self->forms = forms;
  self->board_formats = afe_capture_list_formats (capture);
  self->source_formats = g_ptr_array_new ();
  update_offers (self);
}

void
gst_afe_negotiation_offer_only_plain (GstAfeNegotiation *self)
{
  self->forms = GST_AFE_CAPS_PLAIN;
  update_offers (self);
}

static GstPadProbeReturn
drop_allocation_query (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  return GST_QUERY_TYPE (info->data) == GST_QUERY_ALLOCATION ? GST_PAD_PROBE_DROP
                                                             : GST_PAD_PROBE_OK;
}

/* After each negotiate() the base class sends an allocation query, even with no caps. */
static void
hold_allocation_queries (GstAfeNegotiation *self, gboolean hold)
{
  if (hold && !self->probe) {
    self->probe = gst_pad_add_probe (pad_of (self),
                                     GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM | GST_PAD_PROBE_TYPE_PUSH,
                                     drop_allocation_query, NULL, NULL);
  } else if (!hold && self->probe) {
    gst_pad_remove_probe (pad_of (self), self->probe);
    self->probe = 0;
  }
}

void
gst_afe_negotiation_clear (GstAfeNegotiation *self)
{
  hold_allocation_queries (self, FALSE);
  set_offers (self, NULL, NULL);
  gst_clear_caps (&self->caps);
  g_clear_pointer (&self->board_formats, g_ptr_array_unref);
  g_clear_pointer (&self->source_formats, g_ptr_array_unref);
  self->capture = NULL;
  self->video.format = self->format = NULL;
  self->agreed = self->keeps_rate = self->is_dmabuf = FALSE;
}

/* A rate that is only near the source's is offered to nobody who does not ask for it. */
GstCaps *
gst_afe_negotiation_get_caps (GstAfeNegotiation *self, GstCaps *filter)
{
  g_autoptr (GstCaps) offer = NULL, lenient_offer = NULL, common = NULL;

  GST_OBJECT_LOCK (self->src);
  gst_caps_replace (&offer, self->offer);
  gst_caps_replace (&lenient_offer, self->lenient_offer);
  GST_OBJECT_UNLOCK (self->src);
  if (!offer)
    offer = gst_pad_get_pad_template_caps (pad_of (self));
  if (!filter)
    return g_steal_pointer (&offer);
  common = gst_caps_intersect_full (filter, offer, GST_CAPS_INTERSECT_FIRST);
  if (gst_caps_is_empty (common) && lenient_offer)
    return gst_caps_intersect_full (filter, lenient_offer, GST_CAPS_INTERSECT_FIRST);
  return g_steal_pointer (&common);
}

gboolean
gst_afe_negotiation_run (GstAfeNegotiation *self)
{
  hold_allocation_queries (self, !self->sending);
  self->agreed = self->sending && gst_base_src_set_caps (self->src, self->caps);
  return self->agreed || !self->sending;
}

const AfeFormat *
gst_afe_negotiation_choose_format (GstAfeNegotiation *self, const GPtrArray *offered)
{
  g_autoptr (GstCaps) peer = gst_pad_peer_query_caps (pad_of (self), NULL);

  if (!self->for_blank) {
    g_ptr_array_set_size (self->source_formats, 0);
    g_ptr_array_extend (self->source_formats, (GPtrArray *) offered, NULL, NULL);
  }
  return gst_afe_caps_choose_format (peer, offered, self->format, NULL, self->forms,
                                     GST_AFE_FIT_FORMAT);
}

static gboolean
send_caps (GstAfeNegotiation *self, GstCaps *peer, GstVideoInfo info, GstAfeFit fit)
{
  GstCaps *caps = gst_afe_caps_agree (peer, &info, self->forms, fit);

  self->agreed = FALSE;
  if (!caps)
    return FALSE;
  gst_caps_take (&self->caps, caps);
  self->info = info;
  self->is_dmabuf = gst_afe_caps_are_dmabuf (caps);
  self->serial++;
  update_offers (self);

  self->sending = TRUE;
  self->agreed = gst_base_src_negotiate (self->src);
  self->sending = FALSE;
  return self->agreed;
}

static GstClockTime
duration_of (guint numerator, guint denominator)
{
  return gst_util_uint64_scale (GST_SECOND, denominator, numerator);
}

static GstFlowReturn
refuse (GstAfeNegotiation *self, GstCaps *peer, const GstVideoInfo *info, GError **error)
{
  AfeStatus status = afe_capture_get_status (self->capture);
  g_autoptr (GstCaps) caps = gst_video_info_to_caps (info);
  g_autofree char *text = gst_caps_to_string (caps);

  if (GST_PAD_IS_FLUSHING (pad_of (self)))
    return GST_FLOW_FLUSHING;
  GST_WARNING_OBJECT (self->src, "downstream takes only %" GST_PTR_FORMAT, peer);
  afe_fail (error, AFE_ERROR_FORMAT,
            "%s%s, and downstream does not take its caps (%s). Add videoconvert, videoscale or "
            "videorate.",
            status.mode.width ? "The source is " : "A filler stands in for the source",
            status.mode.name, text);
  return GST_FLOW_NOT_NEGOTIATED;
}

/* gst_pad_needs_reconfigure() would take a lock for each frame. */
static gboolean
is_agreed (GstAfeNegotiation *self)
{
  return self->agreed &&
         !(g_atomic_int_get (&GST_OBJECT_FLAGS (pad_of (self))) & GST_PAD_FLAG_NEED_RECONFIGURE);
}

static void
set_video (GstAfeNegotiation *self, const AfeVideo *video)
{
  self->video = *video;
  gst_afe_video_to_info (video, &self->ideal);
  if (self->keeps_rate && gst_afe_rate_is_near (&self->info, &self->ideal)) {
    self->ideal.fps_n = self->info.fps_n;
    self->ideal.fps_d = self->info.fps_d;
  }
  self->keeps_rate = FALSE;
}

static GstFlowReturn
negotiate_frames (GstAfeNegotiation *self, const AfeVideo *video, GError **error)
{
  g_autoptr (GstCaps) peer = NULL;

  if (!afe_video_equal (video, &self->video))
    set_video (self, video);
  peer = gst_pad_peer_query_caps (pad_of (self), NULL);
  self->format = video->format;
  self->for_frames = TRUE;
  self->duration = duration_of (video->frame_rate.numerator, video->frame_rate.denominator);
  if (send_caps (self, peer, self->ideal, GST_AFE_FIT_RATE))
    return GST_FLOW_OK;

  self->format = gst_afe_caps_choose_format (peer, self->source_formats, video->format, video,
                                             self->forms, GST_AFE_FIT_RATE);
  if (!self->format || self->format == video->format)
    return refuse (self, peer, &self->ideal, error);
  GST_DEBUG_OBJECT (self->src, "downstream now wants %s", self->format->name);
  return GST_AFE_FLOW_REFORMATTING;
}

GstFlowReturn
gst_afe_negotiation_for_frame (GstAfeNegotiation *self, const AfeVideo *video, GError **error)
{
  if (G_LIKELY (self->for_frames && afe_video_equal (video, &self->video) && is_agreed (self)))
    return GST_FLOW_OK;
  return negotiate_frames (self, video, error);
}

static gboolean
describe_filler (GstAfeNegotiation *self, GstCaps *peer, AfeVideo *video, GError **error)
{
  const AfeFormat *format;

  *video = self->video;
  if (!video->format) {
    gboolean found;

    self->for_blank = TRUE;
    found = afe_capture_get_blank_video (self->capture, video, error);
    self->for_blank = FALSE;
    return found;
  }
  format = gst_afe_caps_choose_format (peer, self->source_formats, self->format, NULL, self->forms,
                                       GST_AFE_FIT_FORMAT);
  if (!format)
    format = gst_afe_caps_choose_format (peer, self->board_formats, NULL, NULL, self->forms,
                                         GST_AFE_FIT_FORMAT);
  video->format = format ? format : video->format;
  return TRUE;
}

GstFlowReturn
gst_afe_negotiation_for_filler (GstAfeNegotiation *self, GError **error)
{
  g_autoptr (GstCaps) peer = NULL;
  GstVideoInfo info;
  AfeVideo video;

  if (is_agreed (self))
    return GST_FLOW_OK;
  peer = gst_pad_peer_query_caps (pad_of (self), NULL);
  if (!describe_filler (self, peer, &video, error))
    return GST_FLOW_NOT_NEGOTIATED;
  gst_afe_video_to_info (&video, &info);
  self->format = video.format;
  self->for_frames = FALSE;
  if (!send_caps (self, peer, info, GST_AFE_FIT_FORMAT))
    return refuse (self, peer, &info, error);

  /* Caps with a variable rate, 0/1, leave the pace to the mode. */
  if (self->info.fps_n && !(self->video.format && gst_afe_rate_is_near (&self->info, &info)))
    info = self->info;
  self->duration = duration_of (info.fps_n, info.fps_d);
  return GST_FLOW_OK;
}

gboolean
gst_afe_negotiation_for_gap (GstAfeNegotiation *self)
{
  g_autoptr (GstCaps) peer = NULL;
  gboolean forced = afe_capture_get_view (self->capture).device->mode_is_forced;

  if (gst_pad_has_current_caps (pad_of (self)))
    return TRUE;
  peer = gst_pad_peer_query_caps (pad_of (self), NULL);
  if (!gst_pad_is_linked (pad_of (self)) || !(forced || gst_caps_is_any (peer)))
    return FALSE;
  self->keeps_rate = !gst_caps_is_any (peer);
  return gst_afe_negotiation_for_filler (self, NULL) == GST_FLOW_OK;
}
