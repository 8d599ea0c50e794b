/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/adjuster.h"

#include <math.h>
#include <string.h>

#include "common/log.h"
#include "tune/levels.h"
#include "tune/place.h"
#include "tune/settle.h"

/* Probing a little off the expected clock slides the samples across the pixels along the line, so
 * that transitions are placed far more finely than three phases could. */
#define VERNIER 1.04
#define HIGHEST_HARMONIC 8
#define ALIAS_CLEARANCE 8

/* A guess assumes square pixels, but a mode of few lines may well have 640 or 800 across. */
#define GUESS_HEADROOM 1.3
#define MIN_GUESS_SAMPLES 1075
#define MIN_TOTAL 192

/* Few grabbers store a longer line. */
#define MAX_SAMPLES 4095

/* Only consoles have fractional totals, at up to twice the line rate of television. */
#define MAX_CONSOLE_LINE_RATE_HZ 32e3

/* Three phases resolve up to one and a half times the probe's rate. */
#define MAX_TOTAL_PER_SAMPLE 1.45
#define SAFE_TOTAL_PER_SAMPLE 1.3

/* A clock of g pixels to a third of a sample leaves an alias no stronger than exp (-1.35 g²). */
#define ALIAS_BLUR 1.35

/* Lifts any part's black above code 0, where it can be measured. */
#define BLACK_LIFT 31

#define LEVELS_GAIN 0.72 /* Leaves room for 900 mV and the lift. */
#define LEVELS_LIFT 8
#define LEVELS_HEADROOM 0.85
#define MIN_SPAN_MV 500
#define MAX_SPAN_MV 950

/* More in a row of VSYNC shows a grabber that does not store the window it was asked for. */
#define MAX_BLANKING_CODES 64

#define MIN_MOVING_SHARE 0.2

/* A weaker peak may be a mere rhythm of the picture, whose clock lies further off. */
#define CONVINCING 0.35

/* A transition of r pixels weakens the peak by about exp (-0.6 r²), and the probe's own gaps do a
 * little more. Leaving those out errs on the slow side. */
#define BLUR_PER_RISE 0.6

/* Pixels by which the samples must slide along the line for three phases to be enough. */
#define MIN_SLIDE 6

/* Two measurements of one source's delay differ by less, in pixels. */
#define SAME_DELAY 0.15

typedef enum {
  STEP_GEOMETRY,
  STEP_COARSE_LEVELS,
  STEP_FINE_LEVELS,
  STEP_DONE,
} Step;

struct AfeAdjuster {
  AfeAdjustJob job;
  AfeClockSearch search;
  AfeProbe probe;
  AfeAdjustReport report;
  Step step;
  gboolean tried_reversed, black_is_deaf;
  AfeStats *stats;
  AfeProfile steps, splits, strides;
  double set_up[3]; /* The picture's black above blanking, in codes at a gain of 1. */
};

static void
add_known (AfeClockSearch *search, double total)
{
  for (guint i = 0; i < search->n_known; i++) {
    if (search->known[i] == total)
      return;
  }
  search->known[search->n_known++] = total;
}

static gboolean
aliases_onto_known (const AfeClockSearch *search, guint samples)
{
  for (guint i = 0; i < search->n_known; i++) {
    for (guint harmonic = 2; harmonic <= HIGHEST_HARMONIC; harmonic++) {
      if (fabs (3.0 * samples - harmonic * search->known[i]) < ALIAS_CLEARANCE)
        return TRUE;
    }
  }
  return FALSE;
}

/* Real totals are mostly multiples of eight, so the probe's is not. */
static guint
choose_samples (const AfeAdjustJob *job, const AfeClockSearch *search, double wanted)
{
  guint step = job->samples_step;
  guint low = (job->min_samples + step - 1) / step * step, high = job->max_samples / step * step;
  guint start = CLAMP ((guint) wanted / step * step, low, high);

  /* A probe is nearly blind to a moving picture of its own total, so the next one has another. */
  start -= MIN (job->attempt % 2 * 2 * MIN_SLIDE * step, start - low);

  for (guint distance = 0; distance <= high - low; distance += step) {
    const guint tries[] = { start + distance, start - MIN (distance, start) };

    for (guint i = 0; i < G_N_ELEMENTS (tries); i++) {
      if (tries[i] >= low && tries[i] <= high && tries[i] / step % 2 == 1 &&
          fabs (tries[i] - job->reach) >= MIN_SLIDE && !aliases_onto_known (search, tries[i]))
        return tries[i];
    }
  }
  return start;
}

