/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/watch.h"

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
afe_watch_clear (AfeWatch *watch)
{
  afe_glance_clear (&watch->glance);
  *watch = (AfeWatch){ 0 };
}

void
afe_watch_aim (AfeWatch *watch, const AfeTuning *tuning, AfeEvidence wanted,
               const AfeCandidates *candidates)
{
  double total = tuning->mode.h_total;

  watch->wanted = wanted;
  watch->n_beats = 0;
  watch->size_is_listed = FALSE;
  for (guint i = 0; i < candidates->count; i++) {
    const AfeCandidate *twin = &candidates->items[i];
    gboolean in_use = g_str_equal (twin->mode.name, tuning->mode.name);

    watch->size_is_listed |= in_use && !afe_place_is_guessed (&twin->mode);
    if ((wanted & AFE_EVIDENCE_CLOCK) && twin->twin && twin->mode.h_total != total && !in_use)
      watch->beats[watch->n_beats++] = fabs (twin->mode.h_total / total - 1);
  }
  watch->beat_step = 1 / total;
}

/* Sampling a twin's pixels catches its transitions in bands, at the difference of the totals. */
static double
strongest_beat (const AfeWatch *watch)
{
  const AfeGlance *glance = &watch->glance;
  gboolean crisp = glance->softness < CRISP;
  double beat = 0;

  for (guint i = 0; glance->detail >= MIN_DETAIL && i < watch->n_beats; i++) {
    for (int slack = -TWIN_SLACK; !crisp && slack <= TWIN_SLACK; slack++) {
      double cycles = watch->beats[i] + slack * watch->beat_step;

      if (slack == 0 || cycles > TWIN_SLACK * watch->beat_step)
        beat = fmax (beat, afe_glance_beat (glance, TRUE, cycles));
    }
    if (!crisp || watch->beats[i] >= MIN_CRISP_BEAT_CYCLES)
      beat = fmax (beat, afe_glance_beat (glance, FALSE, watch->beats[i]));
  }
  return beat;
}

static void
take_note (AfeWatch *watch, double detail_scale)
{
  watch->detail = fmax (watch->detail, detail_scale * watch->glance.detail);
  watch->beat = fmax (watch->beat, strongest_beat (watch));
  watch->bright |= watch->glance.bright;
}

double
afe_watch_begin (AfeWatch *watch, const AfeImage *image, gboolean in_vain)
{
  const AfeGlance *glance = &watch->glance;

  if (!in_vain) {
    watch->detail = watch->beat = 0;
    watch->bright = 0;
  }
  afe_glance_take (&watch->glance, image, FIRST_LINES, 0);
  take_note (watch, (double) AFE_WATCH_LINES / FIRST_LINES);
  watch->unconfirmed = FALSE;
  return glance->detail >= MIN_DETAIL ? glance->softness : -1;
}

void
afe_watch_reconsider (AfeWatch *watch, const AfeAdjustReport *report)
{
  if (report->changing || (!report->detailed && watch->glance.sharp_columns >= MANY_COLUMNS))
    watch->detail = 0;
}

double
afe_watch_blind_spot (const AfeTuning *tuning, const AfeCandidates *candidates)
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
is_lopsided (const AfeGlance *glance, AfeSides sides)
{
  return (glance->bright & sides) && (glance->dark & sides);
}

static gboolean
looks_as_before (const AfeWatch *watch, const AfeTuning *tuning)
{
  double softness = watch->glance.softness;

  if (fabs (softness - tuning->softness) <= SOFTNESS_TOLERANCE * tuning->softness &&
      softness >= CRISP)
    return TRUE;
  return softness < CRISP && strongest_beat (watch) < NEW_BEAT;
}

gboolean
afe_watch_confirms (AfeWatch *watch, const AfeImage *image, const AfeTuning *tuning)
{
  gboolean blank = afe_watch_begin (watch, image, FALSE) < 0;

  AFE_LOG (TUNE, "detail %.0f, softness %.4f against %.4f, beat %.2f", watch->glance.detail,
           watch->glance.softness, tuning->softness, watch->beat);
  watch->unconfirmed = blank;
  for (guint i = 0; i < G_N_ELEMENTS (axes); i++) {
    if ((watch->wanted & axes[i].evidence) && is_lopsided (&watch->glance, axes[i].sides))
      return FALSE;
  }
  return blank || looks_as_before (watch, tuning);
}

gboolean
afe_watch_is_needed (const AfeWatch *watch, const AfeTuning *tuning)
{
  return watch->wanted &&
         (watch->n_beats || watch->unconfirmed || (watch->wanted & ~tuning->evidence));
}

static gboolean
is_news (AfeWatch *watch, AfeTuning *tuning)
{
  const AfeGlance *glance = &watch->glance;
  AfeEvidence missing = watch->wanted & ~tuning->evidence;

  for (guint i = 0; i < G_N_ELEMENTS (axes); i++) {
    AfeSides sides = axes[i].sides;

    if (!(missing & axes[i].evidence) &&
        !(watch->unconfirmed && (watch->wanted & axes[i].evidence)))
      continue;
    if (!watch->size_is_listed && !watch->unconfirmed) {
      if (glance->bright & (sides | AFE_SIDE_MIDDLE) & ~watch->bright)
        return TRUE;
    } else if ((glance->bright & sides) == sides && !(missing & AFE_EVIDENCE_CLOCK))
      tuning->evidence |= axes[i].evidence;
    else if (is_lopsided (glance, sides) && (glance->bright & sides & ~watch->bright))
      return TRUE;
  }

  if (watch->unconfirmed && glance->detail >= MIN_DETAIL) {
    watch->unconfirmed = FALSE;
    return !looks_as_before (watch, tuning);
  }
  if ((missing & FROM_DETAIL) && glance->detail > MORE_DETAIL * watch->detail + MIN_DETAIL)
    return TRUE;
  return strongest_beat (watch) > watch->beat + NEW_BEAT;
}

static AfeGlanceDepth
depth_needed (const AfeWatch *watch, const AfeTuning *tuning)
{
  if (watch->n_beats || watch->unconfirmed)
    return AFE_GLANCE_RHYTHM;
  return watch->wanted & ~tuning->evidence & FROM_DETAIL ? AFE_GLANCE_DETAIL : AFE_GLANCE_EDGES;
}

void
afe_watch_read (AfeWatch *watch, const AfeImage *image, const AfeTuning *tuning)
{
  AfeGlance *glance = &watch->glance;

  if (!afe_glance_is_under_way (glance))
    afe_glance_begin (glance, image, depth_needed (watch, tuning), AFE_WATCH_LINES, ++watch->turn);
  afe_glance_read (glance, image);
}

gboolean
afe_watch_doubts (AfeWatch *watch, AfeTuning *tuning)
{
  const AfeGlance *glance = &watch->glance;

  if (!afe_glance_digest (&watch->glance))
    return FALSE;
  AFE_LOG (TUNE, "detail %.0f, softness %.4f, bright sides %x, dark %x", glance->detail,
           glance->softness, glance->bright, glance->dark);
  if (!is_news (watch, tuning))
    return FALSE;
  take_note (watch, 1);
  return TRUE;
}
