/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/clock.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "common/log.h"
#include "pixels/pixels.h"

#define MIN_ENERGY 3000.0

/* A peak's strength is the share of all transitions that agree with it. It counts if it is high,
 * or if it stands clear of the rest of the spectrum. */
#define STRONG 0.3
#define FAINT 0.06
#define CLEARANCE 6.0

/* Steady motion reaches four ninths at most. */
#define MIN_COHERENCE 0.6

/* Fewer edges than this fit many totals by chance. */
#define MIN_EDGES 24

/* An overtone falls off a little less than a bell where edges have tails. A total that is really
 * a multiple of a rhythm in the picture is much sharper than that. */
#define HIGHEST_OVERTONE 5
#define OVERTONE_BLUR 0.7
#define NEARLY 0.9

/* Slow transitions do not fall off as a bell for ever: a straight ramp has side lobes up to this
 * strength. So a peak that weak counts only if none is stronger. */
#define SIDE_LOBE 0.22

/* Only splits this narrow have overtones that are nearly as strong as their fundamental. */
#define NARROW_SPLITS 0.72

/* Half a bin away, a peak has this much of its strength or more. */
#define HALF_BIN_LOSS 0.65
#define MIN_FRACTION_GAIN 1.012
#define SIMPLER_FRACTION_GAIN 1.001
#define CHANCE_GAIN 5
#define MAX_REFINED 64

/* Video lags its sync rather than leads it, so a transition up to this late belongs to the pixel
 * that it is in. Only the picture's edges could tell otherwise. */
#define LATEST_EDGE 0.9

typedef struct {
  const AfeProfile *profile;
  const AfeClockSearch *search;
  guint n_whole, n_bins; /* The whole totals from low to high, then the known ones. */
  double *totals, *strengths, *angles;
  double *coherences; /* The share of what differs between the series that follows their phase. */
  double edges;       /* How many equal ones the profile is worth. */
  double least;       /* The strength from which a peak counts. */
  double energy;
} Spectrum;

static void
spectrum_clear (Spectrum *spectrum)
{
  g_free (spectrum->totals);
  g_free (spectrum->strengths);
  g_free (spectrum->angles);
  g_free (spectrum->coherences);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Spectrum, spectrum_clear)

static double
power_of (double complex phasor)
{
  return creal (phasor * conj (phasor));
}

static void
transform (Spectrum *spectrum)
{
  const AfeProfile *profile = spectrum->profile;
  gsize n = spectrum->n_bins;
  double radians_per_total = 2 * G_PI / spectrum->search->samples;
  g_autofree double complex *sums = g_new0 (double complex, n),
                            *commons = g_new0 (double complex, n);
  g_autofree double *powers = g_new0 (double, n);
  g_autofree double *twice_cosines = g_new (double, n);

  spectrum->strengths = g_new0 (double, n);
  spectrum->angles = g_new (double, n);
  spectrum->coherences = g_new (double, n);
  for (guint bin = 0; bin < n; bin++)
    twice_cosines[bin] = 2 * cos (spectrum->totals[bin] * radians_per_total);
  for (guint i = 0; i < profile->n_series; i++) {
    g_autofree double *state = g_new0 (double, 2 * n);
    double end = profile->origins[i] + profile->length - 1;

    afe_pixels_resonate (profile->series[i], profile->length, twice_cosines, state, state + n, n);
    for (guint bin = 0; bin < n; bin++) {
      double omega = spectrum->totals[bin] * radians_per_total;
      double complex phasor = state[bin] - cexp (I * omega) * state[n + bin];

      sums[bin] += phasor * cexp (I * omega * end);
      commons[bin] += phasor;
      powers[bin] += power_of (phasor);
    }
  }
  for (guint bin = 0; bin < n; bin++) {
    spectrum->strengths[bin] = CLAMP (cabs (sums[bin]) / spectrum->energy, 1e-9, 1 - 1e-9);
    spectrum->angles[bin] = carg (sums[bin]);
    spectrum->coherences[bin] =
        power_of (sums[bin]) / (profile->n_series * powers[bin] - power_of (commons[bin]) + 1);
  }
}

static gboolean
spectrum_init (Spectrum *spectrum, const AfeProfile *profile, const AfeClockSearch *search)
{
  double energy = 0, squares = 0;

  for (guint i = 0; i < profile->n_series; i++) {
    for (guint x = 0; x < profile->length; x++) {
      double value = profile->series[i][x];

      energy += value;
      squares += value * value;
    }
  }
  if (energy < MIN_ENERGY || search->high < search->low)
    return FALSE;

  spectrum->profile = profile;
  spectrum->search = search;
  spectrum->energy = energy;
  spectrum->edges = energy * energy / squares * 3 / profile->n_series;
  spectrum->n_whole = search->high - search->low + 1;
  spectrum->n_bins = spectrum->n_whole + search->n_known;
  spectrum->totals = g_new0 (double, spectrum->n_bins);
  for (guint bin = 0; bin < spectrum->n_bins; bin++)
    spectrum->totals[bin] =
        bin < spectrum->n_whole ? search->low + bin : search->known[bin - spectrum->n_whole];
  transform (spectrum);
  return TRUE;
}