static double
usual_samples (const AfeAdjustJob *job, double total)
{
  if (job->find_clock && (afe_place_is_guessed (&job->candidates.items[0].mode) ||
                          job->sync.line_rate_hz < AFE_SLOW_LINE_RATE_HZ))
    return MAX (MIN (total * GUESS_HEADROOM, MAX_SAMPLES),
                MAX (total * VERNIER, MIN_GUESS_SAMPLES));
  return total * VERNIER;
}

/* The search begins around the totals that are likeliest. */
static void
plan_search (AfeAdjuster *self)
{
  const AfeAdjustJob *job = &self->job;
  AfeClockSearch *search = &self->search;
  double least = job->start.mode.h_total, most = least;
  double error = job->find_clock ? AFE_TABLE_ERROR : 1.05;

  add_known (search, job->start.mode.h_total);
  for (guint i = 0; job->find_clock && i < job->candidates.count; i++) {
    const AfeCandidate *candidate = &job->candidates.items[i];

    if (!candidate->same_sync || candidate->mode.h_total > job->max_total)
      continue;
    add_known (search, candidate->mode.h_total);
    least = MIN (least, candidate->mode.h_total);
    most = MAX (most, candidate->mode.h_total);
  }

  self->probe.samples =
      job->black_samples
          ?: choose_samples (job, search,
                             MAX (usual_samples (job, most),
                                  MIN (job->reach / SAFE_TOTAL_PER_SAMPLE, MAX_SAMPLES)));
  search->samples = self->probe.samples;
  search->any_total = job->find_clock;
  if (job->sync.line_rate_hz < MAX_CONSOLE_LINE_RATE_HZ && job->samples_step == 1)
    search->max_samples = MIN (job->max_samples, MAX_SAMPLES);
  search->low = (guint) (least / error);
  search->high =
      (guint) MIN (MIN (most * error, job->max_total), search->samples * MAX_TOTAL_PER_SAMPLE);
}

static void
set_probe_levels (AfeAdjuster *self, double gain, double offset)
{
  for (guint c = 0; c < 3; c++) {
    self->probe.gain[c] = gain;
    self->probe.offset[c] = offset;
  }
}

/* The direction in which the chip's offset brightens. */
static double
brighter (const AfeAdjuster *self)
{
  return self->report.tuning.offset_reversed ? -1 : 1;
}

AfeAdjuster *
afe_adjuster_new (const AfeAdjustJob *job)
{
  AfeAdjuster *self = g_new0 (AfeAdjuster, 1);

  self->job = *job;
  self->report.tuning = job->start;
  self->splits.kind = AFE_PROFILE_SPLITS;
  self->strides.kind = AFE_PROFILE_STRIDES;
  plan_search (self);
  self->probe.analog_offset = job->find_black;
  set_probe_levels (self, 1, job->find_black ? BLACK_LIFT * brighter (self) : 0);
  return self;
}

void
afe_adjuster_free (AfeAdjuster *self)
{
  g_clear_pointer (&self->stats, afe_stats_free);
  afe_profile_clear (&self->steps);
  afe_profile_clear (&self->splits);
  afe_profile_clear (&self->strides);
  g_free (self);
}

const AfeProbe *
afe_adjuster_probe (const AfeAdjuster *self)
{
  return &self->probe;
}

static double
sync_share (const AfeAdjustJob *job)
{
  return job->start.mode.h_sync / job->start.mode.h_total;
}

static AfeStats *
new_stats (const AfeAdjuster *self, const AfeImage *image, const AfeProbeView *view)
{
  return afe_stats_new (image, view->has_margin,
                        sync_share (&self->job) * self->probe.samples - view->x);
}

