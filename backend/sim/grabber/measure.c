/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the grabber's counters make of the sync, and the events that announce it. */

#include <errno.h>
#include <math.h>

#include "mode/table.h"
#include "sim/random.h"
#include "sim/state.h"

#define REFERENCE_HZ 100e6
#define MIN_LINE_RATE_HZ 5e3
#define MAX_LINE_RATE_HZ 200e3
#define PRESET_TOLERANCE 0.01
#define BOGUS_SHARE_OF_FRAME 0.4

static void
announce (AfeSim *sim)
{
  for (guint i = 0; i < sim->files->len; i++) {
    AfeSimFile *file = sim->files->pdata[i];

    if (file->subscribed) {
      file->event_pending = TRUE;
      file->event_ns = sim->time_ns;
      file->n_events++;
    }
  }
}

void
afe_sim_measure_restart (AfeSim *sim, guint previous_v_total)
{
  const AfeSimSync *sync = &sim->view.samplers[0].sync;
  AfeSimMeasurement *measurement = &sim->measurement;

  *measurement = (AfeSimMeasurement){ sim->time_ns, AFE_SIM_NEVER, TRUE, previous_v_total };
  if (sync->has_hsync && sync->has_vsync && !sync->unstable) {
    guint field;

    measurement->complete_ns =
        afe_sim_source_next_vsync (sim->view.source, sim->time_ns, &field) +
        (gint64) floor (sim->view.source->frame_ns * MAX (sim->options.driver.recount_frames, 1));
    measurement->announced = FALSE;
  }
  if (sim->options.driver.change_error && sim->queue.streaming)
    sim->queue.failed = TRUE;
  announce (sim);
}

gint64
afe_sim_measure_next_event_ns (const AfeSim *sim)
{
  return sim->measurement.announced ? AFE_SIM_NEVER : sim->measurement.complete_ns;
}

void
afe_sim_measure_complete (AfeSim *sim)
{
  sim->measurement.announced = TRUE;
  announce (sim);
}

guint32
afe_sim_measure_input_status (const AfeSim *sim)
{
  const AfeSimSync *sync = &sim->view.samplers[0].sync;

  return (sync->has_hsync || sync->has_vsync ? 0 : V4L2_IN_ST_NO_SIGNAL) |
         (sync->has_hsync && !sync->unstable ? 0 : V4L2_IN_ST_NO_H_LOCK) |
         (sync->has_vsync && !sync->unstable ? 0 : V4L2_IN_ST_NO_V_LOCK);
}

/* Changes from field to field. */
static guint32
roll_dice (const AfeSim *sim)
{
  guint field;

  return afe_sim_random (sim->options.seed, (guint32) afe_sim_source_next_vsync (
                                                sim->view.source, sim->time_ns, &field));
}

static void
count_samples (const AfeSim *sim, double clock_hz, struct v4l2_bt_timings *bt)
{
  const AfeSimSource *source = sim->view.source;
  int jitter = sim->options.driver.measure_jitter;
  double counts = clock_hz * source->line_ns / 1e9;
  int total = (int) lround (counts) + afe_sim_random_range (roll_dice (sim), 0, -jitter, jitter);
  int sync = (int) lround (counts * source->mode.h_sync / source->mode.h_total) +
             afe_sim_random_range (roll_dice (sim), 1, -jitter, jitter);

  bt->pixelclock = llround (clock_hz);
  bt->hsync = MAX (sync, 1);
  bt->width = MAX (total - (int) bt->hsync, 1);
}

static void
count_lines (guint v_total, guint vsync, gboolean interlaced, struct v4l2_bt_timings *bt)
{
  guint n_fields = interlaced ? 2 : 1;

  bt->interlaced = interlaced;
  bt->vsync = MIN (vsync, (v_total - 1) / n_fields);
  bt->height = v_total - n_fields * bt->vsync;
  bt->il_vsync = interlaced ? bt->vsync : 0;
  bt->il_vbackporch = bt->height % n_fields;
  bt->height -= bt->il_vbackporch;
}

