/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Frames as they pass: when each begins and ends, which buffer takes it, and what is said of it. */

#include <math.h>

#include "sim/random.h"
#include "sim/state.h"

#define WALL_CLOCK_NS (G_GINT64_CONSTANT (1700000000) * AFE_SECOND)
#define WRAP_NS ((G_GINT64_CONSTANT (1) << 32) * 1000)
#define WRAPS_AFTER_NS (500 * AFE_MILLISECOND)

/* Whether each of the source's fields is a shot of its own. */
static gboolean
takes_fields (const AfeSim *sim)
{
  return sim->view.source->mode.interlaced && !afe_sim_layout_is_woven (&sim->layout);
}

static gint64
next_vsync_ns (const AfeSim *sim, gint64 from_ns, guint *field)
{
  *field = 0;
  return afe_sim_source_next_vsync (sim->view.source, from_ns, takes_fields (sim) ? field : NULL);
}

/* A receiver starts at the first sample 0 after VSYNC's leading edge, which in field 2 is that of
 * the next line. Any other grabber with no timings has logic of its own that finds the picture. */
static void
place_window (const AfeSim *sim, AfeSimShot *shot)
{
  const AfeSimDriver *driver = &sim->options.driver;
  const AfeSimSource *source = sim->view.source;
  const struct v4l2_bt_timings *window = &sim->window;
  const AfeMode *mode = &source->mode;
  double samples_per_pixel = 1;

  if (driver->window == AFE_SIM_WINDOW_RASTER) {
    shot->skip_lines[1] = mode->interlaced;
    return;
  }
  if (driver->responsive && driver->timings != AFE_SIM_TIMINGS_NONE) {
    shot->skip_samples = window->hsync + window->hbackporch;
    shot->skip_lines[0] = window->vsync + window->vbackporch;
    shot->skip_lines[1] =
        window->interlaced ? (int) (window->il_vsync + window->il_vbackporch) : shot->skip_lines[0];
    return;
  }
  if (driver->responsive)
    samples_per_pixel =
        MAX (round (sim->view.samplers[0].loop.divider * sim->view.n_chips * 2 / mode->h_total),
             1) /
        2;
  shot->skip_samples = (int) ((mode->h_sync + mode->h_back) * samples_per_pixel);
  shot->skip_lines[0] = source->keys.equalizing_lines + (int) (mode->v_sync + mode->v_back);
  shot->skip_lines[1] = shot->skip_lines[0] + mode->interlaced;
}

/* A frame is done with its last line, or just before the next VSYNC cuts it off. */
static gint64
end_of_shot_ns (const AfeSim *sim, const AfeSimShot *shot)
{
  const AfeSimLayout *layout = &sim->layout;
  double available = sim->view.source->mode.v_total / (takes_fields (sim) ? 2.0 : 1.0);
  double lines =
      shot->skip_lines[layout->field == V4L2_FIELD_ALTERNATE ? shot->field : 0] + layout->height;

  if (afe_sim_layout_is_woven (layout))
    lines = (shot->two_fields ? shot->field_lines : 0) + shot->skip_lines[1] +
            ceil (layout->height / 2.0);
  return shot->start_ns + (gint64) (MIN (lines, available - 0.5) * shot->line_ns);
}

/* The two fields of a frame share a number. */
static guint32
next_sequence (AfeSim *sim, guint field)
{
  AfeSimStream *stream = &sim->stream;
  gboolean alternate = sim->layout.field == V4L2_FIELD_ALTERNATE;

  if (stream->sequence_used && !(alternate && field == 1 && stream->after_first_field)) {
    stream->sequence++;
    stream->sequence_used = FALSE;
  }
  stream->after_first_field = field == 0;
  stream->sequence_used |= stream->buffer || sim->options.driver.sequence == AFE_SIM_SEQUENCE_ALL;
  return stream->sequence;
}

static void
begin_shot (AfeSim *sim, gint64 start_ns, guint field)
{
  const AfeSimSource *source = sim->view.source;
  AfeSimStream *stream = &sim->stream;
  AfeSimShot shot = {
    .start_ns = start_ns,
    .line_ns = source->line_ns,
    .field = field,
    .field_lines = source->mode.v_total / 2,
    .two_fields = source->mode.interlaced && !takes_fields (sim),
    .first_ns = sim->time_ns,
    .last_ns = AFE_SIM_NEVER,
  };
  struct v4l2_rect crop = afe_sim_video_crop (sim);

  if (!afe_sim_strikes (&sim->options.faults.drop_frames) &&
      sim->queue.queued.length >= sim->options.driver.min_queued)
    stream->buffer = g_queue_pop_head (&sim->queue.queued);
  place_window (sim, &shot);
  shot.skip_samples += crop.left;
  shot.skip_lines[0] += crop.top;
  shot.skip_lines[1] += crop.top;
  shot.sequence = next_sequence (sim, field);
  stream->done_ns = end_of_shot_ns (sim, &shot);
  if (stream->buffer) {
    shot.views = stream->buffer->shot.views;
    stream->buffer->shot = shot;
    afe_sim_stream_note_view (sim);
  }
}

