/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/clock.h"

#include <complex.h>
#include <math.h>
#include <stdlib.h>

#include "pixels/pixels.h"

#define MIN_ENERGY 3000.0

/* A peak's strength is the share of all transitions that agree with it. It counts if it is high,
 * or if it stands clear of the rest of the spectrum. */
#define STRONG 0.3
#define FAINT 0.06
#define CLEARANCE 6.0

/* Fewer edges than this fit many totals by chance. */
#define MIN_EDGES 24

/* Video lags its sync rather than leads it, so a transition up to this late belongs to the pixel
 * that it is in. Only the picture's edges could tell otherwise. */
#define LATEST_EDGE 0.9

typedef struct {
  const AfeProfile *profile;
  const AfeClockSearch *search;
  guint n_whole, n_bins; /* The whole totals from low to high, then the known ones. */
  double *totals, *strengths, *angles;
  double edges; /* How many equal ones the profile is worth. */
} Spectrum;

static void
spectrum_clear (Spectrum *spectrum)
{
  g_free (spectrum->totals);
  g_free (spectrum->strengths);
  g_free (spectrum->angles);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Spectrum, spectrum_clear)

static void
transform (Spectrum *spectrum, double energy)
{
  const AfeProfile *profile = spectrum->profile;
  gsize n = spectrum->n_bins;
  double radians_per_total = 2 * G_PI / spectrum->search->samples;
  g_autofree double complex *sums = g_new0 (double complex, n);
  g_autofree double *twice_cosines = g_new (double, n);

  for (guint bin = 0; bin < n; bin++)
    twice_cosines[bin] = 2 * cos (spectrum->totals[bin] * radians_per_total);
  for (guint i = 0; i < profile->n_series; i++) {
    g_autofree double *state = g_new0 (double, 2 * n);
    double end = profile->origins[i] + profile->length - 1;

    afe_pixels_resonate (profile->series[i], profile->length, twice_cosines, state, state + n, n);
    for (guint bin = 0; bin < n; bin++) {
      double omega = spectrum->totals[bin] * radians_per_total;

      sums[bin] += (state[bin] - cexp (I * omega) * state[n + bin]) * cexp (I * omega * end);
    }
  }
  for (guint bin = 0; bin < n; bin++) {
    spectrum->strengths[bin] = CLAMP (cabs (sums[bin]) / energy, 1e-9, 1 - 1e-9);
    spectrum->angles[bin] = carg (sums[bin]);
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
  spectrum->edges = energy * energy / squares * 3 / profile->n_series;
  spectrum->n_whole = search->high - search->low + 1;
  spectrum->n_bins = spectrum->n_whole + search->n_known;
  spectrum->totals = g_new (double, spectrum->n_bins);
  spectrum->strengths = g_new (double, spectrum->n_bins);
  spectrum->angles = g_new (double, spectrum->n_bins);
  for (guint bin = 0; bin < spectrum->n_bins; bin++)
    spectrum->totals[bin] =
        bin < spectrum->n_whole ? search->low + bin : search->known[bin - spectrum->n_whole];
  transform (spectrum, energy);
  return TRUE;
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
  return spectrum->profile->from_splits ? clear : MIN (clear, STRONG);
}

/* Transitions take time, so strength falls with frequency, as a bell does. A lower peak that the
 * picture's own rhythm makes, such as its character cells, can then be the higher; the true one is
 * that which the sharpest transitions explain. Splits are too narrow to fall off like that. */
static double
blur_of (const Spectrum *spectrum, guint bin)
{
  double total = spectrum->profile->from_splits ? 1 : spectrum->totals[bin];

  return -log (spectrum->strengths[bin]) / (total * total);
}

/* 1 if @bin explains the profile as well as @best. */
static double
fit_of (const Spectrum *spectrum, guint bin, guint best)
{
  double expected =
      pow (spectrum->strengths[bin], blur_of (spectrum, best) / blur_of (spectrum, bin));

  return spectrum->strengths[bin] / expected;
}

/* Whatever differs between the frames shows at their own rate. */
static gboolean
is_artefact (const Spectrum *spectrum, guint bin)
{
  return bin < spectrum->n_whole && spectrum->strengths[bin] < STRONG &&
         fabs (spectrum->totals[bin] - spectrum->search->samples) <= 2;
}

static gboolean
find_best (const Spectrum *spectrum, double least, guint *best)
{
  gboolean found = FALSE;

  for (guint bin = 0; bin < spectrum->n_bins; bin++) {
    if (spectrum->strengths[bin] < least || is_artefact (spectrum, bin))
      continue;
    if (!found || blur_of (spectrum, bin) < blur_of (spectrum, *best))
      *best = bin;
    found = TRUE;
  }
  return found;
}

static gboolean
has_rival (const Spectrum *spectrum, guint chosen, guint best, double tolerance)
{
  for (guint bin = 0; bin < spectrum->n_whole; bin++) {
    if (fabs (spectrum->totals[bin] - spectrum->totals[chosen]) > 1.5 &&
        fit_of (spectrum, bin, best) >= tolerance)
      return TRUE;
  }
  return FALSE;
}

gboolean
afe_clock_find (const AfeProfile *profile, const AfeClockSearch *search, AfeClock *clock)
{
  g_auto (Spectrum) spectrum = { 0 };
  double least, tolerance, delay;
  guint best = 0, chosen;

  if (!spectrum_init (&spectrum, profile, search))
    return FALSE;
  least = least_significant_strength (&spectrum);
  if (!find_best (&spectrum, least, &best))
    return FALSE;

  clock->seen = TRUE;

  /* Each edge is placed only to within a third of a sample, so few edges make a rough spectrum. */
  tolerance = 0.98 - 0.6 / sqrt (spectrum.edges);
  for (chosen = spectrum.n_whole; chosen < spectrum.n_bins; chosen++) {
    if (spectrum.strengths[chosen] >= least && fit_of (&spectrum, chosen, best) >= tolerance)
      break;
  }
  if (chosen == spectrum.n_bins)
    chosen = best;

  clock->certain = spectrum.edges >= MIN_EDGES && !has_rival (&spectrum, chosen, best, tolerance);
  if (chosen < spectrum.n_whole && !(clock->certain && search->any_total))
    return FALSE;

  delay = spectrum.angles[chosen] / (2 * G_PI);
  clock->total = spectrum.totals[chosen];
  clock->edge_delay = delay - ceil (delay - LATEST_EDGE);
  return TRUE;
}
