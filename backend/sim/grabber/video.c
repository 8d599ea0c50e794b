/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the video node is, its format, and the format on the subdev's pad. */

#include <errno.h>
#include <linux/v4l2-subdev.h>
#include <linux/version.h>

#include "sim/source/image.h"
#include "sim/state.h"

#define MAX_STRIDE 65536

static const struct {
  guint32 code;
  AfeSimBusFormat bus;
} bus_codes[] = {
  { MEDIA_BUS_FMT_RGB888_1X24, AFE_SIM_BUS_RGB },
  { MEDIA_BUS_FMT_UYVY8_1X16, AFE_SIM_BUS_YUV422 },
  { MEDIA_BUS_FMT_YUYV8_1X16, AFE_SIM_BUS_YUV422 },
  { MEDIA_BUS_FMT_YUV8_1X24, AFE_SIM_BUS_YUV444 },
  { MEDIA_BUS_FMT_VUY8_1X24, AFE_SIM_BUS_YUV444 },
};

enum v4l2_buf_type
afe_sim_video_type (const AfeSim *sim)
{
  return sim->options.driver.planes == AFE_SIM_PLANES_MULTI ? V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE
                                                            : V4L2_BUF_TYPE_VIDEO_CAPTURE;
}

static guint
round_up (guint value, guint step)
{
  return (value + step - 1) / step * step;
}

static const AfeSimFormat *
fit_format (const AfeSimList *offered, guint32 fourcc)
{
  for (guint i = 0; i < offered->length; i++)
    if (afe_sim_formats[offered->items[i]].fourcc == fourcc)
      return &afe_sim_formats[offered->items[i]];
  return &afe_sim_formats[offered->items[0]];
}

static enum v4l2_field
fit_field (const AfeSim *sim, guint32 asked)
{
  static const enum v4l2_field by_option[] = {
    V4L2_FIELD_INTERLACED_TB,
    V4L2_FIELD_INTERLACED_BT,
    V4L2_FIELD_INTERLACED,
    V4L2_FIELD_ALTERNATE,
  };
  gboolean interlaced = sim->window.interlaced;

  if (sim->options.driver.timings == AFE_SIM_TIMINGS_NONE)
    interlaced = asked != V4L2_FIELD_ANY && asked != V4L2_FIELD_NONE;
  return interlaced ? by_option[sim->options.driver.fields] : V4L2_FIELD_NONE;
}

static guint
fit_width (const AfeSimDriver *driver, const AfeSimFormat *format, guint width)
{
  guint step = driver->width_align;

  if (format->bus == AFE_SIM_BUS_YUV422 && step % 2)
    step *= 2;
  if (driver->width_rounding == AFE_SIM_ROUND_DOWN)
    return MAX (width / step * step, step);
  return round_up (width, step);
}

/* The size is the window's, unless the video node has no window of its own. */
static AfeSimLayout
fit_layout (const AfeSim *sim, const struct v4l2_pix_format *asked)
{
  const AfeSimDriver *driver = &sim->options.driver;
  AfeSimLayout layout = { fit_format (&driver->formats, asked->pixelformat),
                          .field = fit_field (sim, asked->field) };

  if (driver->subdev || driver->timings == AFE_SIM_TIMINGS_NONE) {
    layout.width = CLAMP (asked->width, 2, AFE_SIM_MAX_SIZE);
    layout.height = CLAMP (asked->height, 2, AFE_SIM_MAX_SIZE);
  } else {
    layout.width = sim->window.width;
    layout.height = sim->window.height / (layout.field == V4L2_FIELD_ALTERNATE ? 2 : 1);
  }
  layout.width = fit_width (driver, layout.format, layout.width);

  layout.stride = layout.width * layout.format->pixel_bytes + driver->stride_pad;
  if (driver->stride_requests && asked->bytesperline <= MAX_STRIDE)
    layout.stride = MAX (layout.stride, asked->bytesperline);
  layout.stride = round_up (layout.stride, driver->stride_align);
  if (driver->planes == AFE_SIM_PLANES_MULTI)
    layout.data_offset = driver->data_offset;
  layout.size = layout.data_offset + layout.stride * layout.height * layout.format->n_planes;
  return layout;
}