/* Some consoles have a fractional total, whose peak lies between two bins and is too weak in both.
 * This moves @bin onto it, if that gains more than chance would. */
static void
refine_peak (Spectrum *spectrum, guint bin)
{
  static const struct {
    int numerator, denominator;
  } fractions[] = { { 1, 2 },  { -1, 2 }, { 1, 4 },  { -1, 4 }, { 1, 3 },
                    { -1, 3 }, { 1, 5 },  { -1, 5 }, { 2, 5 },  { -2, 5 } };
  g_auto (Spectrum) fine = { spectrum->profile, spectrum->search, .energy = spectrum->energy };
  double whole = spectrum->totals[bin], strength = spectrum->strengths[bin];
  double to_beat = strength * (MIN_FRACTION_GAIN +
                               CHANCE_GAIN * (1 / (strength * strength) - 1) / spectrum->edges);

  fine.n_bins = G_N_ELEMENTS (fractions);
  fine.totals = g_new (double, fine.n_bins);
  for (guint i = 0; i < fine.n_bins; i++)
    fine.totals[i] =
        (whole * fractions[i].denominator + fractions[i].numerator) / fractions[i].denominator;
  transform (&fine);
  for (guint i = 0; i < fine.n_bins; i++) {
    if (fine.strengths[i] <= to_beat ||
        fine.totals[i] * fractions[i].denominator > spectrum->search->max_samples)
      continue;
    to_beat = fine.strengths[i] * SIMPLER_FRACTION_GAIN;
    spectrum->totals[bin] = fine.totals[i];
    spectrum->strengths[bin] = fine.strengths[i];
    spectrum->angles[bin] = fine.angles[i];
    spectrum->coherences[bin] = fine.coherences[i];
  }
}

static void
refine_peaks (Spectrum *spectrum)
{
  const double *strengths = spectrum->strengths;
  double least = MAX (SIDE_LOBE, spectrum->least) * HALF_BIN_LOSS;
  guint count = 0;

  for (guint bin = 1; bin + 1 < spectrum->n_whole && count < MAX_REFINED; bin++) {
    if (strengths[bin] < least || strengths[bin] <= strengths[bin - 1] ||
        strengths[bin] < strengths[bin + 1])
      continue;
    refine_peak (spectrum, bin);
    count++;
  }
}

static int
compare_doubles (const void *a, const void *b)
{
  double first = *(const double *) a, second = *(const double *) b;

  return (first > second) - (first < second);
}

static double
least_significant_strength (const Spectrum *spectrum)
{
  g_autofree double *sorted = g_memdup2 (spectrum->strengths, spectrum->n_whole * sizeof (double));
  double clear;

  qsort (sorted, spectrum->n_whole, sizeof *sorted, compare_doubles);
  clear = MAX (FAINT, CLEARANCE * sorted[spectrum->n_whole / 2]);
  return spectrum->profile->kind == AFE_PROFILE_STEPS ? MIN (clear, STRONG) : clear;
}

/* Transitions take time, so strength falls with frequency, as a bell does. A lower peak that the
 * picture's own rhythm makes, such as its character cells, can then be the higher; the true one is
 * that which the sharpest transitions explain. Splits are narrower, and fall off less. */
static double
blur_of (const Spectrum *spectrum, guint bin)
{
  static const double powers[] = {
    [AFE_PROFILE_STEPS] = 2, [AFE_PROFILE_SPLITS] = 1, [AFE_PROFILE_STRIDES] = 0
  };

  return -log (spectrum->strengths[bin]) /
         pow (spectrum->totals[bin], powers[spectrum->profile->kind]);
}

/* 1 if @bin explains the profile as well as @best. */
static double
fit_of (const Spectrum *spectrum, guint bin, guint best)
{
  double expected =
      pow (spectrum->strengths[bin], blur_of (spectrum, best) / blur_of (spectrum, bin));

  return spectrum->strengths[bin] / expected;
}

/* Whatever differs between the frames shows at their own rate, and a rhythm that slides across the
 * picture shows on either side of it. */
static gboolean
is_artefact (const Spectrum *spectrum, guint bin)
{
  const AfeClockSearch *search = spectrum->search;

  if (bin >= spectrum->n_whole || fabs (spectrum->totals[bin] - search->samples) > 2)
    return search->moving && spectrum->coherences[bin] < MIN_COHERENCE;
  return !search->detailed || spectrum->strengths[bin] < STRONG ||
         (search->moving && spectrum->profile->kind != AFE_PROFILE_SPLITS);
}

/* Sharp transitions have overtones, which the profile's own rate folds back among the totals. */
static gboolean
is_overtone (const Spectrum *spectrum, guint bin, guint of)
{
  double rate = spectrum->profile->n_series * spectrum->search->samples;

  for (guint n = 2; n <= HIGHEST_OVERTONE && bin != of; n++) {
    double total = n * spectrum->totals[of];

    if (fabs (fabs (remainder (total, rate)) - spectrum->totals[bin]) > 1)
      continue;
    if (total > rate / 2)
      return TRUE;
    if (spectrum->profile->kind == AFE_PROFILE_SPLITS && spectrum->strengths[bin] > NARROW_SPLITS)
      return TRUE;
    return blur_of (spectrum, bin) > OVERTONE_BLUR * blur_of (spectrum, of);
  }
  return FALSE;
}

