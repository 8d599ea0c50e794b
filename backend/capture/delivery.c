/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "capture/delivery.h"

#include <math.h>

#include "common/error.h"
#include "mode/table.h"

/* A frame rate is kept while the measurement stays this close to it. */
#define STEADY_RATE 0.001

#define BLANK_MODE "640x480p60"

struct AfeDelivery {
  const AfeDevice *device;
  const AfeCaptureHooks *hooks;
  AfeFrame frame; /* Its slot is NULL unless it waits to be fetched. */
};

AfeDelivery *
afe_delivery_new (const AfeDevice *device, const AfeCaptureHooks *hooks)
{
  AfeDelivery *self = g_new0 (AfeDelivery, 1);

  self->device = device;
  self->hooks = hooks;
  return self;
}

void
afe_delivery_free (AfeDelivery *self)
{
  afe_delivery_drop (self);
  g_free (self);
}

/* The chip has 4:2:2 only on the 24-bit bus, and its U and V would each fall to one lane. */
static gboolean
suits (const AfeDelivery *self, const AfeFormat *format, gboolean ypbpr, AfeLanes lanes)
{
  return !format->ypbpr == !ypbpr &&
         (!format->chroma_422 ||
          (self->device->board->wiring.bus_width == 24 && lanes == AFE_LANES_ONE));
}

static void
add_formats (const AfeDelivery *self, GPtrArray *formats, gboolean ypbpr, AfeLanes lanes)
{
  const GPtrArray *all = self->device->grabber->formats;

  for (guint i = 0; i < all->len; i++) {
    const AfeFormat *format = all->pdata[i];
    gboolean repeated = FALSE;

    for (guint j = 0; j < formats->len; j++)
      repeated |= g_str_equal (((const AfeFormat *) formats->pdata[j])->name, format->name);
    if (!repeated && suits (self, format, ypbpr, lanes))
      g_ptr_array_add (formats, all->pdata[i]);
  }
}

GPtrArray *
afe_delivery_list_formats (const AfeDelivery *self)
{
  const AfeDevice *device = self->device;
  AfeLanes lanes = afe_sampling_fastest_lanes (device->model, device->board, FALSE);
  GPtrArray *formats = g_ptr_array_new ();

  if (device->settings.color_space != AFE_COLOR_YPBPR)
    add_formats (self, formats, FALSE, lanes);
  if (device->settings.color_space != AFE_COLOR_RGB && device->model->family->has_ypbpr)
    add_formats (self, formats, TRUE, lanes);
  return formats;
}

static const AfeFormat *
choose_format (AfeDelivery *self, const AfeMode *mode, gboolean ypbpr, AfeLanes lanes,
               GError **error)
{
  const AfeGrabber *grabber = self->device->grabber;
  g_autoptr (GPtrArray) offered = g_ptr_array_new ();
  g_autoptr (GString) names = g_string_new (NULL);
  const AfeFormat *format;

  add_formats (self, offered, ypbpr, lanes);
  for (guint i = 0; i < offered->len; i++)
    g_string_append_printf (names, "%s%s", i ? ", " : "",
                            ((const AfeFormat *) offered->pdata[i])->name);
  if (offered->len == 0) {
    afe_fail (error, AFE_ERROR_UNSUPPORTED,
              "%s has no %s format that this board can fill. Check color-space, or use %s source.",
              grabber->device, ypbpr ? "YUV" : "RGB", ypbpr ? "an RGB" : "a YPbPr");
    return NULL;
  }
  format = self->hooks->choose_format ? self->hooks->choose_format (offered, self->hooks->user_data)
                                      : offered->pdata[0];
  if (!format)
    afe_fail (error, AFE_ERROR_FORMAT,
              "The source is %s in %s, and downstream takes none of its formats (%s). Add "
              "videoconvert.",
              mode->name, ypbpr ? "YPbPr" : "RGB", names->str);
  return format;
}

const AfeFormat *
afe_delivery_choose_format (AfeDelivery *self, const AfeSource *source, GError **error)
{
  return choose_format (self, &source->tuning.mode, source->ypbpr, source->sampling.lanes, error);
}

gboolean
afe_video_equal (const AfeVideo *a, const AfeVideo *b)
{
  return a->format == b->format && a->width == b->width && a->height == b->height &&
         a->frame_rate.numerator == b->frame_rate.numerator &&
         a->frame_rate.denominator == b->frame_rate.denominator &&
         a->pixel_aspect.numerator == b->pixel_aspect.numerator &&
         a->pixel_aspect.denominator == b->pixel_aspect.denominator && a->fields == b->fields &&
         a->hdtv == b->hdtv;
}