void
afe_sim_video_follow_window (AfeSim *sim)
{
  struct v4l2_pix_format asked = { 640, 480 };

  if (sim->layout.format)
    asked = (struct v4l2_pix_format){ sim->layout.width, sim->layout.height,
                                      sim->layout.format->fourcc, sim->layout.field };
  else
    sim->pad_format = (struct v4l2_mbus_framefmt){ 640, 480, bus_codes[0].code, V4L2_FIELD_NONE };
  sim->layout = fit_layout (sim, &asked);
}

static void
describe_layout (const AfeSim *sim, const AfeSimLayout *layout, struct v4l2_format *format)
{
  struct v4l2_pix_format pix = {
    .width = layout->width,
    .height = layout->height,
    .pixelformat = layout->format->fourcc,
    .field = layout->field,
    .bytesperline =
        layout->stride / (sim->options.faults.nonsense == AFE_SIM_NONSENSE_STRIDE ? 4 : 1),
    .sizeimage = layout->size / (sim->options.faults.nonsense == AFE_SIM_NONSENSE_SIZE ? 4 : 1),
    .colorspace = V4L2_COLORSPACE_SRGB,
  };

  memset (&format->fmt, 0, sizeof format->fmt);
  if (format->type == V4L2_BUF_TYPE_VIDEO_CAPTURE)
    format->fmt.pix = pix;
  else
    format->fmt.pix_mp = (struct v4l2_pix_format_mplane){
      pix.width,       pix.height,     pix.pixelformat,
      pix.field,       pix.colorspace, .plane_fmt = { { pix.sizeimage, pix.bytesperline } },
      .num_planes = 1,
    };
}

static int
negotiate (const AfeSim *sim, struct v4l2_format *format, AfeSimLayout *layout)
{
  const struct v4l2_pix_format_mplane *multi = &format->fmt.pix_mp;
  struct v4l2_pix_format asked = format->fmt.pix;

  if (format->type != afe_sim_video_type (sim))
    return -EINVAL;
  if (format->type == V4L2_BUF_TYPE_VIDEO_CAPTURE_MPLANE)
    asked = (struct v4l2_pix_format){ multi->width, multi->height, multi->pixelformat, multi->field,
                                      multi->plane_fmt[0].bytesperline };
  *layout = fit_layout (sim, &asked);
  describe_layout (sim, layout, format);
  return 0;
}

static int
try_format (AfeSim *sim, AfeSimFile *file, void *arg)
{
  AfeSimLayout layout;

  return negotiate (sim, arg, &layout);
}

static int
set_format (AfeSim *sim, AfeSimFile *file, void *arg)
{
  return afe_sim_queue_is_busy (sim) ? -EBUSY : negotiate (sim, arg, &sim->layout);
}

static int
get_format (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_format *format = arg;

  if (format->type != afe_sim_video_type (sim))
    return -EINVAL;
  describe_layout (sim, &sim->layout, format);
  return 0;
}

static int
enumerate_formats (AfeSim *sim, AfeSimFile *file, void *arg)
{
  const AfeSimList *offered = &sim->options.driver.formats;
  struct v4l2_fmtdesc *entry = arg;

  if (entry->type != afe_sim_video_type (sim) || entry->index >= offered->length)
    return -EINVAL;
  entry->flags = 0;
  entry->pixelformat = afe_sim_formats[offered->items[entry->index]].fourcc;
  g_strlcpy ((char *) entry->description, afe_sim_format_names[offered->items[entry->index]],
             sizeof entry->description);
  return 0;
}

static int
query_capabilities (AfeSim *sim, AfeSimFile *file, void *arg)
{
  guint32 caps = sim->options.driver.planes == AFE_SIM_PLANES_MULTI ? V4L2_CAP_VIDEO_CAPTURE_MPLANE
                                                                    : V4L2_CAP_VIDEO_CAPTURE;

  if (sim->options.faults.node == AFE_SIM_NODE_OUTPUT)
    caps = V4L2_CAP_VIDEO_OUTPUT;
  *(struct v4l2_capability *) arg = (struct v4l2_capability){
    .driver = "afe-sim",
    .card = "Virtual board",
    .bus_info = "platform:afe-sim",
    .version = LINUX_VERSION_CODE,
    .capabilities = caps | V4L2_CAP_STREAMING | V4L2_CAP_DEVICE_CAPS,
    .device_caps = caps | V4L2_CAP_STREAMING,
  };
  return 0;
}

