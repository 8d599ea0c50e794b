/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "pixels/pixels.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* AArch64 always has NEON. On x86-64 the loader picks the best build that runs, before
 * ThreadSanitizer is ready for it. Byte shuffles begin with SSSE3. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define VECTORIZED __attribute__ ((target_clones ("avx2", "ssse3", "default")))
#else
#define VECTORIZED
#endif

#define SPECIALIZED static inline __attribute__ ((always_inline))

SPECIALIZED uint8_t
larger (uint8_t a, uint8_t b)
{
  return a > b ? a : b;
}

SPECIALIZED uint8_t
smaller (uint8_t a, uint8_t b)
{
  return a < b ? a : b;
}

SPECIALIZED uint8_t
excess (uint8_t value, uint8_t floor)
{
  return larger (value, floor) - floor;
}

SPECIALIZED uint8_t
distance (uint8_t a, uint8_t b)
{
  return larger (a, b) - smaller (a, b);
}

VECTORIZED uint8_t
afe_pixels_scan (const uint8_t *restrict line, const uint8_t *restrict floor,
                 uint8_t *restrict column_max, size_t n)
{
  uint8_t floors[AFE_PIXELS_PERIOD], peaks[AFE_PIXELS_PERIOD] = { 0 }, line_max = 0;
  size_t i = 0;

  /* One period of the floor stays in registers, which saves a third of the loads. */
  if (n >= AFE_PIXELS_PERIOD)
    memcpy (floors, floor, sizeof floors);
  for (; i + AFE_PIXELS_PERIOD <= n; i += AFE_PIXELS_PERIOD) {
    for (size_t j = 0; j < AFE_PIXELS_PERIOD; j++) {
      uint8_t above = excess (line[i + j], floors[j]);

      column_max[i + j] = larger (column_max[i + j], above);
      peaks[j] = larger (peaks[j], above);
    }
  }
  for (size_t j = 0; j < AFE_PIXELS_PERIOD; j++)
    line_max = larger (line_max, peaks[j]);
  for (; i < n; i++) {
    uint8_t above = excess (line[i], floor[i]);

    column_max[i] = larger (column_max[i], above);
    line_max = larger (line_max, above);
  }
  return line_max;
}

#define LANES ((size_t) 16)

/* Three vectors of their own stay in registers. If GCC unrolls the loop first, it fails to
 * vectorize it. */
SPECIALIZED void
raise_peaks (uint8_t peaks[3][LANES], const uint8_t *restrict column)
{
#pragma GCC unroll 1
  for (size_t i = 0; i < LANES; i++) {
    peaks[0][i] = larger (peaks[0][i], column[i]);
    peaks[1][i] = larger (peaks[1][i], column[LANES + i]);
    peaks[2][i] = larger (peaks[2][i], column[2 * LANES + i]);
  }
}

VECTORIZED uint8_t
afe_pixels_peak (const uint8_t *restrict data, size_t n, size_t stride, size_t n_rows,
                 const uint8_t *restrict floor)
{
  uint8_t peaks[3][LANES] = { 0 }, narrow[AFE_PIXELS_COLUMN] = { 0 }, peak = 0;

  for (size_t row = 0; n < AFE_PIXELS_COLUMN && row < n_rows; row++)
    raise_peaks (peaks, memcpy (narrow, data + row * stride, n));
#pragma GCC unroll 4
  for (size_t row = 0; n == AFE_PIXELS_COLUMN && row < n_rows; row++)
    raise_peaks (peaks, data + row * stride);
  for (size_t row = 0; n > AFE_PIXELS_COLUMN && row < n_rows; row++) {
    const uint8_t *column = data + row * stride, *last = column + n - AFE_PIXELS_COLUMN;

#pragma GCC unroll 4
    for (; column < last; column += AFE_PIXELS_COLUMN)
      raise_peaks (peaks, column);
    raise_peaks (peaks, last);
  }
#pragma GCC unroll 1
  for (size_t i = 0; i < LANES; i++) {
    for (size_t part = 0; part < 3; part++)
      peak = larger (peak, excess (peaks[part][i], floor[part * LANES + i]));
  }
  return peak;
}

/* Written as sums of absolute differences, for which processors have an instruction. */
VECTORIZED void
afe_pixels_sum_edges (const uint8_t *restrict block, size_t size, const uint8_t *restrict floor,
                      uint32_t sums[2])
{
  const uint8_t *middle = block + size, *right = block + 2 * size;
  int steps = 0, splits = 0;

  for (size_t i = 0; i < AFE_PIXELS_BLOCK; i++) {
    uint8_t low = smaller (block[i], right[i]), high = larger (block[i], right[i]);
    uint8_t split = smaller (excess (middle[i], low), excess (high, middle[i]));

    steps += abs (larger (distance (block[i], middle[i]), floor[i]) - floor[i]);
    splits += abs (larger (split, floor[i]) - floor[i]);
  }
  sums[0] += steps;
  sums[1] += splits;
}

VECTORIZED uint32_t
afe_pixels_sum_steps (const uint8_t *restrict a, const uint8_t *restrict b,
                      const uint8_t *restrict floor, size_t n)
{
  uint32_t sum = 0;

  for (size_t i = 0; i < n; i++) {
    int16_t step = excess (distance (a[i], b[i]), floor[i]);

    sum += step * step;
  }
  return sum;
}

