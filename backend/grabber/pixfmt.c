/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "grabber/pixfmt.h"

#include <errno.h>
#include <string.h>

#include "common/error.h"
#include "common/log.h"
#include "mode/mode.h"

#define MAX_BUFFER_BYTES (512U << 20)
#define MAX_ROUNDS 4

static const enum v4l2_field v4l2_fields[] = {
  [AFE_FIELDS_NONE] = V4L2_FIELD_NONE,
  [AFE_FIELDS_TOP_FIRST] = V4L2_FIELD_INTERLACED_TB,
  [AFE_FIELDS_BOTTOM_FIRST] = V4L2_FIELD_INTERLACED_BT,
  [AFE_FIELDS_ALTERNATE] = V4L2_FIELD_ALTERNATE,
};

/* Both kinds of node, in the single-planar structure. */
static int
exchange_format (AfeGrabber *grabber, unsigned long request, struct v4l2_pix_format *pix)
{
  struct v4l2_format format = { .type = grabber->type };
  struct v4l2_pix_format_mplane *mp = &format.fmt.pix_mp;
  int result;

  if (!afe_grabber_is_multi_planar (grabber)) {
    format.fmt.pix = *pix;
    result = afe_port_ioctl (grabber->port, grabber->fd, request, &format);
    *pix = format.fmt.pix;
    return result;
  }

  *mp = (struct v4l2_pix_format_mplane){
    .width = pix->width,
    .height = pix->height,
    .pixelformat = pix->pixelformat,
    .field = pix->field,
    .colorspace = pix->colorspace,
    .plane_fmt = { { .bytesperline = pix->bytesperline } },
    .num_planes = 1,
  };
  result = afe_port_ioctl (grabber->port, grabber->fd, request, &format);
  *pix = (struct v4l2_pix_format){
    .width = mp->width,
    .height = mp->height,
    .pixelformat = mp->num_planes == 1 ? mp->pixelformat : 0,
    .field = mp->field,
    .bytesperline = mp->plane_fmt[0].bytesperline,
    .sizeimage = mp->plane_fmt[0].sizeimage,
    .colorspace = mp->colorspace,
  };
  return result;
}

/* Returns whether the rectangle was not the default, and has been put back. One that starts in the
 * corner and is no smaller than @enough, which may be NULL, is left alone. */
static gboolean
reset_selection (AfeGrabber *grabber, guint32 target, const struct v4l2_pix_format *enough)
{
  struct v4l2_selection now = { V4L2_BUF_TYPE_VIDEO_CAPTURE, target }, usual = now;

  usual.target =
      target == V4L2_SEL_TGT_CROP ? V4L2_SEL_TGT_CROP_DEFAULT : V4L2_SEL_TGT_COMPOSE_DEFAULT;
  if (afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_G_SELECTION, &now) < 0 ||
      afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_G_SELECTION, &usual) < 0 ||
      memcmp (&now.r, &usual.r, sizeof now.r) == 0)
    return FALSE;
  if (enough && now.r.left == usual.r.left && now.r.top == usual.r.top &&
      now.r.width >= enough->width && now.r.height >= enough->height)
    return FALSE;
  AFE_LOG (GRABBER, "resetting selection %#x from %ux%u+%d+%d", target, now.r.width, now.r.height,
           now.r.left, now.r.top);
  usual.target = target;
  return afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_S_SELECTION, &usual) == 0;
}

/* Crop and compose outlast the program that set them. Either may limit the format, and the format
 * or a scaler may limit them, so they are looked at before and after. */
static int
set_node (AfeGrabber *grabber, struct v4l2_pix_format *pix)
{
  gboolean changed;
  int result;

  reset_selection (grabber, V4L2_SEL_TGT_CROP, NULL);
  result = exchange_format (grabber, VIDIOC_S_FMT, pix);
  if (result < 0)
    return result;
  changed = reset_selection (grabber, V4L2_SEL_TGT_COMPOSE, pix);
  changed |= reset_selection (grabber, V4L2_SEL_TGT_CROP, pix);
  return changed ? exchange_format (grabber, VIDIOC_G_FMT, pix) : 0;
}

/* The order on the bus is the board's affair, so a code that suits is left as it is. */
static void
choose_bus_code (AfeGrabber *grabber, const AfeFormat *format)
{
  guint n_known;
  AfeBusCodes codes = grabber->offer.codes[format - afe_formats (&n_known)];
  guint chosen;

  codes = codes ?: afe_bus_codes_for (format);
  chosen = g_bit_nth_lsf (codes, -1);
  for (guint i = 0; afe_bus_code (i); i++) {
    if (codes & 1U << i && afe_bus_code (i) == grabber->bus.code)
      chosen = i;
  }
  grabber->bus.code = afe_bus_code (chosen);
  grabber->other_codes = codes & ~(1U << chosen);
}

/* The pads come first, as a node may take its size or its field from them. Any of them may round,
 * so they are set again to what the node has made of it, until that stays the same. */
