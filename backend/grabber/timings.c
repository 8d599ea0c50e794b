/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "grabber/timings.h"

#include <errno.h>
#include <math.h>
#include <stdlib.h>

#include "common/error.h"
#include "common/log.h"

#define MIN_COUNTS 32
#define MAX_COUNTS 1000000
#define MIN_LINES 2

/* Alignment moves a window this far; a driver that moves it further has put a preset there. */
#define MAX_ROUNDING_SAMPLES 128
#define MAX_ROUNDING_LINES 8

static guint64
line_total (const struct v4l2_bt_timings *bt)
{
  return (guint64) bt->width + bt->hfrontporch + bt->hsync + bt->hbackporch;
}

static guint64
frame_total (const struct v4l2_bt_timings *bt)
{
  guint64 lines = (guint64) bt->height + bt->vfrontporch + bt->vsync + bt->vbackporch;

  return lines +
         (bt->interlaced ? (guint64) bt->il_vfrontporch + bt->il_vsync + bt->il_vbackporch : 0);
}

static gboolean
sync_from_timings (const struct v4l2_bt_timings *bt, AfeSync *sync)
{
  guint64 counts = line_total (bt), lines = frame_total (bt);
  guint32 slowed = V4L2_DV_FL_CAN_REDUCE_FPS | V4L2_DV_FL_REDUCED_FPS;

  if (bt->pixelclock == 0 || counts < MIN_COUNTS || counts > MAX_COUNTS || lines < MIN_LINES ||
      lines > AFE_MODE_MAX_TOTAL)
    return FALSE;
  *sync = (AfeSync){
    .line_rate_hz = (double) bt->pixelclock / (double) counts,
    .rate_resolution = 1.0 / (double) counts,
    .lines = lines,
    .h_sync_share = bt->hsync / (double) counts,
    .v_sync_lines = bt->vsync,
    .h_polarity =
        bt->polarities & V4L2_DV_HSYNC_POS_POL ? AFE_POLARITY_POSITIVE : AFE_POLARITY_NEGATIVE,
    .v_polarity =
        bt->polarities & V4L2_DV_VSYNC_POS_POL ? AFE_POLARITY_POSITIVE : AFE_POLARITY_NEGATIVE,
    .interlaced = bt->interlaced != 0,
  };
  if ((bt->flags & slowed) == slowed)
    sync->line_rate_hz /= AFE_NTSC_RATIO;
  return TRUE;
}

AfeMeasured
afe_grabber_measure (AfeGrabber *grabber, AfeSync *sync, GError **error)
{
  struct v4l2_dv_timings timings = { 0 };
  int result =
      afe_port_ioctl (grabber->port, grabber->timing_fd, VIDIOC_QUERY_DV_TIMINGS, &timings);

  *sync = (AfeSync){ 0 };
  switch (-result) {
    case 0:
      if (!sync_from_timings (&timings.bt, sync))
        return AFE_MEASURED_NONSENSE;
      grabber->queried = timings;
      return AFE_MEASURED;
    case ENOLINK:
      return AFE_MEASURED_NOTHING;
    case ENOLCK:
    case EAGAIN:
      return AFE_MEASURED_UNSTABLE;
    case ERANGE:
      sync_from_timings (&timings.bt, sync);
      return AFE_MEASURED_OUT_OF_RANGE;
    default:
      afe_grabber_fail (grabber, result, "measure the signal", error);
      return AFE_MEASURING_FAILED;
  }
}

static guint
remainder_of (guint total, guint used)
{
  return total > used ? total - used : 0;
}

static struct v4l2_dv_timings
timings_from_window (const AfeSync *sync, guint total, const AfeGrabberWindow *window)
{
  guint h_sync = MIN (MAX ((guint) lround (sync->h_sync_share * total), 1), window->x);
  guint v_sync = MIN (MAX (sync->v_sync_lines, 1), window->y);
  struct v4l2_bt_timings bt = {
    .width = window->width,
    .height = window->height,
    .interlaced = sync->interlaced,
    .polarities = (sync->h_polarity == AFE_POLARITY_POSITIVE ? V4L2_DV_HSYNC_POS_POL : 0) |
                  (sync->v_polarity == AFE_POLARITY_POSITIVE ? V4L2_DV_VSYNC_POS_POL : 0),
    .pixelclock = llround (sync->line_rate_hz * total),
    .hfrontporch = remainder_of (total, window->x + window->width),
    .hsync = h_sync,
    .hbackporch = window->x - h_sync,
    .vfrontporch = remainder_of (sync->lines, window->y + window->height),
    .vsync = v_sync,
    .vbackporch = window->y - v_sync,
  };

  if (sync->interlaced) {
    guint front = remainder_of (sync->lines, window->y + window->y_field2 + window->height);

    bt.vfrontporch = front / 2;
    bt.il_vfrontporch = front - front / 2;
    bt.il_vsync = MIN (v_sync, window->y_field2);
    bt.il_vbackporch = window->y_field2 - bt.il_vsync;
  }
  return (struct v4l2_dv_timings){ .type = V4L2_DV_BT_656_1120, .bt = bt };
}

