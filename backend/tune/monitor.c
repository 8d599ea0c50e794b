/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/monitor.h"

#include <math.h>

#include "common/log.h"
#include "tune/place.h"
#include "tune/sharpness.h"

#define SAMPLING (AFE_EVIDENCE_CLOCK | AFE_EVIDENCE_PHASE)

/* Reading whole frames is rationed to an average of this many lines a frame. Unused credit adds up
 * to a few frames' worth, and some of that is spent only when soft edges appear. */
#define LOOK_LINES 4.0
#define MAX_CREDIT 6
#define RESERVED_CREDIT 3

#define RETRY_PICTURES 16
#define MAX_RETRIES 2

#define MANY_COLUMNS 96
#define MIN_DETAIL 10
#define MORE_DETAIL 2
#define CRISP 0.005
#define SOFTNESS_TOLERANCE 0.06

/* Clean edges this far apart leave no room for a pixel more or less in the line. */
#define CLOCK_PROOF_SHARE 0.8

/* A beat counts from this strength. One that could be at any frequency has to be stronger. */
#define NEW_BEAT 0.12
#define ANY_BEAT_HANDICAP 0.13
#define MIN_BEAT_CYCLES 8
#define QUICK_EDGES_SETTLED 0.5

/* The line of another mode may be this many pixels off the table's. */
#define TOTAL_SLACK 16

/* Slower rhythms in crisp steps are character cells and tiles. */
#define MIN_CRISP_BEAT_CYCLES 0.3

/* All that one whole frame shows. */
typedef struct {
  AfeStats *stats;
  AfeSharpness sharpness;
  AfeExtent extent;
  gboolean lit, detailed, clean;
  double clean_share, beat;
} Look;

static void
look_clear (Look *look)
{
  afe_sharpness_clear (&look->sharpness);
  afe_stats_free (look->stats);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Look, look_clear)

double
afe_monitor_blind_spot (const AfeTuning *tuning, const AfeCandidates *candidates)
{
  for (guint i = 0; i < candidates->count; i++) {
    if (candidates->items[i].same_sync &&
        2 * candidates->items[i].mode.h_total == 3 * tuning->mode.h_total)
      return 1 / 6.0;
  }
  return 0;
}

void
afe_monitor_aim (AfeMonitor *self, const AfeAdjustJob *job, AfeEvidence wanted,
                 const AfeTuning *tuning)
{
  double total = tuning->mode.h_total;

  *self = (AfeMonitor){
    .job = *job,
    .wanted = wanted,
    .listed = !job->find_clock || afe_place_is_listed (job, total),
    .has_blind_spot = job->find_clock && afe_monitor_blind_spot (tuning, &job->candidates) > 0,
    .credit = MAX_CREDIT,
    .detail = self->detail,
    .beat = self->beat,
    .failed_attempts = self->failed_attempts,
  };
  for (guint i = 0; (wanted & AFE_EVIDENCE_CLOCK) && i < job->candidates.count; i++) {
    const AfeMode *other = &job->candidates.items[i].mode;

    if (job->candidates.items[i].same_sync && other->h_total != total &&
        !g_str_equal (other->name, tuning->mode.name) &&
        (self->listed || !afe_place_is_guessed (other)))
      self->beats[self->n_beats++] = fabs (other->h_total / total - 1);
  }
}

static AfeEvidence
missing_from (const AfeMonitor *self, const AfeTuning *tuning)
{
  return self->wanted & ~tuning->evidence;
}

gboolean
afe_monitor_is_needed (const AfeMonitor *self, const AfeTuning *tuning)
{
  return self->wanted && (self->n_beats || self->unconfirmed || missing_from (self, tuning));
}

/* ---- A look at the whole frame ---- */

/* The window of @tuning, in the columns and rows of @surround. */
static AfeBox
window_in (const AfeSurround *surround, const AfeTuning *tuning)
{
  const AfeImage *image = &surround->image;
  AfeBox window = afe_tuning_window (tuning);

  return (AfeBox){
    afe_span_intersect (afe_span_shift (window.columns, -surround->x),
                        (AfeSpan){ 0, (int) image->width }),
    afe_span_intersect (afe_span_shift (window.rows, -surround->y),
                        (AfeSpan){ 0, (int) image->height }),
  };
}

static AfeImage
picture_in (const AfeSurround *surround, const AfeTuning *tuning)
{
  AfeBox window = window_in (surround, tuning);
  AfeImage image = surround->image;

  if (afe_span_is_empty (window.columns) || afe_span_is_empty (window.rows))
    return image;
  image.data =
      afe_image_line (&image, window.rows.start) + (gsize) window.columns.start * image.step;
  image.width = afe_span_length (window.columns);
  image.height = afe_span_length (window.rows);
  return image;
}

