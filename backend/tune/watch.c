/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/watch.h"

#include <math.h>

#include "common/log.h"

#define FIRST_LINES 64
#define STEADY_LINES 16

#define MIN_DETAIL 10
#define CRISP 0.006
#define SOFTNESS_TOLERANCE 0.06
#define NEW_BEAT 0.12

/* Slower rhythms in crisp steps are character cells and tiles. */
#define MIN_CRISP_BEAT_CYCLES 0.25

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
}

void
afe_watch_aim (AfeWatch *watch, const AfeTuning *tuning, AfeEvidence wanted,
               const AfeCandidates *twins)
{
  double total = tuning->mode.h_total;

  watch->wanted = wanted;
  watch->n_beats = 0;
  for (guint i = 0; twins && i < twins->count; i++) {
    const AfeCandidate *twin = &twins->items[i];

    if (twin->twin && twin->mode.h_total != total &&
        !g_str_equal (twin->mode.name, tuning->mode.name))
      watch->beats[watch->n_beats++] = fabs (twin->mode.h_total / total - 1);
  }
}

/* Sampling a twin's pixels catches its transitions in bands, at the difference of the totals. */
static double
strongest_beat (const AfeWatch *watch)
{
  const AfeGlance *glance = &watch->glance;
  gboolean crisp = glance->softness < CRISP;
  double beat = 0;

  for (guint i = 0; glance->detail >= MIN_DETAIL && i < watch->n_beats; i++) {
    if (!crisp)
      beat = fmax (beat, afe_glance_beat (glance, TRUE, watch->beats[i]));
    if (!crisp || watch->beats[i] >= MIN_CRISP_BEAT_CYCLES)
      beat = fmax (beat, afe_glance_beat (glance, FALSE, watch->beats[i]));
  }
  return beat;
}

double
afe_watch_begin (AfeWatch *watch, const AfeImage *image)
{
  afe_glance_take (&watch->glance, image, FIRST_LINES, 0);
  watch->detail = watch->glance.detail;
  watch->beat = strongest_beat (watch);
  watch->bright = watch->glance.bright;
  watch->unconfirmed = FALSE;
  return watch->detail >= MIN_DETAIL ? watch->glance.softness : -1;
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
  gboolean blank = afe_watch_begin (watch, image) < 0;

  AFE_LOG (TUNE, "detail %.0f, softness %.4f against %.4f, beat %.2f", watch->detail,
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

gboolean
afe_watch_doubts (AfeWatch *watch, const AfeImage *image, AfeTuning *tuning)
{
  const AfeGlance *glance = &watch->glance;
  AfeEvidence missing = watch->wanted & ~tuning->evidence;

  afe_glance_take (&watch->glance, image, STEADY_LINES, ++watch->turn);
  AFE_LOG (TUNE, "detail %.0f, softness %.4f, beat %.2f", glance->detail, glance->softness,
           strongest_beat (watch));

  for (guint i = 0; i < G_N_ELEMENTS (axes); i++) {
    AfeSides sides = axes[i].sides;

    if (!(missing & axes[i].evidence) &&
        !(watch->unconfirmed && (watch->wanted & axes[i].evidence)))
      continue;
    if ((glance->bright & sides) == sides && (tuning->evidence & AFE_EVIDENCE_CLOCK))
      tuning->evidence |= axes[i].evidence;
    else if (is_lopsided (glance, sides) && (glance->bright & sides & ~watch->bright))
      return TRUE;
  }

  if (watch->unconfirmed && glance->detail >= MIN_DETAIL) {
    watch->unconfirmed = FALSE;
    return !looks_as_before (watch, tuning);
  }
  if ((missing & (AFE_EVIDENCE_CLOCK | AFE_EVIDENCE_PHASE | AFE_EVIDENCE_LEVELS)) &&
      glance->detail > 1.5 * watch->detail + MIN_DETAIL)
    return TRUE;
  return strongest_beat (watch) > watch->beat + NEW_BEAT;
}