static gboolean
is_near (guint a, guint b, guint tolerance)
{
  return (a > b ? a - b : b - a) <= tolerance;
}

/* The specification does not promise that S_DV_TIMINGS writes back what it rounded. A read-only
 * subdev, or a driver that follows the signal by itself, has its own window. */
static int
exchange_timings (AfeGrabber *grabber, struct v4l2_dv_timings *timings)
{
  struct v4l2_dv_timings held = { 0 };
  int set = afe_port_ioctl (grabber->port, grabber->timing_fd, VIDIOC_S_DV_TIMINGS, timings);
  int got;

  if (set < 0 && set != -ENOTTY && set != -EPERM)
    return set;
  got = afe_port_ioctl (grabber->port, grabber->timing_fd, VIDIOC_G_DV_TIMINGS, &held);
  if (got == 0)
    *timings = held;
  return got == -ENOTTY && set == 0 ? 0 : got;
}

/* Sets @timings, and @window to where the driver has put it if that is near where it was. */
static gboolean
set_timings (AfeGrabber *grabber, struct v4l2_dv_timings timings, AfeGrabberWindow *window,
             GError **error)
{
  int result = exchange_timings (grabber, &timings);
  AfeGrabberWindow got;

  if (result < 0 && result != -EINVAL && result != -ERANGE && result != -ENOTTY)
    return afe_grabber_fail (grabber, result, "set its window", error);

  got = (AfeGrabberWindow){
    .x = timings.bt.hsync + timings.bt.hbackporch,
    .width = timings.bt.width,
    .y = timings.bt.vsync + timings.bt.vbackporch,
    .y_field2 = timings.bt.il_vsync + timings.bt.il_vbackporch,
    .height = timings.bt.height,
  };
  AFE_LOG (GRABBER, "window %ux%u+%u+%u: %s, %ux%u+%u+%u", window->width, window->height, window->x,
           window->y, g_strerror (-result), got.width, got.height, got.x, got.y);
  if (result < 0 || !is_near (got.x, window->x, MAX_ROUNDING_SAMPLES) ||
      !is_near (got.width, window->width, MAX_ROUNDING_SAMPLES) ||
      !is_near (got.y, window->y, MAX_ROUNDING_LINES) ||
      !is_near (got.height, window->height, MAX_ROUNDING_LINES))
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "%s refuses a window of %ux%u. Use a mode that the grabber supports.",
                     grabber->timing_device, window->width, window->height);
  *window = got;
  return TRUE;
}

gboolean
afe_grabber_set_window (AfeGrabber *grabber, const AfeSync *sync, guint total,
                        AfeGrabberWindow *window, GError **error)
{
  if (!grabber->has_timings)
    return afe_fail (
        error, AFE_ERROR_UNSUPPORTED,
        "%s has no DV timings, and cannot place a window. Set timing-device, or name the mode.",
        grabber->device);
  return set_timings (grabber, timings_from_window (sync, total, window), window, error);
}

gboolean
afe_grabber_set_standard (AfeGrabber *grabber, const AfeMode *mode, AfeGrabberWindow *window,
                          GError **error)
{
  AfeSync sync = afe_sync_from_mode (mode, AFE_SYNC_SEPARATE);
  guint y = mode->v_sync + mode->v_back;
  struct v4l2_dv_timings timings;

  *window = (AfeGrabberWindow){ mode->h_sync + mode->h_back, mode->width, y, y + 1, mode->height };
  if (!grabber->has_timings)
    return TRUE;

  /* A driver that reports presets is surest to take its own. */
  timings = grabber->queried;
  if (timings.bt.width != mode->width || timings.bt.height != mode->height ||
      timings.bt.standards == 0)
    timings = timings_from_window (&sync, (guint) mode->h_total, window);
  return set_timings (grabber, timings, window, error);
}
