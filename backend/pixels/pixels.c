/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "pixels/pixels.h"

#include <string.h>

/* AArch64 always has NEON. On x86-64 the loader picks a build for AVX2 where that runs, before
 * ThreadSanitizer is ready for it. */
#if defined(__x86_64__) && defined(__GLIBC__) && !defined(__clang__) &&                            \
    !defined(__SANITIZE_THREAD__)
#define VECTORIZED __attribute__ ((target_clones ("avx2", "default")))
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
excess (uint8_t value, uint8_t floor)
{
  return larger (value, floor) - floor;
}

SPECIALIZED uint8_t
distance (uint8_t a, uint8_t b)
{
  return larger (a, b) - (a < b ? a : b);
}

VECTORIZED uint8_t
afe_pixels_scan (const uint8_t *restrict line, const uint8_t *restrict floor,
                 uint8_t *restrict column_max, size_t n)
{
  uint8_t line_max = 0;

#pragma GCC unroll 4
  for (size_t i = 0; i < n; i++) {
    uint8_t above = excess (line[i], floor[i]);

    column_max[i] = larger (column_max[i], above);
    line_max = larger (line_max, above);
  }
  return line_max;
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

SPECIALIZED void
decimate (uint8_t *restrict out, const uint8_t *restrict in, size_t size, size_t factor,
          size_t count)
{
  for (size_t i = 0; i < count; i++) {
    for (size_t byte = 0; byte < size; byte++)
      out[i * size + byte] = in[i * factor * size + byte];
  }
}

/* The compiler makes shuffles only of constant strides. */
SPECIALIZED void
decimate_by_constant (uint8_t *out, const uint8_t *in, size_t size, size_t factor, size_t count)
{
  switch (factor) {
    case 2:
      decimate (out, in, size, 2, count);
      break;
    case 3:
      decimate (out, in, size, 3, count);
      break;
    case 4:
      decimate (out, in, size, 4, count);
      break;
    case 5:
      decimate (out, in, size, 5, count);
      break;
    default:
      decimate (out, in, size, factor, count);
  }
}

VECTORIZED void
afe_pixels_decimate (uint8_t *restrict out, const uint8_t *restrict in, size_t size, size_t factor,
                     size_t count)
{
  if (factor == 1)
    memcpy (out, in, size * count);
  else if (size == 3)
    decimate_by_constant (out, in, 3, factor, count);
  else if (size == 4)
    decimate_by_constant (out, in, 4, factor, count);
  else
    decimate (out, in, size, factor, count);
}

SPECIALIZED void
interleave (uint8_t *restrict out, const uint8_t *restrict first, const uint8_t *restrict second,
            size_t size, size_t pairs)
{
  for (size_t i = 0; i < pairs; i++) {
    for (size_t byte = 0; byte < size; byte++) {
      out[2 * i * size + byte] = first[i * size + byte];
      out[(2 * i + 1) * size + byte] = second[i * size + byte];
    }
  }
}

VECTORIZED void
afe_pixels_interleave (uint8_t *restrict out, const uint8_t *restrict first,
                       const uint8_t *restrict second, size_t size, size_t count)
{
  if (size == 3)
    interleave (out, first, second, 3, count / 2);
  else if (size == 4)
    interleave (out, first, second, 4, count / 2);
  else
    interleave (out, first, second, size, count / 2);
  if (count % 2)
    memcpy (out + (count - 1) * size, first + count / 2 * size, size);
}