VECTORIZED void
afe_pixels_add_steps (const uint8_t *restrict a, const uint8_t *restrict b,
                      const uint8_t *restrict floor, uint32_t *restrict sums, size_t n)
{
  for (size_t i = 0; i < n; i++) {
    uint16_t step = excess (distance (a[i], b[i]), floor[i]);

    sums[i] += (uint16_t) (step * step);
  }
}

VECTORIZED void
afe_pixels_add_splits (const uint8_t *restrict left, const uint8_t *restrict middle,
                       const uint8_t *restrict right, const uint8_t *restrict floor,
                       uint32_t *restrict sums, size_t n)
{
  for (size_t i = 0; i < n; i++) {
    uint16_t rising = excess (excess (middle[i], left[i]), floor[i]) *
                      excess (excess (right[i], middle[i]), floor[i]);
    uint16_t falling = excess (excess (left[i], middle[i]), floor[i]) *
                       excess (excess (middle[i], right[i]), floor[i]);

    sums[i] += (uint16_t) (rising + falling);
  }
}

VECTORIZED void
afe_pixels_resonate (const float *restrict values, size_t n_values,
                     const double *restrict twice_cosines, double *restrict last,
                     double *restrict before_last, size_t n_bins)
{
  for (size_t i = 0; i < n_values; i++) {
    for (size_t bin = 0; bin < n_bins; bin++) {
      double next = values[i] + twice_cosines[bin] * last[bin] - before_last[bin];

      before_last[bin] = last[bin];
      last[bin] = next;
    }
  }
}

/* GCC does not find the shuffles for three-byte pixels, so the loops below spell them out. */
typedef uint8_t Bytes __attribute__ ((vector_size (LANES)));

SPECIALIZED Bytes
load (const uint8_t *from)
{
  Bytes bytes;

  memcpy (&bytes, from, LANES);
  return bytes;
}

/* Stores the bytes of @low and @high, laid end to end, that @order names. */
SPECIALIZED void
store_shuffled (uint8_t *to, Bytes low, Bytes high, Bytes order)
{
#ifdef __clang__
  for (size_t i = 0; i < LANES; i++)
    to[i] = (order[i] & LANES ? high : low)[order[i] % LANES];
#else
  Bytes bytes = __builtin_shuffle (low, high, order);

  memcpy (to, &bytes, LANES);
#endif
}

/* Each turn stores whole vectors, of which the next turn overwrites what is not a whole group. */
SPECIALIZED void
gather (uint8_t *restrict out, const uint8_t *restrict in, const size_t *places, size_t size,
        size_t step, size_t count)
{
  size_t reach = places[0] + 1, i = 0;

  for (size_t byte = 1; byte < size; byte++)
    reach = places[byte] < reach ? reach : places[byte] + 1;
  if (size > 0 && step > 0 && reach <= 2 * LANES) {
    size_t in_end = (count - 1) * step + reach, batch = (2 * LANES - reach) / step + 1;
    Bytes order;

    if (batch > LANES / size)
      batch = LANES / size;
    for (size_t lane = 0; lane < LANES; lane++)
      order[lane] = lane / size * step + places[lane % size];
    for (; i * size + LANES <= count * size && i * step + 2 * LANES <= in_end; i += batch)
      store_shuffled (out + i * size, load (in + i * step), load (in + i * step + LANES), order);
  }
  for (; i < count; i++) {
    for (size_t byte = 0; byte < size; byte++)
      out[i * size + byte] = in[i * step + places[byte]];
  }
}

VECTORIZED void
afe_pixels_gather (uint8_t *restrict out, const uint8_t *restrict in, const size_t *places,
                   size_t size, size_t step, size_t count)
{
  if (size == 3)
    gather (out, in, places, 3, step, count);
  else if (size == 4)
    gather (out, in, places, 4, step, count);
  else
    gather (out, in, places, size, step, count);
}

void
afe_pixels_decimate (uint8_t *restrict out, const uint8_t *restrict in, size_t size, size_t factor,
                     size_t count)
{
  static const size_t in_order[] = { 0, 1, 2, 3 };

  assert (size <= sizeof in_order / sizeof *in_order);
  if (factor == 1)
    memcpy (out, in, size * count);
  else
    afe_pixels_gather (out, in, in_order, size, size * factor, count);
}

SPECIALIZED void
interleave (uint8_t *restrict out, const uint8_t *restrict first, const uint8_t *restrict second,
            size_t size, size_t count)
{
  size_t batch = LANES / size, i = 0;
  Bytes order[2];

  for (size_t lane = 0; lane < 2 * LANES; lane++)
    order[lane / LANES][lane % LANES] =
        lane / size % 2 * LANES + lane / (2 * size) * size + lane % size;
  for (; i * size + LANES <= count / 2 * size; i += batch) {
    Bytes even = load (first + i * size), odd = load (second + i * size);

    store_shuffled (out + 2 * i * size, even, odd, order[0]);
    store_shuffled (out + 2 * i * size + LANES, even, odd, order[1]);
  }
  for (i *= 2; i < count; i++)
    memcpy (out + i * size, (i % 2 ? second : first) + i / 2 * size, size);
}

VECTORIZED void
afe_pixels_interleave (uint8_t *restrict out, const uint8_t *restrict first,
                       const uint8_t *restrict second, size_t size, size_t count)
{
  if (size == 3)
    interleave (out, first, second, 3, count);
  else if (size == 4)
    interleave (out, first, second, 4, count);
  else
    interleave (out, first, second, size, count);
}