static double
any_beat (const AfeSharpness *sharpness, double total)
{
  if (sharpness->softness < CRISP)
    return 0;
  return afe_sharpness_beat (sharpness, TRUE, MIN_BEAT_CYCLES / total, 1 / total,
                             (guint) (total / 2) - MIN_BEAT_CYCLES) -
         ANY_BEAT_HANDICAP;
}

/* Sampling another mode's pixels catches their transitions in bands, at the difference of the two
 * totals. */
static double
strongest_beat (const AfeMonitor *self, const AfeSharpness *sharpness, double total)
{
  gboolean crisp = sharpness->softness < CRISP;
  double beat = self->listed ? 0 : any_beat (sharpness, total);

  for (guint i = 0; i < self->n_beats; i++) {
    double first =
        fmax (self->beats[i] - TOTAL_SLACK / total, fmin (self->beats[i], TOTAL_SLACK / total));

    if (!crisp)
      beat = fmax (beat, afe_sharpness_beat (sharpness, TRUE, first, 1 / total, 2 * TOTAL_SLACK));
    if (!crisp || self->beats[i] >= MIN_CRISP_BEAT_CYCLES)
      beat = fmax (beat, afe_sharpness_beat (sharpness, FALSE, self->beats[i], 0, 1));
  }
  return fmax (beat, 0);
}

static void
look_init (Look *look, const AfeMonitor *self, const AfeTuning *tuning, const AfeSurround *surround)
{
  const AfeMode *mode = &tuning->mode;
  const AfeGrid grid = {
    .samples = mode->h_total,
    .total = mode->h_total,
    .h_sync = mode->h_sync,
    .first_row = surround->y,
    .fields = mode->interlaced ? 2 : 1,
  };
  AfeSpan columns = window_in (surround, tuning).columns;

  look->stats = afe_stats_new (&surround->image, surround->margins != 0,
                               MIN ((int) mode->h_sync - surround->x, columns.start - 2));
  afe_stats_add (look->stats, &surround->image, surround->x);
  look->lit = afe_extent_find (look->stats, &grid, &look->extent);
  afe_sharpness_init (&look->sharpness, look->stats,
                      afe_span_shift (columns, -(int) look->stats->skipped));
  look->detailed = look->sharpness.detail >= MIN_DETAIL;
  if (look->detailed) {
    look->beat = strongest_beat (self, &look->sharpness, mode->h_total);
    look->clean = afe_sharpness_is_clean (&look->sharpness, &look->clean_share) &&
                  look->beat < NEW_BEAT &&
                  (!(missing_from (self, tuning) & AFE_EVIDENCE_CLOCK) && !self->unconfirmed
                       ? TRUE
                       : any_beat (&look->sharpness, mode->h_total) < NEW_BEAT / 2);
  }
  AFE_LOG (TUNE,
           "detail %.0f, softness %.4f, beat %.2f, clean over %.0f %%, lit %d to %d, rows %d to %d",
           look->sharpness.detail, look->sharpness.softness, look->beat,
           look->clean ? 100 * look->clean_share : 0, look->extent.columns.start,
           look->extent.columns.end, look->extent.rows.start, look->extent.rows.end);
}

/* ---- What follows from it ---- */

static AfeBox
area_of (const AfeSurround *surround)
{
  return (AfeBox){ { surround->x, surround->x + (int) surround->image.width },
                   { surround->y, surround->y + (int) surround->image.height } };
}

/* An edge that has not been lit yet is watched along with the margin. */
static void
watch_axis (AfeSpan *outer, AfeSpan *inner, AfeSpan seen, gboolean unproven)
{
  if (!unproven) {
    *outer = *inner;
    return;
  }
  inner->start += afe_span_is_empty (seen) || seen.start > inner->start;
  inner->end -= afe_span_is_empty (seen) || seen.end < inner->end;
}

static void
watch_from (AfeMonitor *self, const AfeTuning *tuning, const AfeSurround *surround,
            const Look *look)
{
  const AfeImage *image = &surround->image, picture = picture_in (surround, tuning);
  AfeEvidence unproven = missing_from (self, tuning) & surround->margins;
  AfeBox outer = { { (int) look->stats->skipped, (int) image->width }, { 0, (int) image->height } };
  AfeBox inner = window_in (surround, tuning);

  watch_axis (&outer.columns, &inner.columns, afe_span_shift (tuning->seen.columns, -surround->x),
              unproven & AFE_EVIDENCE_H_POSITION);
  watch_axis (&outer.rows, &inner.rows, afe_span_shift (tuning->seen.rows, -surround->y),
              unproven & AFE_EVIDENCE_V_POSITION);
  self->watched = area_of (surround);
  afe_margin_aim (&self->margin, image, look->stats, outer, inner);
  afe_sampled_blocks_learn (&self->blocks, &picture);
}