static int
count (const AfeSim *sim, struct v4l2_bt_timings *bt)
{
  const AfeSimSampler *sampler = &sim->view.samplers[0];
  const AfeSimSource *source = sim->view.source;
  guint vsync = afe_sim_source_vsync_lines (source);
  double clock_hz = REFERENCE_HZ;

  if (sim->options.driver.measure == AFE_SIM_MEASURE_AFE_CLOCK) {
    if (!sampler->loop.running || sim->options.faults.no_clock)
      return -ENOLCK;
    clock_hz = ceil (sampler->loop.divider) * sim->view.n_chips * 1e9 / source->line_ns;
  }
  count_samples (sim, clock_hz, bt);
  bt->polarities = (sampler->sync.h_positive ? V4L2_DV_HSYNC_POS_POL : 0) |
                   (sampler->sync.v_positive ? V4L2_DV_VSYNC_POS_POL : 0);

  if (sampler->sync.second_vsync) {
    /* The counter holds whichever of the two intervals ended last. */
    guint field_lines = source->mode.v_total / (source->mode.interlaced ? 2 : 1);
    guint to_second = MIN ((guint) afe_sim_source_second_vsync_line (source), field_lines - 1);

    count_lines (roll_dice (sim) % 2 ? to_second : field_lines - to_second, vsync, FALSE, bt);
  } else {
    count_lines (source->mode.v_total, vsync, source->mode.interlaced, bt);
  }
  return 0;
}

struct v4l2_bt_timings
afe_sim_measure_preset (const AfeMode *mode)
{
  guint blank_lines = mode->v_total - mode->height;
  struct v4l2_bt_timings bt = {
    .width = mode->width,
    .height = mode->height,
    .interlaced = mode->interlaced,
    .polarities = (mode->h_polarity == AFE_POLARITY_POSITIVE ? V4L2_DV_HSYNC_POS_POL : 0) |
                  (mode->v_polarity == AFE_POLARITY_POSITIVE ? V4L2_DV_VSYNC_POS_POL : 0),
    .pixelclock = llround (mode->pixel_clock_hz),
    .hfrontporch = lround (mode->h_total) - mode->width - mode->h_sync - mode->h_back,
    .hsync = mode->h_sync,
    .hbackporch = mode->h_back,
    .vfrontporch = blank_lines / (mode->interlaced ? 2 : 1) - mode->v_sync - mode->v_back,
    .vsync = mode->v_sync,
    .vbackporch = mode->v_back,
    .standards = mode->television ? V4L2_DV_BT_STD_CEA861 : V4L2_DV_BT_STD_DMT,
  };

  if (mode->interlaced) {
    bt.il_vfrontporch = bt.vfrontporch;
    bt.il_vsync = bt.vsync;
    bt.il_vbackporch = bt.vbackporch + blank_lines % 2;
  }
  return bt;
}

/* Reports the nearest standard mode as if it had been measured. */
static int
find_preset (const AfeSim *sim, struct v4l2_bt_timings *bt)
{
  const AfeMode *source = &sim->view.source->mode, *best = NULL;
  double best_error = G_MAXDOUBLE;
  guint n_modes;
  const AfeMode *modes = afe_mode_table (&n_modes);

  for (const AfeMode *mode = modes; mode < modes + n_modes; mode++) {
    double rate_error = fabs (afe_mode_line_rate_hz (mode) / afe_mode_line_rate_hz (source) - 1);
    double error =
        rate_error + fabs (mode->h_sync / mode->h_total - source->h_sync / source->h_total) +
        0.01 * (mode->v_sync != source->v_sync) + 0.01 * (mode->h_polarity != source->h_polarity);

    if (mode->origin == AFE_MODE_STANDARD && mode->v_total == source->v_total &&
        mode->interlaced == source->interlaced && rate_error < PRESET_TOLERANCE &&
        error < best_error) {
      best = mode;
      best_error = error;
    }
  }
  if (!best || sim->view.samplers[0].sync.second_vsync)
    return -ERANGE;
  *bt = afe_sim_measure_preset (best);
  return 0;
}

