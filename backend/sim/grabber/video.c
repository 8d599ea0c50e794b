/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the video node is: its format, its crop and its inputs. */

#include <errno.h>
#include <linux/version.h>

#include "sim/source/image.h"
#include "sim/state.h"

#define MAX_STRIDE 65536
#define LEFTOVER_CROP 20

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

const struct v4l2_mbus_framefmt *
afe_sim_video_pad (const AfeSim *sim)
{
  const AfeSimDriver *driver = &sim->options.driver;

  if (driver->media == AFE_SIM_MEDIA_BRIDGE)
    return &sim->bridge_pad;
  return driver->subdev || driver->media ? &sim->source_pad : NULL;
}

/* Of the formats that go with bus code @code, or of all if that is 0. NULL after the last. */
static const AfeSimFormat *
nth_format (const AfeSim *sim, guint32 code, guint index)
{
  const AfeSimDriver *driver = &sim->options.driver;
  const AfeSimBusCode *row = afe_sim_bus_code_find (code);

  if (code && (row->code != code || !afe_sim_video_takes_code (sim, code)))
    return NULL;
  for (guint i = 0; i < driver->formats.length; i++) {
    const AfeSimFormat *format = &afe_sim_formats[driver->formats.items[i]];

    if ((!code || format->bus == row->bus) && index-- == 0)
      return format;
  }
  return NULL;
}

gboolean
afe_sim_video_takes_code (const AfeSim *sim, guint32 code)
{
  return code != (sim->options.driver.rgb_code == AFE_SIM_CODE_RBG ? MEDIA_BUS_FMT_RGB888_1X24
                                                                   : MEDIA_BUS_FMT_RBG888_1X24);
}

/* The bus code that limits the node's formats, or 0. */
static guint32
limiting_code (const AfeSim *sim)
{
  const struct v4l2_mbus_framefmt *pad = afe_sim_video_pad (sim);
  guint list = sim->options.driver.format_list;

  return pad && (list == AFE_SIM_LIST_BY_PAD || list == AFE_SIM_LIST_CURRENT_BY_PAD) ? pad->code
                                                                                     : 0;
}

static const AfeSimFormat *
fit_format (const AfeSim *sim, guint32 fourcc)
{
  const AfeSimFormat *format;

  for (guint i = 0; (format = nth_format (sim, limiting_code (sim), i)); i++)
    if (format->fourcc == fourcc)
      return format;
  return nth_format (sim, limiting_code (sim), 0) ?: nth_format (sim, 0, 0);
}

static gboolean
has_window (const AfeSimDriver *driver)
{
  return driver->timings != AFE_SIM_TIMINGS_NONE && driver->window != AFE_SIM_WINDOW_RASTER;
}

