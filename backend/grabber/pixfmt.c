/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "grabber/pixfmt.h"

#include <errno.h>
#include <linux/v4l2-subdev.h>

#include "common/error.h"
#include "common/log.h"
#include "mode/mode.h"

#define MAX_BUFFER_BYTES (512U << 20)

static const enum v4l2_field v4l2_fields[] = {
  [AFE_FIELDS_NONE] = V4L2_FIELD_NONE,
  [AFE_FIELDS_TOP_FIRST] = V4L2_FIELD_INTERLACED_TB,
  [AFE_FIELDS_BOTTOM_FIRST] = V4L2_FIELD_INTERLACED_BT,
  [AFE_FIELDS_ALTERNATE] = V4L2_FIELD_ALTERNATE,
};

/* Both kinds of node, in the single-planar structure. */
static int
exchange_format (AfeGrabber *grabber, struct v4l2_pix_format *pix)
{
  struct v4l2_format format = { .type = grabber->type };
  struct v4l2_pix_format_mplane *mp = &format.fmt.pix_mp;
  int result;

  if (!afe_grabber_is_multi_planar (grabber)) {
    format.fmt.pix = *pix;
    result = afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_S_FMT, &format);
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
  result = afe_port_ioctl (grabber->port, grabber->fd, VIDIOC_S_FMT, &format);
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

/* The order on the bus is the board's affair, so a code of the right kind is left as it is. */
static guint32
choose_bus_code (const AfeFormat *format, guint32 current)
{
  static const guint32 kinds[][3] = {
    { MEDIA_BUS_FMT_RGB888_1X24, MEDIA_BUS_FMT_RBG888_1X24, MEDIA_BUS_FMT_BGR888_1X24 },
    { MEDIA_BUS_FMT_YUV8_1X24, MEDIA_BUS_FMT_VUY8_1X24 },
    { MEDIA_BUS_FMT_UYVY8_1X16, MEDIA_BUS_FMT_YUYV8_1X16 },
  };
  const guint32 *codes = kinds[format->ypbpr + format->chroma_422];

  for (guint i = 0; i < G_N_ELEMENTS (kinds[0]) && codes[i]; i++) {
    if (codes[i] == current)
      return current;
  }
  return codes[0];
}

/* Link validation fails STREAMON unless the subdev's pad agrees with the video node. */
static gboolean
match_pad (AfeGrabber *grabber, const AfeFormat *format, const struct v4l2_pix_format *pix,
           GError **error)
{
  struct v4l2_subdev_format pad = { .which = V4L2_SUBDEV_FORMAT_ACTIVE,
                                    .pad = grabber->timing_pad };
  int result = afe_port_ioctl (grabber->port, grabber->timing_fd, VIDIOC_SUBDEV_G_FMT, &pad);

  if (result == -EINVAL)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "%s has no pad %u. Set timing-pad in the board file to its source pad; "
                     "'media-ctl -p' lists the pads.",
                     grabber->timing_device, grabber->timing_pad);
  if (result == 0) {
    pad.format.width = pix->width;
    pad.format.height = pix->height;
    pad.format.field = pix->field;
    pad.format.colorspace = pix->colorspace;
    pad.format.code = choose_bus_code (format, pad.format.code);
    result = afe_port_ioctl (grabber->port, grabber->timing_fd, VIDIOC_SUBDEV_S_FMT, &pad);
  }
  if (result < 0 && result != -ENOTTY && result != -EPERM)
    return afe_grabber_fail (grabber, result, "set the format of its subdev's pad", error);
  return TRUE;
}

static gboolean
read_fields (const struct v4l2_pix_format *pix, AfeFields wish, AfeFields *fields)
{
  /* This one is bottom first only under the standard M/NTSC, which DV timings do not have. */
  if (pix->field == V4L2_FIELD_INTERLACED && wish != AFE_FIELDS_NONE) {
    *fields = AFE_FIELDS_TOP_FIRST;
    return TRUE;
  }
  for (guint i = 0; i < G_N_ELEMENTS (v4l2_fields); i++) {
    if (pix->field == v4l2_fields[i]) {
      *fields = i;
      return (*fields == AFE_FIELDS_NONE) == (wish == AFE_FIELDS_NONE);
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
afe_grabber_set_format (AfeGrabber *grabber, const AfeLayout *wish, AfeFields fields,
                        AfeBufferFormat *got, GError **error)
{
  const struct v4l2_pix_format asked = {
    .width = wish->width,
    .height = wish->height,
    .pixelformat = wish->format->fourcc,
    .field = v4l2_fields[fields],
    .bytesperline = wish->stride,
    /* Converts nothing. Xilinx's DMA stores it, and will not start unless its source has the same.
     */
    .colorspace = V4L2_COLORSPACE_SRGB,
  };
  struct v4l2_pix_format pix = asked;
  int result = exchange_format (grabber, &pix);

  /* A driver that cannot weave may have taken the frame's height for a field's. */
  if (result == 0 && fields != AFE_FIELDS_NONE &&
      (!read_fields (&pix, fields, &got->fields) ||
       (got->fields == AFE_FIELDS_ALTERNATE && pix.height > wish->height / 2))) {
    pix = asked;
    pix.field = V4L2_FIELD_ALTERNATE;
    pix.height /= 2;
    result = exchange_format (grabber, &pix);
  }
  if (result < 0)
    return afe_grabber_fail (grabber, result, "set its format", error);
  AFE_LOG (GRABBER, "format %s %ux%u: %ux%u, field %u, stride %u, size %u", wish->format->name,
           wish->width, wish->height, pix.width, pix.height, pix.field, pix.bytesperline,
           pix.sizeimage);

  if (pix.pixelformat != asked.pixelformat || !read_fields (&pix, fields, &got->fields))
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "%s cannot deliver %s %s frames. Use a mode that the grabber supports.",
                     grabber->device, fields ? "interlaced" : "progressive", wish->format->name);

  got->layout = (AfeLayout){ wish->format,
                             pix.width,
                             pix.height,
                             pix.bytesperline,
                             { 0, (gsize) pix.bytesperline * pix.height } };
  got->size = pix.sizeimage;
  if (!is_sane (got))
    return afe_fail (error, AFE_ERROR_IO,
                     "%s reports an impossible format: %ux%u %s with a stride of %u in %u bytes. "
                     "Its driver needs mending.",
                     grabber->device, pix.width, pix.height, wish->format->name, pix.bytesperline,
                     pix.sizeimage);
  return !afe_grabber_has_subdev (grabber) || match_pad (grabber, wish->format, &pix, error);
}