/* A picture that is clean as it is needs no adjustment to prove it. */
static gboolean
proves_sampling (const AfeMonitor *self, const Look *look)
{
  return look->clean && self->listed && !self->has_blind_spot;
}

static AfeOutcome
learn (AfeMonitor *self, AfeTuning *tuning, const AfeSurround *surround, const Look *look)
{
  const AfeTuning before = *tuning;
  AfeEvidence unplaced = missing_from (self, tuning) & AFE_EVIDENCE_POSITION;

  if (proves_sampling (self, look))
    tuning->evidence |=
        self->wanted & (look->clean_share >= CLOCK_PROOF_SHARE ? SAMPLING : AFE_EVIDENCE_PHASE);
  if (look->lit && unplaced && !(unplaced & ~surround->margins) &&
      (look->clean || (tuning->evidence & AFE_EVIDENCE_PHASE)))
    afe_place_picture (tuning, &self->job, &look->extent);
  if (look->detailed)
    self->was_clean = look->clean;
  if (afe_monitor_is_needed (self, tuning))
    watch_from (self, tuning, surround, look);

  if (!afe_box_equal (afe_tuning_window (tuning), afe_tuning_window (&before)))
    return AFE_OUTCOME_CORRECTED;
  return tuning->evidence != before.evidence ? AFE_OUTCOME_PROVEN : AFE_OUTCOME_NONE;
}

static void
take_note (AfeMonitor *self, const Look *look)
{
  self->detail = fmax (self->failed_attempts ? self->detail : 0, look->sharpness.detail);
  self->beat = fmax (self->failed_attempts ? self->beat : 0, look->beat);
}

AfeOutcome
afe_monitor_verify (AfeMonitor *self, AfeTuning *tuning, const AfeSurround *surround,
                    const AfeGrounds *grounds)
{
  const AfeAdjustReport *report = grounds->report;
  gboolean lacks = (missing_from (self, tuning) & (SAMPLING | AFE_EVIDENCE_LEVELS)) != 0;
  gboolean unseen, beats, doubted;
  g_auto (Look) look = { 0 };

  look_init (&look, self, tuning, surround);
  self->failed_attempts = grounds->failed_attempts;
  take_note (self, &look);
  if (!report || !look.detailed)
    return learn (self, tuning, surround, &look);

  /* The screen may have changed since the probe, and the clock that it found may be an alias. */
  tuning->softness = look.sharpness.softness;
  unseen = report->blank || (!report->detailed && look.sharpness.sharp_columns >= MANY_COLUMNS);
  /* In the blind spot, doubled pixels beat as the other mode would; a look aside will tell. Tiles
   * beat too, but no alias comes with edges as quick as a console's. */
  beats = look.beat > (report->moving ? 3 : 2) * NEW_BEAT &&
          !(self->has_blind_spot && look.sharpness.softness < CRISP) &&
          !(report->moving && !self->listed && report->settled > QUICK_EDGES_SETTLED);
  doubted = !look.clean && (self->wanted & SAMPLING) == SAMPLING && report->clock_is_certain &&
            !report->repeated && (report->reach > 0 || beats);
  if (grounds->may_retry && (doubted || (lacks && unseen && !look.clean && !report->moving)))
    return AFE_OUTCOME_CONTRADICTED;
  if (doubted && !self->listed) {
    tuning->evidence &= ~(SAMPLING | AFE_EVIDENCE_POSITION);
    tuning->seen = (AfeBox){ 0 };
  }
  if (lacks && (unseen || report->moving) && grounds->failed_attempts <= MAX_RETRIES) {
    self->retry_in = RETRY_PICTURES << grounds->failed_attempts;
    self->detail = 0;
  }
  return learn (self, tuning, surround, &look);
}

static gboolean
looks_as_before (const AfeTuning *tuning, const Look *look)
{
  double softness = look->sharpness.softness;

  return look->clean ||
         ((softness >= CRISP || look->beat < NEW_BEAT) &&
          fabs (softness - tuning->softness) < SOFTNESS_TOLERANCE * tuning->softness);
}