static int
enumerate_inputs (AfeSim *sim, AfeSimFile *file, void *arg)
{
  gboolean timed =
      sim->options.driver.timings != AFE_SIM_TIMINGS_NONE && !sim->options.driver.subdev;
  struct v4l2_input *input = arg;

  if (input->index != 0)
    return -EINVAL;
  *input = (struct v4l2_input){
    .name = "AFE",
    .type = V4L2_INPUT_TYPE_CAMERA,
    .status = timed ? afe_sim_measure_input_status (sim) : 0,
    .capabilities = timed ? V4L2_IN_CAP_DV_TIMINGS : 0,
  };
  return 0;
}

static int
get_input (AfeSim *sim, AfeSimFile *file, void *arg)
{
  *(int *) arg = 0;
  return 0;
}

static int
set_input (AfeSim *sim, AfeSimFile *file, void *arg)
{
  return *(const int *) arg == 0 ? 0 : -EINVAL;
}

const AfeSimRequest afe_sim_video_requests[] = {
  { VIDIOC_QUERYCAP, query_capabilities },
  { VIDIOC_ENUM_FMT, enumerate_formats },
  { VIDIOC_G_FMT, get_format },
  { VIDIOC_S_FMT, set_format },
  { VIDIOC_TRY_FMT, try_format },
  { VIDIOC_ENUMINPUT, enumerate_inputs },
  { VIDIOC_G_INPUT, get_input },
  { VIDIOC_S_INPUT, set_input },
  { 0 },
};

/* The row of bus_codes; the first for a code that is not there. */
static guint
find_bus_code (guint32 code)
{
  for (guint i = 0; i < G_N_ELEMENTS (bus_codes); i++)
    if (bus_codes[i].code == code)
      return i;
  return 0;
}

gboolean
afe_sim_video_link_is_valid (const AfeSim *sim)
{
  const struct v4l2_mbus_framefmt *pad = &sim->pad_format;

  return !sim->options.driver.subdev ||
         (pad->width == sim->layout.width && pad->height == sim->layout.height &&
          bus_codes[find_bus_code (pad->code)].bus == sim->layout.format->bus);
}

static int
get_pad_format (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_subdev_format *format = arg;

  if (format->pad != sim->options.driver.pad)
    return -EINVAL;
  format->format = sim->pad_format;
  return 0;
}

static int
set_pad_format (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_subdev_format *format = arg;
  struct v4l2_mbus_framefmt *frame = &format->format;

  if (format->pad != sim->options.driver.pad)
    return -EINVAL;
  frame->code = bus_codes[find_bus_code (frame->code)].code;
  frame->width = CLAMP (frame->width, 2, AFE_SIM_MAX_SIZE);
  frame->height = CLAMP (frame->height, 2, AFE_SIM_MAX_SIZE);
  frame->field = fit_field (sim, frame->field);
  if (format->which != V4L2_SUBDEV_FORMAT_ACTIVE)
    return 0;
  if (sim->queue.streaming)
    return -EBUSY;
  sim->pad_format = *frame;
  return 0;
}

static int
enumerate_bus_codes (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_subdev_mbus_code_enum *entry = arg;

  if (entry->pad != sim->options.driver.pad || entry->index >= G_N_ELEMENTS (bus_codes))
    return -EINVAL;
  entry->code = bus_codes[entry->index].code;
  return 0;
}

const AfeSimRequest afe_sim_subdev_requests[] = {
  { VIDIOC_SUBDEV_G_FMT, get_pad_format },
  { VIDIOC_SUBDEV_S_FMT, set_pad_format },
  { VIDIOC_SUBDEV_ENUM_MBUS_CODE, enumerate_bus_codes },
  { 0 },
};
