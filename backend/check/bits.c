/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A bit that never changes is stuck only if the chip's own bit did change, and the source's levels
 * are not known. So each spot is followed through a sweep of the offset: on sound wires its code
 * rises with the offset until it clips, and a stuck bit leaves a mark on that line. A spot that
 * moves by itself fits no line, and says nothing. */

#include "check/bits.h"

#include <stdlib.h>
#include <string.h>

#define N_CODES 256
#define MIN_WITNESSES 4

/* A spot's level before the offset is added and the sum is clipped. */
#define LOWEST_LEVEL (-128)
#define HIGHEST_LEVEL 384

/* A reading may stray by this much noise, and an analog offset by one part in so many. */
#define NOISE_CODES 3
#define SLOPE_PARTS 16

/* The lightest bit whose mark stands out from that. */
#define LEAST_MARK 16

#define MIN_MOVE_CODES 2
#define MIN_MOVED_SPOTS (AFE_N_SPOTS / 4)

static const guint8 *
pixel_at (const AfeImage *image, guint x, guint y)
{
  return afe_image_line (image, y) + (gsize) x * image->step;
}

/* Each cell of a grid gives its middle, and what differs most from that: a few bright letters are
 * enough to reach the high bits. */
void
afe_spots_choose (AfeSpots *spots, const AfeImage *image)
{
  guint groups = image->width / AFE_MAX_BUSES;

  for (guint i = 0; i < AFE_N_SPOTS / 2; i++) {
    guint bus = i % AFE_MAX_BUSES, cell = i / AFE_MAX_BUSES, other = i + AFE_N_SPOTS / 2;
    guint column = cell % AFE_SPOT_GRID, row = cell / AFE_SPOT_GRID;
    guint left = groups * column / AFE_SPOT_GRID, right = groups * (column + 1) / AFE_SPOT_GRID;
    guint top = image->height * row / AFE_SPOT_GRID;
    guint bottom = image->height * (row + 1) / AFE_SPOT_GRID;
    const guint8 *middle;
    int most = 0;

    spots->x[i] = spots->x[other] = (left + right) / 2 * AFE_MAX_BUSES + bus;
    spots->y[i] = spots->y[other] = (top + bottom) / 2;
    middle = pixel_at (image, spots->x[i], spots->y[i]);
    for (guint y = top; y < bottom; y++) {
      for (guint x = left * AFE_MAX_BUSES + bus; x < right * AFE_MAX_BUSES; x += AFE_MAX_BUSES) {
        const guint8 *pixel = pixel_at (image, x, y);
        int difference = 0;

        for (guint c = 0; c < AFE_N_CHANNELS; c++)
          difference += abs (pixel[image->bytes[c]] - middle[image->bytes[c]]);
        if (difference <= most)
          continue;
        most = difference;
        spots->x[other] = x;
        spots->y[other] = y;
      }
    }
  }
}

void
afe_reading_take (AfeReading *reading, const AfeSpots *spots, const AfeImage *image)
{
  gsize size = afe_image_line_size (image);
  g_autofree guint8 *high = g_malloc0 (size);
  g_autofree guint8 *low = g_malloc0 (size);

  for (guint y = 0; y < image->height; y++) {
    const guint8 *line = afe_image_line (image, y);

    for (gsize i = 0; i < size; i++) {
      high[i] |= line[i];
      low[i] |= ~line[i];
    }
  }
  memset (reading->high, 0, sizeof reading->high);
  memset (reading->low, 0, sizeof reading->low);
  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    for (guint x = 0; x < image->width; x++) {
      reading->high[c][x % AFE_MAX_BUSES] |= high[x * image->step + image->bytes[c]];
      reading->low[c][x % AFE_MAX_BUSES] |= low[x * image->step + image->bytes[c]];
    }
    for (guint i = 0; i < AFE_N_SPOTS; i++)
      reading->codes[c][i] = pixel_at (image, spots->x[i], spots->y[i])[image->bytes[c]];
  }
}

int
afe_bits_find_mover (const AfeReading *before, const AfeReading *during, const AfeReading *after)
{
  guint moved[AFE_N_CHANNELS] = { 0 }, most = 0;

  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    for (guint i = 0; i < AFE_N_SPOTS; i++) {
      int a = before->codes[c][i], b = during->codes[c][i], again = after->codes[c][i];

      moved[c] += MIN (abs (b - a), abs (b - again)) >= MIN_MOVE_CODES + 2 * abs (a - again);
    }
    most = moved[c] > moved[most] ? c : most;
  }
  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    if (c != most && 2 * moved[c] > moved[most])
      return -1;
  }
  return moved[most] >= MIN_MOVED_SPOTS ? (int) most : -1;
}