/* Seeing black at all proves the offset's direction. Returns FALSE to try the other one. */
static gboolean
trim_black (AfeAdjuster *self, const AfeProbeView *view)
{
  AfeTuning *tuning = &self->report.tuning;
  const double *black = self->stats->black;

  if (black[0] + black[1] + black[2] > 0) {
    for (guint c = 0; c < 3; c++)
      tuning->offset[c] = view->offset[c] * brighter (self) - black[c];
    tuning->evidence |= AFE_EVIDENCE_BLACK;
    return TRUE;
  }

  tuning->offset_reversed = !tuning->offset_reversed;
  if (self->tried_reversed) {
    self->job.find_black = FALSE;
    self->black_is_deaf = TRUE;
    return TRUE;
  }
  self->tried_reversed = TRUE;
  set_probe_levels (self, 1, BLACK_LIFT * brighter (self));
  return FALSE;
}

/* What has been seen before counts in the same pixels only if the delay has not wrapped since. */
static double
unwrap_delay (const AfeTuning *tuning, double total, double delay)
{
  double wraps = round (tuning->edge_delay - delay);

  if (total != tuning->mode.h_total || afe_span_is_empty (tuning->seen.columns) ||
      fabs (tuning->edge_delay - delay - wraps) > SAME_DELAY)
    return delay;
  return delay + wraps;
}

static void
conclude_geometry (AfeAdjuster *self, const AfeProfile *profile, const AfeClock *clock,
                   const AfeProbeView *view)
{
  const AfeAdjustJob *job = &self->job;
  AfeAdjustReport *report = &self->report;
  AfeTuning *tuning = &report->tuning;
  double samples = self->search.samples;
  double skew = profile == &self->steps ? afe_settle_find_skew (self->stats, samples, clock) : 0;
  double delay = unwrap_delay (tuning, clock->total, clock->edge_delay + skew);
  const AfeGrid grid = {
    .samples = samples,
    .total = clock->total,
    .middle = delay - skew + 0.5,
    .h_sync = sync_share (job) * clock->total,
    .first_row = view->y,
    .fields = afe_sync_fields (&job->sync),
  };
  AfeExtent extent;
  gboolean lit = view->has_margin && afe_extent_find (self->stats, &grid, &extent);

  AFE_LOG (TUNE, "total %.2f, edges at %.3f, settled about %.3f", clock->total, clock->edge_delay,
           delay + 0.5);
  afe_place_on_clock (tuning, job, clock->total, lit ? &extent : NULL);
  tuning->edge_delay = delay;
  tuning->evidence |= AFE_EVIDENCE_PHASE;
  report->clock_is_certain = clock->certain;
  if (clock->certain && job->find_clock)
    tuning->evidence |= AFE_EVIDENCE_CLOCK;
  if (lit && job->find_position) {
    AFE_LOG (TUNE, "lit from %d to %d, rows %d to %d", extent.columns.start, extent.columns.end,
             extent.rows.start, extent.rows.end);
    afe_place_picture (tuning, job, &extent);
  }
  report->settled = MAX (1 - sqrt (-log (clock->strength) / BLUR_PER_RISE), 0);
  report->has_curve = TRUE;
  afe_profile_fold (profile, samples, clock->total, report->curve, AFE_CURVE_POINTS);
}

/* Returns the profile that told, or NULL. */
static const AfeProfile *
find_clock (const AfeAdjuster *self, const AfeClockSearch *search, AfeClock *clock)
{
  const AfeProfile *told = NULL;
  AfeClock still;

  if (search->moving)
    told = afe_clock_find_in_motion (&self->splits, &self->strides, search, clock);
  if (!(told && clock->certain) && afe_clock_find (&self->steps, search, &still) &&
      (!told || still.certain)) {
    *clock = still;
    told = &self->steps;
  }
  return told;
}

/* A mode that is in no table can share its sync with one that is. Where a table does have the sync,
 * it takes a strong peak to go far from it. */
static const AfeProfile *
find_clock_anywhere (const AfeAdjuster *self, AfeClock *clock)
{
  const AfeAdjustJob *job = &self->job;
  const AfeProfile *told = find_clock (self, &self->search, clock), *told_far;
  gboolean slow = job->sync.line_rate_hz < AFE_SLOW_LINE_RATE_HZ;
  gboolean guessed = slow || afe_place_is_guessed (&job->candidates.items[0].mode);
  gboolean certain = told && clock->certain;
  AfeClockSearch search = self->search;
  AfeClock far = { 0 };

  if (!search.any_total || (!guessed && (!search.detailed || (certain && search.moving))) ||
      (certain && clock->strength >= CONVINCING && afe_place_is_listed (job, clock->total)))
    return told;
  search.low = MIN (search.low, slow ? MIN_TOTAL : MAX (search.low / 3, MIN_TOTAL));
  search.high = (guint) MIN (job->max_total, search.samples * MAX_TOTAL_PER_SAMPLE);
  told_far = find_clock (self, &search, &far);
  if (!guessed && !(told_far && far.certain && far.strength >= CONVINCING))
    return told;
  /* A game's tiles have rhythms all over a wide range. */
  if (search.moving && certain && clock->strength >= CONVINCING && !(told_far && far.certain))
    return told;
  *clock = far;
  return told_far;
}