/* Edges that were lit before count only if they are now. */
static void
doubt_position (AfeTuning *tuning, const Look *look)
{
  const AfeBox window = afe_tuning_window (tuning);

  tuning->seen = window;
  if (!look->lit || !afe_span_contains (look->extent.firm, window.columns) ||
      !(tuning->evidence & AFE_EVIDENCE_H_POSITION)) {
    tuning->evidence &= ~AFE_EVIDENCE_H_POSITION;
    tuning->seen.columns = (AfeSpan){ 0 };
  }
  if (!look->lit || !afe_span_contains (look->extent.rows, window.rows) ||
      !(tuning->evidence & AFE_EVIDENCE_V_POSITION)) {
    tuning->evidence &= ~AFE_EVIDENCE_V_POSITION;
    tuning->seen.rows = (AfeSpan){ 0 };
  }
}

AfeOutcome
afe_monitor_confirm (AfeMonitor *self, AfeTuning *tuning, const AfeSurround *surround)
{
  AfeEvidence before = tuning->evidence;
  g_auto (Look) look = { 0 };
  AfeOutcome outcome;

  self->unconfirmed = TRUE;
  look_init (&look, self, tuning, surround);
  self->unconfirmed = !look.detailed;
  self->failed_attempts = 0;
  take_note (self, &look);
  if (look.detailed && !looks_as_before (tuning, &look))
    return AFE_OUTCOME_CONTRADICTED;
  if (self->wanted & AFE_EVIDENCE_POSITION)
    doubt_position (tuning, &look);
  outcome = learn (self, tuning, surround, &look);
  return before & ~tuning->evidence & ~surround->margins ? AFE_OUTCOME_CORRECTED : outcome;
}

static gboolean
contradicts (AfeMonitor *self, const AfeTuning *tuning, const Look *look)
{
  AfeEvidence missing = missing_from (self, tuning);
  gboolean more_detail = look->sharpness.detail > MORE_DETAIL * self->detail + MIN_DETAIL;
  gboolean patient = self->failed_attempts < MAX_RETRIES;
  gboolean spoilt = patient && self->was_clean && !look->clean;

  if (!look->detailed)
    return FALSE;
  if (self->unconfirmed) {
    self->unconfirmed = FALSE;
    return !looks_as_before (tuning, look);
  }
  if (look->beat > self->beat + NEW_BEAT || ((missing & AFE_EVIDENCE_LEVELS) && more_detail))
    return TRUE;
  if (patient)
    self->beat = fmin (self->beat, look->beat);
  if (proves_sampling (self, look))
    return FALSE;
  return missing & SAMPLING ? more_detail || spoilt : spoilt && !self->listed;
}

static gboolean
has_crisp_beat (const AfeMonitor *self)
{
  for (guint i = 0; i < self->n_beats; i++) {
    if (self->beats[i] >= MIN_CRISP_BEAT_CYCLES)
      return TRUE;
  }
  return FALSE;
}

/* Once the sampling of a listed mode is proven, only its margin has anything to add. */
static gboolean
screen_is_news (AfeMonitor *self, const AfeTuning *tuning, const AfeSurround *surround)
{
  AfeEvidence missing = missing_from (self, tuning) & ~(self->listed ? AFE_EVIDENCE_POSITION : 0);
  AfeImage picture;
  AfeChange change;

  if (!missing && !self->n_beats && !self->unconfirmed)
    return FALSE;
  picture = picture_in (surround, tuning);
  change = afe_sampled_blocks_compare (&self->blocks, &picture);
  self->credit = MIN (self->credit + LOOK_LINES / picture.height, MAX_CREDIT);
  if (change == AFE_CHANGE_NONE ||
      self->credit < 1 + (change == AFE_CHANGE_SOFT ? 0 : RESERVED_CREDIT))
    return FALSE;
  if (change != AFE_CHANGE_SOFT && !has_crisp_beat (self) &&
      !((missing || self->unconfirmed) && (change == AFE_CHANGE_MORE_DETAIL || !self->listed)))
    return FALSE;
  self->credit--;
  return TRUE;
}

AfeOutcome
afe_monitor_watch (AfeMonitor *self, AfeTuning *tuning, const AfeSurround *surround)
{
  gboolean retry = self->retry_in && --self->retry_in == 0;

  if (retry || !afe_box_equal (self->watched, area_of (surround)) ||
      afe_margin_is_lit (&self->margin, &surround->image) ||
      screen_is_news (self, tuning, surround)) {
    g_auto (Look) look = { 0 };

    look_init (&look, self, tuning, surround);
    if (!contradicts (self, tuning, &look))
      return learn (self, tuning, surround, &look);
    take_note (self, &look);
    return AFE_OUTCOME_CONTRADICTED;
  }
  return AFE_OUTCOME_NONE;
}