static AfeVideo
video_of (const AfeMode *mode, const AfeFormat *format, double line_rate_hz, AfeLanes lanes)
{
  AfeVideo video = {
    .format = format,
    .width = mode->width,
    .height = mode->height,
    .frame_rate = afe_mode_frame_rate (mode, line_rate_hz),
    .pixel_aspect = afe_mode_pixel_aspect (mode),
    .fields = mode->interlaced ? AFE_FIELDS_TOP_FIRST : AFE_FIELDS_NONE,
    .hdtv = format->ypbpr && (mode->television ? afe_mode_is_hdtv (mode) : mode->height >= 720),
  };

  for (guint frames = afe_lanes_frames (lanes); frames > 1; frames /= 2) {
    if (video.frame_rate.numerator % 2)
      video.frame_rate.denominator *= 2;
    else
      video.frame_rate.numerator /= 2;
  }
  return video;
}

gboolean
afe_delivery_get_blank_video (AfeDelivery *self, AfeVideo *video, GError **error)
{
  const AfeDevice *device = self->device;
  AfeMode mode = device->forced_mode;
  AfeSampling sampling = { AFE_LANES_ONE };
  const AfeFormat *format;

  if (!device->mode_is_forced && !afe_mode_lookup (BLANK_MODE, NULL, &mode, error))
    return FALSE;
  afe_sampling_choose (device->model, device->board, device->settings.alternate_sampling, &mode,
                       afe_mode_line_rate_hz (&mode), &sampling, NULL);
  format = device->settings.color_space == AFE_COLOR_AUTO
               ? choose_format (self, &mode, FALSE, sampling.lanes, NULL)
               : NULL;
  if (!format)
    format = choose_format (self, &mode, device->settings.color_space != AFE_COLOR_RGB,
                            sampling.lanes, error);
  if (format)
    *video = video_of (&mode, format, afe_mode_line_rate_hz (&mode), sampling.lanes);
  return format != NULL;
}

static double
rate_of (const AfeVideo *video)
{
  return (double) video->frame_rate.numerator / video->frame_rate.denominator;
}

void
afe_delivery_begin (AfeDelivery *self, const AfeSource *source, const AfePicture *first,
                    double line_rate_hz)
{
  AfeVideo *video = &self->frame.video;
  const AfeVideo before = *video;
  AfeMode mode = source->tuning.mode;

  mode.v_total = source->signal.sync.lines;
  *video = video_of (&mode, first->layout.format, line_rate_hz, source->sampling.lanes);
  video->width = first->layout.width;
  video->height = first->layout.height;
  if (mode.interlaced && first->bottom_first)
    video->fields = AFE_FIELDS_BOTTOM_FIRST;
  if (!mode.television && before.width == video->width && before.height == video->height &&
      fabs (rate_of (video) / rate_of (&before) - 1) < STEADY_RATE)
    video->frame_rate = before.frame_rate;
}

gboolean
afe_delivery_describes (const AfeDelivery *self, const AfePicture *picture)
{
  const AfeVideo *video = &self->frame.video;

  return video->width == picture->layout.width && video->height == picture->layout.height &&
         (video->fields == AFE_FIELDS_NONE ||
          (video->fields == AFE_FIELDS_BOTTOM_FIRST) == !!picture->bottom_first);
}

void
afe_delivery_offer (AfeDelivery *self, const AfeSource *source, const AfeStream *stream,
                    const AfePicture *picture, gboolean read_only)
{
  AfeFrame *frame = &self->frame;
  gboolean on_heap = picture->slot->kind == AFE_SLOT_HEAP;

  frame->slot = picture->slot;
  frame->layout = picture->layout;
  frame->can_keep = on_heap || afe_queue_can_spare (stream->queue);
  frame->read_only = read_only;
  frame->can_import = !on_heap && !afe_source_is_tracked (source) &&
                      stream->margin_row == G_MAXINT && stream->region.x == stream->window.held.x &&
                      stream->region.row == stream->window.held.row;
  frame->time_ns = picture->time_ns;
  frame->lost = picture->lost;
  frame->discont = picture->discont;
}

gboolean
afe_delivery_fetch (AfeDelivery *self, AfeFrame *frame)
{
  if (!self->frame.slot)
    return FALSE;
  *frame = self->frame;
  self->frame.slot = NULL;
  return TRUE;
}

void
afe_delivery_drop (AfeDelivery *self)
{
  g_clear_pointer (&self->frame.slot, afe_slot_give_back);
}