static gboolean
can_reach_further (const AfeAdjuster *self)
{
  return self->search.any_total && !self->job.reach &&
         MIN (self->job.max_total, MAX_SAMPLES) > self->search.samples * MAX_TOTAL_PER_SAMPLE;
}

/* A clock beyond the probe's range shows as its mirror image, or not at all. */
static double
find_reach (const AfeAdjuster *self, const AfeClock *clock)
{
  const AfeClockSearch *search = &self->search;
  double rate = 3 * search->samples, mirrored = clock ? rate - clock->total : 0;

  if (!search->any_total || !search->detailed || search->moving)
    return 0;
  if (!clock || !clock->certain)
    return can_reach_further (self) && (!clock || clock->strength < CONVINCING) ? AFE_FULL_REACH
                                                                                : 0;
  if (afe_place_is_listed (&self->job, clock->total) ||
      clock->strength > exp (-ALIAS_BLUR * pow (mirrored / rate, 2)))
    return 0;
  return mirrored;
}

/* Returns FALSE if three more frames would help. */
static gboolean
decide_geometry (AfeAdjuster *self, const AfeProbeView *view)
{
  AfeStats *stats = self->stats;
  gboolean may_go_on = stats->n_frames < AFE_STATS_MAX_FRAMES && view->has_margin;
  gboolean lit_blanking = view->has_margin && stats->row_max[0] > MAX_BLANKING_CODES;
  const AfeProfile *told;
  AfeClock clock = { 0 };

  afe_stats_compare (stats);
  afe_profile_add (&self->steps, stats);
  self->report.unresponsive = afe_profile_is_unresponsive (&self->steps, lit_blanking);
  /* Sharp edges look the same if the probe happens to have the source's own total. */
  if (self->report.unresponsive)
    return !may_go_on || lit_blanking || self->black_is_deaf;

  self->report.detailed = self->search.detailed = afe_stats_is_detailed (stats);
  self->search.moving |= stats->moving > MIN_MOVING_SHARE;
  self->report.moving = self->search.moving;
  self->report.blank = 2 * stats->frames[0].lit_rows <= stats->frames[2].lit_rows;
  AFE_LOG (TUNE, "%u frames of %u samples: %u columns of detail, %.0f %% moving", stats->n_frames,
           self->probe.samples, stats->detailed_columns, 100 * stats->moving);
  if (self->search.moving) {
    afe_profile_add (&self->splits, stats);
    afe_profile_add (&self->strides, stats);
    if (may_go_on && self->search.detailed)
      return FALSE;
  }

  told = find_clock_anywhere (self, &clock);
  if (told && may_go_on && self->search.detailed &&
      fabs (clock.total - self->search.samples) < MIN_SLIDE)
    return FALSE;
  self->report.reach = find_reach (self, told ? &clock : NULL);
  if (told)
    conclude_geometry (self, told, &clock, view);
  return TRUE;
}

static void
start_levels (AfeAdjuster *self, const AfeProbeView *view)
{
  AfeTuning *tuning = &self->report.tuning;

  self->step = STEP_DONE;
  if (!self->job.find_levels || !view->has_margin || self->report.unresponsive)
    return;
  self->step = STEP_COARSE_LEVELS;
  for (guint c = 0; c < 3; c++) {
    self->probe.gain[c] = LEVELS_GAIN;
    self->probe.offset[c] =
        ((self->job.find_black ? tuning->offset[c] : 0) + LEVELS_LIFT) * brighter (self);
  }
}