static gboolean
is_peak (const Spectrum *spectrum, guint bin)
{
  return spectrum->strengths[bin] >= spectrum->least && !is_artefact (spectrum, bin);
}

static double
greatest_strength (const Spectrum *spectrum)
{
  double greatest = 0;

  for (guint bin = 0; bin < spectrum->n_bins; bin++) {
    if (is_peak (spectrum, bin))
      greatest = MAX (greatest, spectrum->strengths[bin]);
  }
  return greatest;
}

static gboolean
has_fundamental (const Spectrum *spectrum, guint bin)
{
  for (guint other = 0; bin < spectrum->n_whole && other < spectrum->n_whole; other++) {
    if (spectrum->strengths[other] > NEARLY * spectrum->strengths[bin] &&
        is_peak (spectrum, other) && is_overtone (spectrum, bin, other))
      return TRUE;
  }
  return FALSE;
}

static gboolean
find_best (const Spectrum *spectrum, guint *best)
{
  gboolean found = FALSE;

  for (guint bin = 0; bin < spectrum->n_bins; bin++) {
    if (is_peak (spectrum, bin) &&
        (!found || blur_of (spectrum, bin) < blur_of (spectrum, *best)) &&
        !has_fundamental (spectrum, bin)) {
      *best = bin;
      found = TRUE;
    }
  }
  return found;
}

/* How far from @chosen the furthest total lies that fits the picture as well. */
static double
doubt_of (const Spectrum *spectrum, guint chosen, guint best, double tolerance)
{
  double doubt = 0;

  for (guint bin = 0; bin < spectrum->n_whole; bin++) {
    if (is_peak (spectrum, bin) && fit_of (spectrum, bin, best) >= tolerance &&
        !is_overtone (spectrum, bin, chosen) && !is_overtone (spectrum, chosen, bin))
      doubt = MAX (doubt, fabs (spectrum->totals[bin] - spectrum->totals[chosen]));
  }
  return doubt;
}

static double
wrap_delay (double delay)
{
  return delay - ceil (delay - LATEST_EDGE);
}

gboolean
afe_clock_find (const AfeProfile *profile, const AfeClockSearch *search, AfeClock *clock)
{
  g_auto (Spectrum) spectrum = { 0 };
  double tolerance, doubt;
  gboolean certain, near;
  guint best = 0, chosen;

  *clock = (AfeClock){ 0 };
  if (!spectrum_init (&spectrum, profile, search))
    return FALSE;
  spectrum.least = least_significant_strength (&spectrum);
  if (search->any_total && search->max_samples)
    refine_peaks (&spectrum);
  spectrum.least = fmax (spectrum.least, fmin (SIDE_LOBE, NEARLY * greatest_strength (&spectrum)));
  if (!find_best (&spectrum, &best))
    return FALSE;

  /* Each edge is placed only to within a third of a sample, so few edges make a rough spectrum. */
  tolerance = 0.98 - 0.6 / sqrt (spectrum.edges);
  for (chosen = spectrum.n_whole; chosen < spectrum.n_bins; chosen++) {
    if (is_peak (&spectrum, chosen) && fit_of (&spectrum, chosen, best) >= tolerance)
      break;
  }
  if (chosen == spectrum.n_bins)
    chosen = best;

  /* Detail on a short stretch of the line makes a broad peak, any part of which suits it. */
  doubt = doubt_of (&spectrum, chosen, best, tolerance);
  certain = spectrum.edges >= MIN_EDGES && doubt <= 1.5;
  near = spectrum.edges >= 2 * MIN_EDGES && doubt <= spectrum.totals[chosen] / spectrum.edges / 4;
  AFE_LOG (TUNE, "profile %u of %.0f edges: total %.2f within %.0f, strength %.2f above %.2f",
           profile->kind, spectrum.edges, spectrum.totals[chosen], doubt,
           spectrum.strengths[chosen], spectrum.least);
  *clock = (AfeClock){
    .total = spectrum.totals[chosen],
    .edge_delay = wrap_delay (spectrum.angles[chosen] / (2 * G_PI)),
    .strength = spectrum.strengths[chosen],
    .certain = certain,
  };
  return chosen >= spectrum.n_whole || ((certain || near) && search->any_total);
}

/* In a texture a sample often lies between its neighbours by right, so that splits are faint and
 * may mark the middle of the pixel. Strides never do, unless they are longer than a pixel. */
const AfeProfile *
afe_clock_find_in_motion (const AfeProfile *splits, const AfeProfile *strides,
                          const AfeClockSearch *search, AfeClock *clock)
{
  gboolean found = afe_clock_find (splits, search, clock);
  AfeClock other;

  if (clock->strength < STRONG && afe_clock_find (strides, search, &other) &&
      (found && clock->certain ? other.total == clock->total : other.certain)) {
    *clock = other;
    return strides;
  }
  return found ? splits : NULL;
}