enum v4l2_field
afe_sim_video_fit_field (const AfeSim *sim, guint32 asked)
{
  static const enum v4l2_field by_option[] = {
    V4L2_FIELD_INTERLACED_TB,
    V4L2_FIELD_INTERLACED_BT,
    V4L2_FIELD_INTERLACED,
    V4L2_FIELD_ALTERNATE,
  };
  gboolean interlaced = sim->window.interlaced;

  if (!has_window (&sim->options.driver))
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
  AfeSimLayout layout = { fit_format (sim, asked->pixelformat),
                          .field = afe_sim_video_fit_field (sim, asked->field),
                          .colorspace = V4L2_COLORSPACE_SRGB };

  if (driver->pad_colorspace && asked->colorspace)
    layout.colorspace = asked->colorspace;
  if (driver->size_from_pad && afe_sim_video_pad (sim)) {
    layout.width = afe_sim_video_pad (sim)->width;
    layout.height = afe_sim_video_pad (sim)->height;
  } else if (driver->subdev || !has_window (driver)) {
    layout.width = CLAMP (asked->width, 2, driver->max_width);
    layout.height = MAX (MIN (asked->height, driver->max_height), driver->min_height);
    if (driver->height_rounding == AFE_SIM_ROUND_DOWN && layout.height > driver->height_align)
      layout.height -= layout.height % driver->height_align;
    layout.height = round_up (layout.height, driver->height_align);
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
    sim->source_pad = sim->bridge_pad =
        (struct v4l2_mbus_framefmt){ 640, 480, afe_sim_bus_codes[0].code, V4L2_FIELD_NONE };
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
    .colorspace = layout->colorspace,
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
    asked = (struct v4l2_pix_format){ multi->width,
                                      multi->height,
                                      multi->pixelformat,
                                      multi->field,
                                      multi->plane_fmt[0].bytesperline,
                                      .colorspace = multi->colorspace };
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
  struct v4l2_fmtdesc *entry = arg;
  guint list = sim->options.driver.format_list;
  const AfeSimFormat *format = nth_format (
      sim, list == AFE_SIM_LIST_BY_CODE ? entry->mbus_code : limiting_code (sim), entry->index);

  if (list == AFE_SIM_LIST_BY_PAD && !afe_sim_video_pad (sim))
    return -EPIPE;
  if (list == AFE_SIM_LIST_CURRENT || list == AFE_SIM_LIST_CURRENT_BY_PAD)
    format = entry->index == 0 ? sim->layout.format : NULL;
  if (entry->type != afe_sim_video_type (sim) || !format)
    return -EINVAL;
  entry->flags = 0;
  entry->pixelformat = format->fourcc;
  g_strlcpy ((char *) entry->description, afe_sim_format_names[format - afe_sim_formats],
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
  if (sim->options.driver.format_list == AFE_SIM_LIST_BY_CODE)
    caps |= V4L2_CAP_IO_MC;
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

  if (input->index > sim->options.driver.video_input)
    return -EINVAL;
  *input = (struct v4l2_input){
    .index = input->index,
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
  *(guint *) arg = sim->video_input;
  return 0;
}

static int
set_input (AfeSim *sim, AfeSimFile *file, void *arg)
{
  guint input = *(const guint *) arg;

  if (input > sim->options.driver.video_input)
    return -EINVAL;
  if (input != sim->video_input && afe_sim_queue_is_busy (sim))
    return -EBUSY;
  sim->video_input = input;
  return 0;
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

/* The node has no scaler, so a crop moves the window. Another program has left one behind. */
struct v4l2_rect
afe_sim_video_crop (const AfeSim *sim)
{
  struct v4l2_rect crop = { 0, 0, sim->layout.width, sim->layout.height };

  if (sim->options.driver.crop == AFE_SIM_CROP_LEFTOVER) {
    crop.left = sim->crop_was_set ? sim->crop.left : LEFTOVER_CROP;
    crop.top = sim->crop_was_set ? sim->crop.top : LEFTOVER_CROP;
  }
  return crop;
}

static int
get_selection (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_selection *selection = arg;

  selection->r = afe_sim_video_crop (sim);
  if (selection->target == V4L2_SEL_TGT_CROP_DEFAULT ||
      selection->target == V4L2_SEL_TGT_CROP_BOUNDS)
    selection->r.left = selection->r.top = 0;
  else if (selection->target != V4L2_SEL_TGT_CROP)
    return -EINVAL;
  return 0;
}

static int
set_selection (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_selection *selection = arg;

  if (selection->target != V4L2_SEL_TGT_CROP || selection->r.left < 0 || selection->r.top < 0)
    return -EINVAL;
  if (afe_sim_queue_is_busy (sim))
    return -EBUSY;
  sim->crop = selection->r;
  sim->crop_was_set = TRUE;
  selection->r = afe_sim_video_crop (sim);
  return 0;
}

const AfeSimRequest afe_sim_crop_requests[] = {
  { VIDIOC_G_SELECTION, get_selection },
  { VIDIOC_S_SELECTION, set_selection },
  { 0 },
};
