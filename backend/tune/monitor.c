/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/monitor.h"

#include <math.h>

#include "common/log.h"
#include "tune/place.h"

#define FIRST_LINES 64

#define FROM_DETAIL (AFE_EVIDENCE_CLOCK | AFE_EVIDENCE_PHASE | AFE_EVIDENCE_LEVELS)

#define MANY_COLUMNS 96
#define MIN_DETAIL 10
#define MORE_DETAIL 4 /* Other lines of one picture can have less than this many times as much. */
#define CRISP 0.005
#define SOFTNESS_TOLERANCE 0.06
#define NEW_BEAT 0.12

/* A twin's line may be this many pixels off the table's. */
#define TWIN_SLACK 16

/* Slower rhythms in crisp steps are character cells and tiles. */
#define MIN_CRISP_BEAT_CYCLES 0.3

static const struct {
  AfeEvidence evidence;
  AfeSides sides;
} axes[] = {
  { AFE_EVIDENCE_H_POSITION, AFE_SIDE_LEFT | AFE_SIDE_RIGHT },
  { AFE_EVIDENCE_V_POSITION, AFE_SIDE_TOP | AFE_SIDE_BOTTOM },
};

void
afe_monitor_clear (AfeMonitor *monitor)
{
  afe_sampled_lines_clear (&monitor->lines);
  *monitor = (AfeMonitor){ 0 };
}

void
afe_monitor_aim (AfeMonitor *monitor, const AfeTuning *tuning, AfeEvidence wanted,
                 const AfeCandidates *candidates)
{
  double total = tuning->mode.h_total;

  monitor->wanted = wanted;
  monitor->n_beats = 0;
  monitor->size_is_listed = FALSE;
  for (guint i = 0; i < candidates->count; i++) {
    const AfeCandidate *twin = &candidates->items[i];
    gboolean in_use = g_str_equal (twin->mode.name, tuning->mode.name);

    monitor->size_is_listed |= in_use && !afe_place_is_guessed (&twin->mode);
    if ((wanted & AFE_EVIDENCE_CLOCK) && twin->twin && twin->mode.h_total != total && !in_use)
      monitor->beats[monitor->n_beats++] = fabs (twin->mode.h_total / total - 1);
  }
  monitor->beat_step = 1 / total;
}

/* Sampling a twin's pixels catches its transitions in bands, at the difference of the totals. */
static double
strongest_beat (const AfeMonitor *monitor)
{
  const AfeSampledLines *lines = &monitor->lines;
  gboolean crisp = lines->softness < CRISP;
  double beat = 0;

  for (guint i = 0; lines->detail >= MIN_DETAIL && i < monitor->n_beats; i++) {
    for (int slack = -TWIN_SLACK; !crisp && slack <= TWIN_SLACK; slack++) {
      double cycles = monitor->beats[i] + slack * monitor->beat_step;

      if (slack == 0 || cycles > TWIN_SLACK * monitor->beat_step)
        beat = fmax (beat, afe_sampled_lines_beat (lines, TRUE, cycles));
    }
    if (!crisp || monitor->beats[i] >= MIN_CRISP_BEAT_CYCLES)
      beat = fmax (beat, afe_sampled_lines_beat (lines, FALSE, monitor->beats[i]));
  }
  return beat;
}

static void
take_note (AfeMonitor *monitor, double detail_scale)
{
  monitor->detail = fmax (monitor->detail, detail_scale * monitor->lines.detail);
  monitor->beat = fmax (monitor->beat, strongest_beat (monitor));
  monitor->bright |= monitor->lines.bright;
}

double
afe_monitor_begin (AfeMonitor *monitor, const AfeImage *image, gboolean in_vain)
{
  const AfeSampledLines *lines = &monitor->lines;

  if (!in_vain) {
    monitor->detail = monitor->beat = 0;
    monitor->bright = 0;
  }
  afe_sampled_lines_take (&monitor->lines, image, FIRST_LINES, 0);
  take_note (monitor, (double) AFE_MONITOR_LINES / FIRST_LINES);
  monitor->unconfirmed = FALSE;
  return lines->detail >= MIN_DETAIL ? lines->softness : -1;
}

void
afe_monitor_reconsider (AfeMonitor *monitor, const AfeAdjustReport *report)
{
  if (report->changing || (!report->detailed && monitor->lines.sharp_columns >= MANY_COLUMNS))
    monitor->detail = 0;
}

double
afe_monitor_blind_spot (const AfeTuning *tuning, const AfeCandidates *candidates)
{
  for (guint i = 0; i < candidates->count; i++) {
    if (candidates->items[i].twin &&
        2 * candidates->items[i].mode.h_total == 3 * tuning->mode.h_total)
      return 1 / 6.0;
  }
  return 0;
}

