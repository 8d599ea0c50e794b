/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The judge of the data bits, on converters that keep to their data sheets less well than the
 * virtual board does. */

#include <gst/check/gstcheck.h>
#include <math.h>

#include "check/bits.h"

#define WIDTH 96
#define HEIGHT 24
#define GREEN 1

static const int offsets[] = { 31, -32, 30, -1, 29, -17, 27, 15, 23, 127, -128, 63, -64, 95, 75 };

typedef struct {
  guint n_offsets;
  double slope, reach; /* Codes for a step of the offset, and the most that it adds. */
  double darkest, brightest, noise;
  gboolean moving;
  guint8 stuck_low, stuck_high; /* On the odd pixels. */
} Converter;

static void
sweep (const Converter *adc, guint32 seed, AfeReading *readings)
{
  g_autoptr (GRand) random = g_rand_new_with_seed (seed);
  g_autofree AfeSpots *spots = g_new (AfeSpots, 1);
  guint8 data[WIDTH * HEIGHT * 3];
  double levels[WIDTH * HEIGHT * 3];
  const AfeImage image = { data, WIDTH * 3, WIDTH, HEIGHT, 3, { 0, 1, 2 } };

  for (guint r = 0; r < adc->n_offsets; r++) {
    double shift = CLAMP (offsets[r] * adc->slope, -adc->reach, adc->reach);

    for (guint i = 0; i < sizeof data; i++) {
      double code;

      if (r == 0 || adc->moving)
        levels[i] = g_rand_double_range (random, adc->darkest, adc->brightest);
      code = round (levels[i] + shift + g_rand_double_range (random, -adc->noise, adc->noise));
      data[i] = (guint8) CLAMP (code, 0, 255);
      if (i / 3 % 2)
        data[i] = (data[i] & ~adc->stuck_low) | adc->stuck_high;
    }
    if (r == 0)
      afe_spots_choose (spots, &image);
    afe_reading_take (&readings[r], spots, &image);
    readings[r].offset[GREEN] = offsets[r];
  }
}

static guint8
find_stuck (const Converter *adc, guint32 seed, guint bus)
{
  g_autofree AfeReading *readings = g_new0 (AfeReading, adc->n_offsets);
  guint8 never_high, never_low;

  sweep (adc, seed, readings);
  afe_bits_find_constant (readings, adc->n_offsets, GREEN, bus, 2, &never_high, &never_low);
  return afe_bits_find_stuck (readings, adc->n_offsets, GREEN, bus, 2, never_high, never_low);
}

GST_START_TEST (test_a_bit_is_blamed_on_its_own_bus)
{
  static const double slopes[] = { 1, 0.96, -1.04 };

  for (guint i = 0; i < 2 * AFE_BITS * G_N_ELEMENTS (slopes); i++) {
    guint8 bit = 1U << (i / 2 % AFE_BITS);
    const Converter adc = {
      i % 4 < 2 ? 9 : 15,           slopes[i / (2 * AFE_BITS)],    128, 0, 178, 1.5,
      .stuck_low = i % 2 ? bit : 0, .stuck_high = i % 2 ? 0 : bit,
    };

    fail_unless_equals_int (find_stuck (&adc, i, 0), 0);
    fail_unless_equals_int (find_stuck (&adc, i, 1), bit);
  }
}
GST_END_TEST

/* Dim and flat pictures leave many bits constant. The X980xx's sheet gives its offset two ranges.
 */
GST_START_TEST (test_sound_wires_are_never_blamed)
{
  static const double slopes[] = { 1, 1, 0.9, 1.1, -1 }, reaches[] = { 128, 64, 63 };
  static const double spreads[] = { 0, 0, 3, 40 }, noises[] = { 0, 0, 1, 3, 6 };
  g_autoptr (GRand) random = g_rand_new_with_seed (1);

#define PICK(array) (array)[g_rand_int_range (random, 0, G_N_ELEMENTS (array))]
  for (guint i = 0; i < 200; i++) {
    Converter adc = { i % 2 ? 9 : 15, .moving = i % 5 == 0 };

    adc.slope = PICK (slopes);
    adc.reach = PICK (reaches);
    adc.noise = PICK (noises);
    adc.darkest = g_rand_int_range (random, -30, i % 3 ? 30 : 280);
    adc.brightest = adc.darkest + PICK (spreads);
    fail_unless (find_stuck (&adc, i, 1) == 0, "%u offsets, slope %g, reach %g, %g to %g, noise %g",
                 adc.n_offsets, adc.slope, adc.reach, adc.darkest, adc.brightest, adc.noise);
  }
}
GST_END_TEST

static Suite *
bits_suite (void)
{
  Suite *suite = suite_create ("afe-ctl bits");
  TCase *tc = tcase_create ("bits");

  suite_add_tcase (suite, tc);
  tcase_set_timeout (tc, 120);
  tcase_add_test (tc, test_a_bit_is_blamed_on_its_own_bus);
  tcase_add_test (tc, test_sound_wires_are_never_blamed);
  return suite;
}

GST_CHECK_MAIN (bits);
