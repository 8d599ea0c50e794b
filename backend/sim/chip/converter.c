/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/chip/converter.h"

#include <math.h>

#include "sim/random.h"

#define ONE_PIXEL 4294967296.0 /* Positions are in 32.32 fixed point. */
#define PHASE_SHIFT 24
#define REACH_PIXELS 16 /* Of the taps and the jitter, either way. */

/* A smooth step that lasts @rise pixels about 0. Peaking adds its slope, as a zero does. */
static double
step_response (double x, double rise, double peaking)
{
  double t = CLAMP (x / rise + 0.5, 0, 1);

  return t * t * (3 - 2 * t) + peaking * 6 * t * (1 - t) / rise;
}

/* The weights of the two pixels before the nearest boundary and the two after. */
static void
set_taps (AfeSimConverter *converter, double rise, double peaking)
{
  if (converter->rise_pixels == rise && converter->peaking_pixels == peaking)
    return;
  converter->rise_pixels = rise;
  converter->peaking_pixels = peaking;
  for (guint phase = 0; phase < AFE_SIM_TAP_PHASES; phase++) {
    double past_boundary = (double) phase / AFE_SIM_TAP_PHASES - 0.5;

    for (int tap = 0; tap < 4; tap++)
      converter->taps[phase][tap] = step_response (past_boundary + 2 - tap, rise, peaking) -
                                    step_response (past_boundary + 1 - tap, rise, peaking);
  }
}

/* Inlined with constant flags, so that each kind of line has a loop of its own. */
static inline __attribute__ ((always_inline)) void
sample_run (const AfeSimConverter *converter, const AfeSimVolts *pixels, gint64 position,
            gint64 step, const float *jitters, float jitter, gboolean wide, int count,
            AfeSimVolts *restrict out)
{
  for (int i = 0; i < count; i++, position += step) {
    gint64 at = jitters ? position + (gint64) (jitters[i] * jitter) : position;
    const float *taps = converter->taps[(guint8) (at >> PHASE_SHIFT)];
    const AfeSimVolts *after = pixels + (at >> 32);
    AfeSimVolts sum = after[-1] * taps[1] + after[0] * taps[2];

    out[i] = wide ? sum + after[-2] * taps[0] + after[1] * taps[3] : sum;
  }
}

/* Half of the jitter's power moves whole lines, and half single samples. */
static void
sample_line (const AfeSimConverter *converter, const AfeSimConversion *conversion,
             const AfeSimWaveform *wave, double shift_pixels, guint32 dice, AfeSimVolts *volts)
{
  double jitter = conversion->jitter_pixels / G_SQRT2, step = conversion->step_pixels;
  const float *jitters = jitter > 0 ? afe_sim_gaussians (dice, 0) : NULL;
  double start = conversion->start_pixels + conversion->first * step + shift_pixels +
                 (jitters ? jitters[AFE_SIM_GAUSSIAN_RUN - 1] * jitter : 0);
  double lowest = ceil ((wave->first + REACH_PIXELS - start) / step);
  double highest = MIN (floor ((wave->last - REACH_PIXELS - start) / step),
                        conversion->line_samples - conversion->first);
  int from = (int) CLAMP (lowest, 0, conversion->count),
      to = (int) CLAMP (highest, from, conversion->count);
  gint64 position = llround ((start + from * step + 0.5 + 0.5 / AFE_SIM_TAP_PHASES) * ONE_PIXEL);
  gint64 stride = llround (step * ONE_PIXEL);
  gboolean wide = conversion->rise_pixels > 1;

  memset (volts, 0, from * sizeof *volts);
  memset (volts + to, 0, (conversion->count - to) * sizeof *volts);
  if (wide)
    sample_run (converter, wave->pixels, position, stride, jitters, jitter * ONE_PIXEL, TRUE,
                to - from, volts + from);
  else if (jitters)
    sample_run (converter, wave->pixels, position, stride, jitters, jitter * ONE_PIXEL, FALSE,
                to - from, volts + from);
  else
    sample_run (converter, wave->pixels, position, stride, NULL, 0, FALSE, to - from, volts + from);
}