/* A picture that has slipped runs off one side and leaves the other dark. */
static gboolean
is_lopsided (const AfeSampledLines *lines, AfeSides sides)
{
  return (lines->bright & sides) && (lines->dark & sides);
}

static gboolean
looks_as_before (const AfeMonitor *monitor, const AfeTuning *tuning)
{
  double softness = monitor->lines.softness;

  if (fabs (softness - tuning->softness) <= SOFTNESS_TOLERANCE * tuning->softness &&
      softness >= CRISP)
    return TRUE;
  return softness < CRISP && strongest_beat (monitor) < NEW_BEAT;
}

gboolean
afe_monitor_confirms (AfeMonitor *monitor, const AfeImage *image, const AfeTuning *tuning)
{
  gboolean blank = afe_monitor_begin (monitor, image, FALSE) < 0;

  AFE_LOG (TUNE, "detail %.0f, softness %.4f against %.4f, beat %.2f", monitor->lines.detail,
           monitor->lines.softness, tuning->softness, monitor->beat);
  monitor->unconfirmed = blank;
  for (guint i = 0; i < G_N_ELEMENTS (axes); i++) {
    if ((monitor->wanted & axes[i].evidence) && is_lopsided (&monitor->lines, axes[i].sides))
      return FALSE;
  }
  return blank || looks_as_before (monitor, tuning);
}

gboolean
afe_monitor_is_needed (const AfeMonitor *monitor, const AfeTuning *tuning)
{
  return monitor->wanted &&
         (monitor->n_beats || monitor->unconfirmed || (monitor->wanted & ~tuning->evidence));
}

static gboolean
is_news (AfeMonitor *monitor, AfeTuning *tuning)
{
  const AfeSampledLines *lines = &monitor->lines;
  AfeEvidence missing = monitor->wanted & ~tuning->evidence;

  for (guint i = 0; i < G_N_ELEMENTS (axes); i++) {
    AfeSides sides = axes[i].sides;

    if (!(missing & axes[i].evidence) &&
        !(monitor->unconfirmed && (monitor->wanted & axes[i].evidence)))
      continue;
    if (!monitor->size_is_listed && !monitor->unconfirmed) {
      if (lines->bright & (sides | AFE_SIDE_MIDDLE) & ~monitor->bright)
        return TRUE;
    } else if ((lines->bright & sides) == sides && !(missing & AFE_EVIDENCE_CLOCK))
      tuning->evidence |= axes[i].evidence;
    else if (is_lopsided (lines, sides) && (lines->bright & sides & ~monitor->bright))
      return TRUE;
  }

  if (monitor->unconfirmed && lines->detail >= MIN_DETAIL) {
    monitor->unconfirmed = FALSE;
    return !looks_as_before (monitor, tuning);
  }
  if ((missing & FROM_DETAIL) && lines->detail > MORE_DETAIL * monitor->detail + MIN_DETAIL)
    return TRUE;
  return strongest_beat (monitor) > monitor->beat + NEW_BEAT;
}

static AfeSampledLinesDepth
depth_needed (const AfeMonitor *monitor, const AfeTuning *tuning)
{
  if (monitor->n_beats || monitor->unconfirmed)
    return AFE_SAMPLED_LINES_RHYTHM;
  return monitor->wanted & ~tuning->evidence & FROM_DETAIL ? AFE_SAMPLED_LINES_DETAIL
                                                           : AFE_SAMPLED_LINES_EDGES;
}

void
afe_monitor_read (AfeMonitor *monitor, const AfeImage *image, const AfeTuning *tuning)
{
  AfeSampledLines *lines = &monitor->lines;

  if (!afe_sampled_lines_is_under_way (lines))
    afe_sampled_lines_begin (lines, image, depth_needed (monitor, tuning), AFE_MONITOR_LINES,
                             ++monitor->turn);
  afe_sampled_lines_read (lines, image);
}

gboolean
afe_monitor_doubts (AfeMonitor *monitor, AfeTuning *tuning)
{
  const AfeSampledLines *lines = &monitor->lines;

  if (!afe_sampled_lines_digest (&monitor->lines))
    return FALSE;
  AFE_LOG (TUNE, "detail %.0f, softness %.4f, bright sides %x, dark %x", lines->detail,
           lines->softness, lines->bright, lines->dark);
  if (!is_news (monitor, tuning))
    return FALSE;
  take_note (monitor, 1);
  return TRUE;
}
