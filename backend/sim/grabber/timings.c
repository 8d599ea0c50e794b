/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The grabber's window, as DV timings. */

#include <errno.h>

#include "mode/table.h"
#include "sim/source/image.h"
#include "sim/state.h"

#define MIN_SIZE 2
#define MAX_SKIP 65535
#define MAX_CLOCK_HZ 600000000
#define STANDARD_CLOCK_TOLERANCE_HZ 250000

void
afe_sim_timings_init (AfeSim *sim)
{
  sim->window = (struct v4l2_bt_timings){
    .width = 640,
    .hfrontporch = 16,
    .hsync = 96,
    .hbackporch = 48,
    .height = 480,
    .vfrontporch = 10,
    .vsync = 2,
    .vbackporch = 33,
    .pixelclock = 25175000,
  };
  afe_sim_video_follow_window (sim);
}

/* As the kernel's v4l2_match_dv_timings(). */
static gboolean
timings_match (const struct v4l2_bt_timings *a, const struct v4l2_bt_timings *b, guint tolerance_hz)
{
  return a->width == b->width && a->height == b->height && a->interlaced == b->interlaced &&
         a->polarities == b->polarities && a->pixelclock + tolerance_hz >= b->pixelclock &&
         b->pixelclock + tolerance_hz >= a->pixelclock && a->hfrontporch == b->hfrontporch &&
         a->hsync == b->hsync && a->hbackporch == b->hbackporch &&
         a->vfrontporch == b->vfrontporch && a->vsync == b->vsync &&
         a->vbackporch == b->vbackporch &&
         (!a->interlaced || (a->il_vfrontporch == b->il_vfrontporch && a->il_vsync == b->il_vsync &&
                             a->il_vbackporch == b->il_vbackporch));
}

static const AfeMode *
nth_standard (guint index)
{
  guint n_modes;
  const AfeMode *modes = afe_mode_table (&n_modes);

  for (guint i = 0; i < n_modes; i++)
    if (modes[i].origin == AFE_MODE_STANDARD && index-- == 0)
      return &modes[i];
  return NULL;
}

static gboolean
is_standard (const struct v4l2_bt_timings *bt)
{
  const AfeMode *mode;

  for (guint i = 0; (mode = nth_standard (i)); i++) {
    struct v4l2_bt_timings standard = afe_sim_measure_preset (mode);

    if (timings_match (bt, &standard, STANDARD_CLOCK_TOLERANCE_HZ))
      return TRUE;
  }
  return FALSE;
}

static gboolean
is_in_range (const struct v4l2_bt_timings *bt)
{
  guint32 blanking =
      bt->hfrontporch | bt->hsync | bt->hbackporch | bt->vfrontporch | bt->vsync | bt->vbackporch;

  if (bt->interlaced)
    blanking |= bt->il_vfrontporch | bt->il_vsync | bt->il_vbackporch;
  return bt->width >= MIN_SIZE && bt->width <= AFE_SIM_MAX_SIZE && bt->height >= MIN_SIZE &&
         bt->height <= AFE_SIM_MAX_SIZE && bt->pixelclock > 0 && bt->pixelclock <= MAX_CLOCK_HZ &&
         blanking <= MAX_SKIP;
}

static int
set_timings (AfeSim *sim, AfeSimFile *file, void *arg)
{
  const struct v4l2_dv_timings *timings = arg;
  struct v4l2_bt_timings bt = timings->bt;

  if (timings->type != V4L2_DV_BT_656_1120 || !is_in_range (&bt) ||
      (sim->options.driver.timings == AFE_SIM_TIMINGS_STANDARD && !is_standard (&bt)))
    return -EINVAL;
  if (timings_match (&bt, &sim->window, 0))
    return 0;
  if (afe_sim_queue_is_busy (sim))
    return -EBUSY;
  sim->window = bt;
  afe_sim_video_follow_window (sim);
  return 0;
}

static int
get_timings (AfeSim *sim, AfeSimFile *file, void *arg)
{
  *(struct v4l2_dv_timings *) arg =
      (struct v4l2_dv_timings){ .type = V4L2_DV_BT_656_1120, .bt = sim->window };
  return 0;
}

static int
enumerate_timings (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_enum_dv_timings *entry = arg;
  const AfeMode *mode = nth_standard (entry->index);

  if (!mode)
    return -EINVAL;
  entry->timings =
      (struct v4l2_dv_timings){ .type = V4L2_DV_BT_656_1120, .bt = afe_sim_measure_preset (mode) };
  return 0;
}

static int
get_capabilities (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_dv_timings_cap *cap = arg;
  gboolean custom = sim->options.driver.timings == AFE_SIM_TIMINGS_ANY;

  cap->type = V4L2_DV_BT_656_1120;
  cap->bt = (struct v4l2_bt_timings_cap){
    .min_width = MIN_SIZE,
    .max_width = AFE_SIM_MAX_SIZE,
    .min_height = MIN_SIZE,
    .max_height = AFE_SIM_MAX_SIZE,
    .min_pixelclock = 1,
    .max_pixelclock = MAX_CLOCK_HZ,
    .standards = V4L2_DV_BT_STD_CEA861 | V4L2_DV_BT_STD_DMT,
    .capabilities = V4L2_DV_BT_CAP_INTERLACED | V4L2_DV_BT_CAP_PROGRESSIVE |
                    (custom ? V4L2_DV_BT_CAP_CUSTOM : 0),
  };
  return 0;
}

/* A subdev's requests have the same numbers. */
const AfeSimRequest afe_sim_timings_requests[] = {
  { VIDIOC_QUERY_DV_TIMINGS, afe_sim_measure_query },
  { VIDIOC_S_DV_TIMINGS, set_timings },
  { VIDIOC_G_DV_TIMINGS, get_timings },
  { VIDIOC_ENUM_DV_TIMINGS, enumerate_timings },
  { VIDIOC_DV_TIMINGS_CAP, get_capabilities },
  { 0 },
};