/* Two pixels at a time. */
typedef float Levels __attribute__ ((vector_size (32), aligned (4)));
typedef gint32 WideCodes __attribute__ ((vector_size (32)));
typedef gint16 Codes __attribute__ ((vector_size (16)));
typedef guint8 Bytes __attribute__ ((vector_size (8), aligned (1)));

static void
quantize (const AfeSimConversion *conversion, AfeSimVolts offset, const Levels *volts,
          const Levels *noises, Bytes *out)
{
  float noise = conversion->noise_codes;
  int n_pairs = conversion->count / 2;
  Levels gains = { 0 }, offsets = { 0 };
  Codes lows = { 0 }, highs = { 0 };

  /* The converter clips before the digital offset is added, and the sum clips again. */
  for (guint lane = 0; lane < 8; lane++) {
    int digital = conversion->digital[lane % 4];

    gains[lane] = conversion->gain[lane % 4];
    offsets[lane] = offset[lane % 4] + (float) digital + 0.5F;
    lows[lane] = MAX (digital, 0);
    highs[lane] = lane % 4 == 3 ? 0 : MIN (255 + digital, 255);
  }
  for (int i = 0; i < n_pairs; i++) {
    WideCodes wide =
        __builtin_convertvector(volts[i] * gains + offsets + noises[i] * noise, WideCodes);
    Codes codes = __builtin_convertvector(wide, Codes);

    codes += (lows - codes) & (codes < lows);
    codes += (highs - codes) & (codes > highs);
    out[i] = __builtin_convertvector(codes, Bytes);
  }
}

static gboolean
bus_is_transparent (const AfeSimBus *bus)
{
  for (guint c = 0; c < 3; c++)
    if (!bus->masks[0][c] || !bus->masks[1][c])
      return FALSE;
  return !bus->chroma_422 && !bus->pairs_swapped && !bus->odd_lost && !bus->unsteady[0] &&
         !bus->unsteady[1];
}

/* Takes an even and an odd sample at a time. */
static void
cross_bus (const AfeSimBus *bus, guint32 dice, int count, guint8 *codes)
{
  guint32 masks[2], before[2] = { 0 };

  memcpy (masks, bus->masks, sizeof masks);
  for (int i = 0; i < count; i += 2, codes += 8) {
    guint32 pair[2], latched[2];

    if (bus->chroma_422) {
      codes[0] = codes[2];
      codes[2] = codes[6] = 0;
    }
    memcpy (pair, codes, sizeof pair);
    for (guint odd = 0; odd < 2; odd++) {
      guint32 late_bits = bus->unsteady[odd] ? afe_sim_random (dice, i + odd) : 0;

      latched[odd ^ bus->pairs_swapped] =
          ((pair[odd] & ~late_bits) | (before[odd] & late_bits)) & masks[odd];
      before[odd] = pair[odd];
    }
    if (bus->odd_lost)
      latched[1] = latched[0];
    memcpy (codes, latched, sizeof latched);
  }
}

void
afe_sim_converter_run (AfeSimConverter *converter, const AfeSimConversion *conversion,
                       const AfeSimWaveform *wave, double shift_pixels, guint32 dice,
                       AfeSimVolts *volts, guint8 *codes)
{
  AfeSimVolts held = afe_sim_waveform_line_mean (wave, conversion->clamp);

  set_taps (converter, conversion->rise_pixels, conversion->peaking_pixels);
  sample_line (converter, conversion, wave, shift_pixels, dice, volts);
  quantize (conversion, conversion->offset - held * conversion->gain, (const Levels *) volts,
            (const Levels *) afe_sim_gaussians (conversion->noise_codes > 0 ? dice : 0, 1),
            (Bytes *) codes);
  if (!bus_is_transparent (&conversion->bus))
    cross_bus (&conversion->bus, dice, conversion->count, codes);
}