static gint64
stamp_ns (const AfeSim *sim, const AfeSimShot *shot)
{
  switch (sim->options.driver.timestamps) {
    case AFE_SIM_STAMP_END:
      break;
    case AFE_SIM_STAMP_START:
      return shot->start_ns;
    case AFE_SIM_STAMP_ZERO:
      return 0;
    case AFE_SIM_STAMP_RANDOM:
      return (gint64) afe_sim_random (sim->options.seed, (guint32) sim->time_ns) * 1000;
    case AFE_SIM_STAMP_WALL:
      return WALL_CLOCK_NS + sim->time_ns;
    case AFE_SIM_STAMP_WRAPPING:
      return (WRAP_NS - WRAPS_AFTER_NS + sim->time_ns - sim->stream.started_ns) % WRAP_NS;
  }
  return sim->time_ns;
}

/* A receiver that is told to store more than passes by is cut short by the next sync. So is a
 * grabber whose window cannot cross the end of the line. */
static gboolean
overruns_raster (const AfeSim *sim, const AfeSimShot *shot)
{
  const AfeSimView *view = &sim->view;
  gboolean receiver = sim->options.driver.window == AFE_SIM_WINDOW_RASTER;
  guint rows = sim->layout.height * (sim->layout.field == V4L2_FIELD_ALTERNATE ? 2 : 1);

  if (!view->source || (!receiver && sim->options.driver.line_crossing == AFE_SIM_CROSSING_STORE))
    return FALSE;
  return shot->skip_samples + sim->layout.width >
             ceil (view->samplers[0].loop.divider) * view->n_chips ||
         (receiver && rows > view->source->mode.v_total);
}

static void
deliver (AfeSim *sim, AfeSimBuffer *buffer)
{
  AfeSimFaults *faults = &sim->options.faults;
  gint64 middle_ns = (buffer->shot.start_ns + sim->time_ns) / 2;

  buffer->state = AFE_SIM_BUFFER_DONE;
  buffer->stamp_ns = stamp_ns (sim, &buffer->shot);
  buffer->bytes_used = sim->layout.size;
  if (overruns_raster (sim, &buffer->shot) || afe_sim_strikes (&faults->error_frames)) {
    buffer->flags = V4L2_BUF_FLAG_ERROR;
    buffer->shot.last_ns = middle_ns;
  } else if (afe_sim_strikes (&faults->short_frames)) {
    buffer->bytes_used = (sim->layout.data_offset + sim->layout.size) / 2;
    buffer->shot.last_ns = middle_ns;
  }
  g_queue_push_tail (&sim->queue.done, buffer);
}

static gboolean
is_flowing (const AfeSim *sim)
{
  return sim->queue.streaming && !sim->queue.failed && sim->view.delivers &&
         sim->video_input == sim->options.driver.video_input &&
         sim->options.faults.stall == AFE_SIM_STALL_NONE;
}

gint64
afe_sim_stream_next_event_ns (const AfeSim *sim)
{
  guint field;

  if (sim->stream.done_ns != AFE_SIM_NEVER || !is_flowing (sim))
    return sim->stream.done_ns;
  return next_vsync_ns (sim, MAX (sim->stream.free_ns, sim->view.since_ns), &field);
}

void
afe_sim_stream_step (AfeSim *sim)
{
  AfeSimStream *stream = &sim->stream;
  guint field;

  if (stream->done_ns == AFE_SIM_NEVER) {
    gint64 start_ns = next_vsync_ns (sim, MAX (stream->free_ns, sim->view.since_ns), &field);

    begin_shot (sim, start_ns, field);
    return;
  }
  if (stream->buffer) {
    deliver (sim, stream->buffer);
    sim->counters.frames_delivered++;
  } else {
    sim->counters.frames_dropped++;
  }
  stream->buffer = NULL;
  stream->done_ns = AFE_SIM_NEVER;
  stream->free_ns = sim->time_ns;
}

void
afe_sim_stream_start (AfeSim *sim)
{
  sim->stream = (AfeSimStream){
    .started_ns = sim->time_ns,
    .free_ns = sim->time_ns,
    .done_ns = AFE_SIM_NEVER,
    .sequence = sim->options.driver.sequence_start,
  };
  if (sim->options.faults.stall == AFE_SIM_STALL_UNTIL_RESTART)
    sim->options.faults.stall = AFE_SIM_STALL_NONE;

  if (sim->options.driver.partial_first_frame && is_flowing (sim)) {
    double period_ns = sim->view.source->frame_ns / (takes_fields (sim) ? 2 : 1);
    guint field;
    gint64 start_ns = next_vsync_ns (sim, sim->time_ns - (gint64) period_ns + 1, &field);

    begin_shot (sim, start_ns, field);
  }
}

void
afe_sim_stream_stop (AfeSim *sim)
{
  sim->stream.buffer = NULL;
  sim->stream.done_ns = AFE_SIM_NEVER;
}

/* Of the changes within one line the last counts, which bounds what a frame has to remember. */
void
afe_sim_stream_note_view (AfeSim *sim)
{
  AfeSimShot *shot = sim->stream.buffer ? &sim->stream.buffer->shot : NULL;
  guint n_views;

  if (!shot)
    return;
  n_views = shot->views->len;
  if (n_views >= 3 &&
      (double) (sim->time_ns - g_array_index (shot->views, AfeSimView, n_views - 2).since_ns) <
          shot->line_ns)
    g_array_set_size (shot->views, n_views - 1);
  afe_sim_source_ref (sim->view.source);
  g_array_append_val (shot->views, sim->view);
}