static int
set_pipeline (AfeGrabber *grabber, struct v4l2_pix_format *pix)
{
  const struct v4l2_pix_format requested = *pix;
  struct v4l2_mbus_framefmt *bus = &grabber->bus;
  int result = 0;

  if (afe_pads_count (grabber->pads) == 0)
    return set_node (grabber, pix);
  for (guint round = 0; round < MAX_ROUNDS && result == 0; round++) {
    struct v4l2_mbus_framefmt last = *bus = (struct v4l2_mbus_framefmt){
      pix->width, pix->height, bus->code, pix->field, pix->colorspace,
    };

    result = afe_pads_set (grabber->pads, &last);
    *pix = requested;
    pix->field = bus->field;
    pix->colorspace = last.colorspace;
    pix->width = afe_pads_are_from_graph (grabber->pads) ? last.width : bus->width;
    pix->height = afe_pads_are_from_graph (grabber->pads) ? last.height : bus->height;
    if (result == 0)
      result = set_node (grabber, pix);
    if (pix->width == bus->width && pix->height == bus->height && pix->field == bus->field &&
        pix->colorspace == bus->colorspace)
      break;
  }
  return result;
}

static gboolean
prepare_pads (AfeGrabber *grabber, const AfeFormat *format, GError **error)
{
  int result;

  if (afe_pads_count (grabber->pads) == 0)
    return TRUE;
  result = afe_pads_get (grabber->pads, &grabber->bus);
  if (result == -EINVAL)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "%s has no pad %u. Set timing-pad in the board file to its source pad; "
                     "'media-ctl -p' lists the pads.",
                     grabber->timing_device, grabber->timing_pad);
  choose_bus_code (grabber, format);
  return result == 0 || afe_grabber_fail (grabber, result, "read the format of its pad", error);
}

static gboolean
read_fields (const struct v4l2_pix_format *pix, AfeFields requested, AfeFields *fields)
{
  /* This one is bottom first only under the standard M/NTSC, which DV timings do not have. */
  if (pix->field == V4L2_FIELD_INTERLACED && requested != AFE_FIELDS_NONE) {
    *fields = AFE_FIELDS_TOP_FIRST;
    return TRUE;
  }
  for (guint i = 0; i < G_N_ELEMENTS (v4l2_fields); i++) {
    if (pix->field == v4l2_fields[i]) {
      *fields = i;
      return (*fields == AFE_FIELDS_NONE) == (requested == AFE_FIELDS_NONE);
    }
  }
  return FALSE;
}

static gboolean
is_sane (const AfeBufferFormat *got)
{
  const AfeLayout *layout = &got->layout;

  return layout->width >= 2 && layout->width <= AFE_MODE_MAX_TOTAL && layout->height >= 1 &&
         layout->height <= AFE_MODE_MAX_TOTAL && got->size <= MAX_BUFFER_BYTES &&
         layout->stride >= (gsize) layout->width * layout->format->step &&
         (guint64) layout->stride * layout->height <= MAX_BUFFER_BYTES &&
         afe_layout_end (layout) <= got->size;
}

gboolean
afe_grabber_set_format (AfeGrabber *grabber, const AfeLayout *layout, AfeFields fields,
                        AfeBufferFormat *got, GError **error)
{
  const struct v4l2_pix_format requested = {
    .width = layout->width,
    .height = layout->height,
    .pixelformat = layout->format->fourcc,
    .field = v4l2_fields[fields],
    .bytesperline = layout->stride,
    /* This converts nothing, and gives way to a pad's: Xilinx's DMA needs the two to agree. */
    .colorspace = V4L2_COLORSPACE_SRGB,
  };
  struct v4l2_pix_format pix = requested;
  int result;

  if (!prepare_pads (grabber, layout->format, error))
    return FALSE;
  result = set_pipeline (grabber, &pix);

  /* A driver that cannot weave may have taken the frame's height for a field's. */
  if (result == 0 && fields != AFE_FIELDS_NONE &&
      (!read_fields (&pix, fields, &got->fields) ||
       (got->fields == AFE_FIELDS_ALTERNATE && pix.height > layout->height / 2))) {
    pix = requested;
    pix.field = V4L2_FIELD_ALTERNATE;
    pix.height /= 2;
    result = set_pipeline (grabber, &pix);
  }
  if (result < 0)
    return afe_grabber_fail (grabber, result, "set its format", error);
  AFE_LOG (GRABBER, "format %s %ux%u: %ux%u, field %u, stride %u, size %u", layout->format->name,
           layout->width, layout->height, pix.width, pix.height, pix.field, pix.bytesperline,
           pix.sizeimage);

  if (pix.pixelformat != requested.pixelformat || !read_fields (&pix, fields, &got->fields))
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "%s cannot deliver %s %s frames. Use a mode that the grabber supports.",
                     grabber->device, fields ? "interlaced" : "progressive", layout->format->name);

  got->layout = (AfeLayout){ layout->format,
                             pix.width,
                             pix.height,
                             pix.bytesperline,
                             { 0, (gsize) pix.bytesperline * pix.height } };
  got->size = pix.sizeimage;
  if (!is_sane (got))
    return afe_fail (error, AFE_ERROR_IO,
                     "%s reports an impossible format: %ux%u %s with a stride of %u in %u bytes. "
                     "Its driver needs mending.",
                     grabber->device, pix.width, pix.height, layout->format->name, pix.bytesperline,
                     pix.sizeimage);
  return TRUE;
}