void
afe_bits_find_constant (const AfeReading *readings, guint n_readings, guint channel, guint bus,
                        guint n_buses, guint8 *never_high, guint8 *never_low)
{
  *never_high = *never_low = 0xff;
  for (guint r = 0; r < n_readings; r++) {
    for (guint b = bus; b < AFE_MAX_BUSES; b += n_buses) {
      *never_high &= ~readings[r].high[channel][b];
      *never_low &= ~readings[r].low[channel][b];
    }
  }
}

typedef struct {
  const AfeReading *readings;
  guint n_readings, channel;
} Sweep;

/* By the code that arrives and the one that is expected: how far the chip's own code must be from
 * that, if the bits in @low and @high are stuck. */
typedef struct {
  guint8 codes[N_CODES][N_CODES];
} Misses;

static Misses *
misses_new (guint8 low, guint8 high)
{
  Misses *misses = g_new (Misses, 1);

  memset (misses, 0xff, sizeof *misses);
  for (int code = 0; code < N_CODES; code++) {
    guint8 *row = misses->codes[(code & ~low) | high];

    for (int expected = 0; expected < N_CODES; expected++)
      row[expected] = MIN (row[expected], abs (code - expected));
  }
  return misses;
}

/* Data sheets contradict themselves on the sign of the offset, and on its range. */
static gboolean
fits_a_line (const Sweep *sweep, guint spot, const Misses *misses, int slack)
{
  static const struct {
    int sign, reach;
  } laws[] = { { 1, 128 }, { -1, 128 }, { 1, 64 }, { -1, 64 } };

  for (guint m = 0; m < G_N_ELEMENTS (laws); m++) {
    for (int level = LOWEST_LEVEL; level <= HIGHEST_LEVEL; level++) {
      guint r = 0;

      for (; r < sweep->n_readings; r++) {
        const AfeReading *reading = &sweep->readings[r];
        int offset = CLAMP (reading->offset[sweep->channel], -laws[m].reach, laws[m].reach);
        int expected = CLAMP (level + laws[m].sign * offset, 0, N_CODES - 1);

        if (misses->codes[reading->codes[sweep->channel][spot]][expected] >
            NOISE_CODES + abs (offset) / SLOPE_PARTS + slack)
          break;
      }
      if (r == sweep->n_readings)
        return TRUE;
    }
  }
  return FALSE;
}

/* The mark of a low bit is lost in noise. But a code that has moved by twice the bit's weight had
 * that bit the other way at half the distance, if a reading was taken there. */
static gboolean
has_passed_bit (const Sweep *sweep, guint spot, int weight)
{
  guint c = sweep->channel;

  for (const AfeReading *a = sweep->readings; a < sweep->readings + sweep->n_readings; a++) {
    gboolean has_middle = FALSE, has_moved = FALSE;

    for (const AfeReading *b = sweep->readings; b < sweep->readings + sweep->n_readings; b++) {
      int step = a->offset[c] - b->offset[c];

      has_middle |= step == weight;
      has_moved |= step == 2 * weight && abs (a->codes[c][spot] - b->codes[c][spot]) == step;
    }
    if (has_middle && has_moved)
      return TRUE;
  }
  return FALSE;
}

guint8
afe_bits_find_stuck (const AfeReading *readings, guint n_readings, guint channel, guint bus,
                     guint n_buses, guint8 never_high, guint8 never_low)
{
  const Sweep sweep = { readings, n_readings, channel };
  g_autofree Misses *if_stuck = misses_new (never_high, never_low);
  guint8 stuck = 0;

  for (int weight = 1; weight < N_CODES; weight *= 2) {
    g_autofree Misses *if_sound = NULL;
    int slack = NOISE_CODES + weight / 8; /* The benefit of the doubt goes to the wire. */
    guint witnesses = 0;

    if (!((never_high | never_low) & weight))
      continue;
    if_sound = misses_new (never_high & ~weight, never_low & ~weight);
    for (guint i = bus; i < AFE_N_SPOTS && witnesses < MIN_WITNESSES; i += n_buses)
      witnesses += has_passed_bit (&sweep, i, weight) ||
                   (weight >= LEAST_MARK && !fits_a_line (&sweep, i, if_sound, slack) &&
                    fits_a_line (&sweep, i, if_stuck, 0));
    stuck |= witnesses == MIN_WITNESSES ? weight : 0;
  }
  return stuck;
}

gboolean
afe_bits_find_black (const AfeReading *first, const AfeReading *second, guint n_readings,
                     guint channel, guint bus, guint n_buses)
{
  guint witnesses = 0;

  for (guint i = bus; i < AFE_N_SPOTS; i += n_buses) {
    int gap = 0, travel = 0;

    for (guint r = 0; r < n_readings; r++) {
      gap = MAX (gap, abs (first[r].codes[channel][i] - second[r].codes[channel][i]));
      travel = MAX (travel, abs (first[r].codes[channel][i] - first->codes[channel][i]));
    }
    witnesses += gap <= NOISE_CODES && travel >= LEAST_MARK;
  }
  return witnesses >= MIN_WITNESSES;
}