static void
feed_geometry (AfeAdjuster *self, const AfeImage *image, const AfeProbeView *view)
{
  /* Thirds, and then the sixths between them: backwards, so that no steady motion keeps step. */
  static const double sixths[AFE_STATS_MAX_FRAMES] = { 0, 2, 4, 5, 3, 1 };
  guint steps = self->job.phase_steps;

  if (!self->stats) {
    self->stats = new_stats (self, image, view);
    if (self->job.find_black && view->has_margin && !trim_black (self, view)) {
      g_clear_pointer (&self->stats, afe_stats_free);
      return;
    }
  }
  if (self->job.black_samples) {
    self->step = STEP_DONE;
    return;
  }
  if (self->stats->n_frames == 3 && self->search.moving && can_reach_further (self) &&
      afe_stats_is_too_fine (self->stats, image)) {
    self->report.reach = AFE_FULL_REACH;
    self->report.moving = FALSE;
    self->step = STEP_DONE;
    return;
  }
  afe_stats_add (self->stats, image, view->x + self->probe.phase_turns);
  if (self->stats->n_frames % 3 == 0 && decide_geometry (self, view))
    start_levels (self, view);
  else
    self->probe.phase_turns = round (sixths[self->stats->n_frames] / 6 * steps) / steps;
}

static gboolean
measure_range (AfeAdjuster *self, const AfeImage *image, const AfeProbeView *view, AfeRange *range)
{
  const AfeMode *mode = &self->report.tuning.mode;
  double scale = self->probe.samples / mode->h_total;
  double left, right;

  g_clear_pointer (&self->stats, afe_stats_free);
  self->stats = new_stats (self, image, view);
  afe_stats_add (self->stats, image, view->x);
  left = ((int) mode->h_sync + mode->h_back + 3) * scale - self->stats->frames[0].origin;
  right = MIN (left + (mode->width - 6.0) * scale, self->stats->shape.width);
  if (!afe_levels_find (self->stats, (guint) MAX (left, 0), (guint) MAX (right, 0), range))
    return FALSE;
  for (guint c = 0; c < 3; c++) {
    double span_mv = (range->white[c] - range->black[c]) / view->gain[c] * 700 / 255;

    if (span_mv < MIN_SPAN_MV || span_mv > MAX_SPAN_MV || range->white[c] > 254.5)
      return FALSE;
  }
  return TRUE;
}

/* First with room to spare, and then close to the answer, where the slopes matter least. */
static void
feed_levels (AfeAdjuster *self, const AfeImage *image, const AfeProbeView *view)
{
  AfeTuning *tuning = &self->report.tuning;
  gboolean coarse = self->step == STEP_COARSE_LEVELS;
  AfeRange range;

  self->step = STEP_DONE;
  if (!measure_range (self, image, view, &range))
    return;
  for (guint c = 0; c < 3; c++) {
    double gain = view->gain[c] * 255 / (range.white[c] - range.black[c]);
    double offset = view->offset[c] * brighter (self) - range.black[c];

    if (coarse) {
      self->set_up[c] = (range.black[c] - self->stats->black[c]) / view->gain[c];
      self->probe.gain[c] = gain * LEVELS_HEADROOM;
      offset -= self->set_up[c] * (self->probe.gain[c] - view->gain[c]);
      self->probe.offset[c] = (offset + 2 * LEVELS_LIFT) * brighter (self);
      /* A black-level loop's offset acts after the converter, which would clip white first. */
      self->probe.analog_offset |= self->set_up[c] > 0;
    } else {
      tuning->gain[c] = gain;
      tuning->offset[c] = offset - self->set_up[c] * (gain - view->gain[c]);
    }
  }
  if (coarse)
    self->step = STEP_FINE_LEVELS;
  else if (self->probe.analog_offset || self->job.find_black)
    tuning->evidence |= AFE_EVIDENCE_LEVELS | AFE_EVIDENCE_BLACK;
  else
    tuning->evidence = (tuning->evidence | AFE_EVIDENCE_LEVELS) & ~AFE_EVIDENCE_BLACK;
}

const AfeAdjustReport *
afe_adjuster_feed (AfeAdjuster *self, const AfeImage *image, const AfeProbeView *view)
{
  if (self->step == STEP_GEOMETRY)
    feed_geometry (self, image, view);
  else
    feed_levels (self, image, view);
  return self->step == STEP_DONE ? &self->report : NULL;
}