/* The new line rate, with a count of lines that is left over or cut short. */
static int
count_during_switch (const AfeSim *sim, struct v4l2_bt_timings *bt)
{
  const AfeSimSource *source = sim->view.source;
  guint lines = sim->measurement.previous_v_total;

  if (!sim->options.driver.bogus_measurement || sim->measurement.complete_ns == AFE_SIM_NEVER ||
      (double) (sim->time_ns - sim->measurement.changed_ns) >
          BOGUS_SHARE_OF_FRAME * source->frame_ns ||
      count (sim, bt) < 0)
    return -ENOLCK;
  if (lines == 0 || lines == source->mode.v_total)
    lines = source->mode.v_total * 3 / 4;
  count_lines (lines, bt->vsync, FALSE, bt);
  return 0;
}

static int
measure (const AfeSim *sim, struct v4l2_bt_timings *bt)
{
  const AfeSimSync *sync = &sim->view.samplers[0].sync;
  double line_rate_hz;

  if (!sync->has_hsync || !sync->has_vsync)
    return -ENOLINK;
  if (sim->time_ns < sim->measurement.complete_ns)
    return count_during_switch (sim, bt);
  line_rate_hz = 1e9 / sim->view.source->line_ns;
  if (sim->options.faults.out_of_range || line_rate_hz < MIN_LINE_RATE_HZ ||
      line_rate_hz > MAX_LINE_RATE_HZ)
    return -ERANGE;
  return sim->options.driver.measure == AFE_SIM_MEASURE_PRESET ? find_preset (sim, bt)
                                                               : count (sim, bt);
}

int
afe_sim_measure_query (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_bt_timings bt = { 0 };
  int result = afe_sim_strikes (&sim->options.faults.eagain) ? -EAGAIN : measure (sim, &bt);

  if (result < 0)
    return result;
  if (sim->options.faults.nonsense == AFE_SIM_NONSENSE_ZERO_TOTALS)
    bt = (struct v4l2_bt_timings){ .pixelclock = bt.pixelclock };
  if (sim->options.faults.nonsense == AFE_SIM_NONSENSE_HUGE_TOTALS)
    bt.width = bt.height = bt.hbackporch = bt.vbackporch = G_MAXUINT32 - 15;
  *(struct v4l2_dv_timings *) arg =
      (struct v4l2_dv_timings){ .type = V4L2_DV_BT_656_1120, .bt = bt };
  return 0;
}

static int
subscribe (AfeSim *sim, AfeSimFile *file, void *arg)
{
  if (((const struct v4l2_event_subscription *) arg)->type != V4L2_EVENT_SOURCE_CHANGE)
    return -EINVAL;
  file->subscribed = TRUE;
  return 0;
}

static int
unsubscribe (AfeSim *sim, AfeSimFile *file, void *arg)
{
  guint32 type = ((const struct v4l2_event_subscription *) arg)->type;

  if (type == V4L2_EVENT_SOURCE_CHANGE || type == V4L2_EVENT_ALL)
    file->subscribed = file->event_pending = FALSE;
  return 0;
}

/* The kernel keeps one event of this type, and merges the next into it. */
static int
dequeue_event (AfeSim *sim, AfeSimFile *file, void *arg)
{
  if (!file->event_pending)
    return -ENOENT;
  file->event_pending = FALSE;
  *(struct v4l2_event *) arg = (struct v4l2_event){
    .type = V4L2_EVENT_SOURCE_CHANGE,
    .u.src_change.changes = V4L2_EVENT_SRC_CH_RESOLUTION,
    .sequence = file->n_events - 1,
    .timestamp = { file->event_ns / AFE_SECOND, file->event_ns % AFE_SECOND },
  };
  return 0;
}

const AfeSimRequest afe_sim_event_requests[] = {
  { VIDIOC_SUBSCRIBE_EVENT, subscribe },
  { VIDIOC_UNSUBSCRIBE_EVENT, unsubscribe },
  { VIDIOC_DQEVENT, dequeue_event },
  { 0 },
};
