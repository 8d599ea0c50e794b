/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mode/mode.h"

#include "common/error.h"

#include <math.h>

/* Farther than this from every standard rate, a television mode's rate is told as it is. */
#define STANDARD_RATE_TOLERANCE 0.02

static const AfeFraction standard_rates[] = {
  { 24000, 1001 }, { 24, 1 }, { 25, 1 },       { 30000, 1001 },
  { 30, 1 },       { 50, 1 }, { 60000, 1001 }, { 60, 1 },
};

static AfeFraction
lowest_terms (guint numerator, guint denominator)
{
  guint divisor = numerator;

  for (guint rest = denominator; rest;) {
    guint next = divisor % rest;

    divisor = rest;
    rest = next;
  }
  divisor = MAX (divisor, 1);
  return (AfeFraction){ numerator / divisor, denominator / divisor };
}

double
afe_mode_h_front (const AfeMode *mode)
{
  return mode->h_total - mode->width - mode->h_sync - mode->h_back;
}

double
afe_mode_line_rate_hz (const AfeMode *mode)
{
  return mode->pixel_clock_hz / mode->h_total;
}

double
afe_mode_frame_rate_hz (const AfeMode *mode)
{
  return afe_mode_line_rate_hz (mode) / mode->v_total;
}

double
afe_mode_ntsc_line_rate_hz (const AfeMode *mode)
{
  double rate_hz = afe_mode_frame_rate_hz (mode);

  for (guint i = 0; mode->television && i < G_N_ELEMENTS (standard_rates); i++) {
    if (standard_rates[i].denominator == 1)
      continue;

    double whole_hz = standard_rates[i].numerator / 1000.0;
    if (fabs (rate_hz / whole_hz - 1) < 1e-4)
      return whole_hz / AFE_NTSC_RATIO * mode->v_total;
    if (fabs (rate_hz * AFE_NTSC_RATIO / whole_hz - 1) < 1e-4)
      return whole_hz * mode->v_total;
  }
  return afe_mode_line_rate_hz (mode);
}

gboolean
afe_mode_is_hdtv (const AfeMode *mode)
{
  return mode->television && mode->height > 640;
}

AfeFraction
afe_mode_frame_rate (const AfeMode *mode, double line_rate_hz)
{
  double rate_hz = line_rate_hz / mode->v_total, least = STANDARD_RATE_TOLERANCE;
  AfeFraction rate = lowest_terms ((guint) fmin (fmax (round (rate_hz * 100), 1), G_MAXINT), 100);

  for (guint i = 0; mode->television && i < G_N_ELEMENTS (standard_rates); i++) {
    double off = fabs (rate_hz * standard_rates[i].denominator / standard_rates[i].numerator - 1);

    if (off < least) {
      least = off;
      rate = standard_rates[i];
    }
  }
  return rate;
}

AfeFraction
afe_mode_pixel_aspect (const AfeMode *mode)
{
  gboolean at_15_khz = fabs (afe_mode_line_rate_hz (mode) - 15.7e3) < 1e3;
  double shape = (double) mode->width / mode->height;

  if (mode->television && !afe_mode_is_hdtv (mode)) {
    guint fields = at_15_khz && !mode->interlaced ? 2 : 1;

    return lowest_terms (mode->v_total * fields < 575 ? 10 : 12, 11 * fields);
  }
  /* These were made for a 4:3 tube, whatever their pixel count. */
  if (mode->origin == AFE_MODE_PRESET ? shape < 1.24 || shape > 1.36 : at_15_khz)
    return lowest_terms (4 * mode->height, 3 * mode->width);
  return (AfeFraction){ 1, 1 };
}

void
afe_mode_set_default_name (AfeMode *mode)
{
  g_snprintf (mode->name, sizeof mode->name, "%ux%u%c%ld", mode->width, mode->height,
              mode->interlaced ? 'i' : 'p',
              lround (afe_mode_frame_rate_hz (mode) * (mode->interlaced ? 2 : 1)));
}

const char *
afe_mode_origin_name (AfeModeOrigin origin)
{
  static const char *const names[] = {
    [AFE_MODE_USER] = "user", [AFE_MODE_STANDARD] = "standard", [AFE_MODE_PRESET] = "preset",
    [AFE_MODE_CVT] = "cvt",   [AFE_MODE_GTF] = "gtf",           [AFE_MODE_GENERIC] = "generic",
  };

  return names[origin];
}

/* Some machines with a built-in monitor let HSYNC run into the picture, at one end of the pulse. */
static gboolean
line_is_valid (const AfeMode *mode)
{
  double front = afe_mode_h_front (mode), overlap = -fmin (front, mode->h_back);

  return overlap <= 0 || (fmax (front, mode->h_back) >= 0 && overlap < mode->h_sync &&
                          mode->h_sync <= mode->h_total / 2 && mode->width < mode->h_total);
}

gboolean
afe_mode_validate (const AfeMode *mode, GError **error)
{
  guint64 blank_lines = (guint64) mode->v_sync + mode->v_back;

  if (!(mode->pixel_clock_hz >= AFE_MODE_MIN_CLOCK_HZ &&
        mode->pixel_clock_hz <= AFE_MODE_MAX_CLOCK_HZ))
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "The pixel clock must be from %d to %d, and given in MHz.",
                     (int) (AFE_MODE_MIN_CLOCK_HZ / 1e6), (int) (AFE_MODE_MAX_CLOCK_HZ / 1e6));
  if (mode->width < AFE_MODE_MIN_SIZE || mode->height < AFE_MODE_MIN_SIZE)
    return afe_fail (error, AFE_ERROR_SETTINGS, "The picture is %ux%u; it must be at least %dx%d.",
                     mode->width, mode->height, AFE_MODE_MIN_SIZE, AFE_MODE_MIN_SIZE);
  if (!(mode->h_total <= AFE_MODE_MAX_TOTAL) || mode->v_total > AFE_MODE_MAX_TOTAL)
    return afe_fail (error, AFE_ERROR_SETTINGS, "The totals must not be above %d.",
                     AFE_MODE_MAX_TOTAL);
  if (mode->h_sync == 0 || mode->v_sync == 0)
    return afe_fail (error, AFE_ERROR_SETTINGS, "Each sync pulse must end after it starts.");
  if (mode->interlaced && mode->height % 2)
    return afe_fail (error, AFE_ERROR_SETTINGS, "An interlaced picture needs an even height.");
  if (!line_is_valid (mode) ||
      mode->height + (mode->interlaced ? 2 * blank_lines + 1 : blank_lines) > mode->v_total)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "Picture, sync and back porch must fit into the totals.");
  return TRUE;
}
