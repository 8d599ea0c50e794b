/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Holds each pixel loop against a plain reference, and prints TAP. Needs only the C library, so
 * that it can be built for any processor. */

#include <math.h>
#include <stdbool.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>

#include "pixels/pixels.h"

#define N_AREAS 5
#define AREA_SIZE ((size_t) 1 << 22)
#define GUARD_SIZE ((size_t) 1 << 16)
#define LONGEST 65535

static uint8_t *area_ends[N_AREAS];
static unsigned seed = 1;

/* Random bytes, many of them 0 or 255, that end where memory does: an overrun crashes. */
static void *
random_line (int area, size_t n)
{
  uint8_t *line = area_ends[area] - n;

  for (size_t i = 0; i < n; i++) {
    int value = rand_r (&seed) % 384 - 64;

    line[i] = value < 0 ? 0 : value > 255 ? 255 : value;
  }
  return line;
}

static void *
copy_of (int area, const void *line, size_t n)
{
  return memcpy (area_ends[area] - n, line, n);
}

static int
above (int value, int floor)
{
  return value > floor ? value - floor : 0;
}

static uint32_t
step (int a, int b, int floor)
{
  return above (abs (a - b), floor) * above (abs (a - b), floor);
}

static bool
check_scan (size_t n)
{
  uint8_t *line = random_line (0, n), *floor = random_line (1, n), *before = random_line (2, n);
  uint8_t *after = copy_of (3, before, n);
  int got, most = 0;

  for (size_t i = AFE_PIXELS_PERIOD; i < n; i++)
    floor[i] = floor[i - AFE_PIXELS_PERIOD];
  got = afe_pixels_scan (line, floor, after, n);

  for (size_t i = 0; i < n; i++) {
    int excess = above (line[i], floor[i]);

    most += above (excess, most);
    if (after[i] != (excess > before[i] ? excess : before[i]))
      return false;
  }
  return got == most;
}

/* Random lines saturate the maximum, and would hide a byte that was left out of it. */
static bool
check_scan_finds_one_byte (size_t n)
{
  uint8_t *line = memset (area_ends[0] - n, 9, n), *floor = copy_of (1, line, n);

  for (size_t i = 0; i < n; i += 1 + n / 256) {
    line[i] = 16;
    if (afe_pixels_scan (line, floor, area_ends[2] - n, n) != 7)
      return false;
    line[i] = 0;
  }
  return true;
}

/* Dark rows with one lit byte, among bright padding that must not count. */
static bool
check_peak (size_t n_pixels)
{
  for (size_t size = 2; n_pixels && size <= 4; size++) {
    size_t n = n_pixels * size, stride = n + 5, n_rows = 1 + n_pixels % 3;
    size_t length = (n_rows - 1) * stride + n;
    uint8_t *data = memset (area_ends[0] - length, 255, length), floor[AFE_PIXELS_COLUMN];

    for (size_t i = 0; i < AFE_PIXELS_COLUMN; i++)
      floor[i] = 10 + i % size;
    for (size_t row = 0; row < n_rows; row++)
      memset (data + row * stride, 9, n);
    if (afe_pixels_peak (data, n, stride, n_rows, floor) != 0)
      return false;
    for (size_t i = 0; i < n; i++) {
      data[i % n_rows * stride + i] = 30;
      if (afe_pixels_peak (data, n, stride, n_rows, floor) != 20 - i % size)
        return false;
      data[i % n_rows * stride + i] = 9;
    }
  }
  return true;
}

static bool
check_sum_edges (size_t n)
{
  size_t size = 1 + n % 4;
  uint8_t *block = random_line (0, AFE_PIXELS_BLOCK + 2 * size);
  uint8_t *floor = random_line (1, AFE_PIXELS_BLOCK);
  uint32_t got[2] = { 5, 7 }, steps = 5, splits = 7;

  for (size_t i = 0; i < AFE_PIXELS_BLOCK; i++) {
    int in = block[i + size] - block[i], out = block[i + 2 * size] - block[i + size];

    floor[i] /= 8;
    steps += above (abs (in), floor[i]);
    splits += in * out > 0 ? above (abs (abs (in) < abs (out) ? in : out), floor[i]) : 0;
  }
  afe_pixels_sum_edges (block, size, floor, got);
  return got[0] == steps && got[1] == splits;
}

static bool
check_sum_steps (size_t n)
{
  uint8_t *a = random_line (0, n), *b = random_line (1, n), *floor = random_line (2, n);
  uint64_t sum = 0;

  for (size_t i = 0; i < n; i++)
    sum += step (a[i], b[i], floor[i]);
  return afe_pixels_sum_steps (a, b, floor, n) == sum &&
         afe_pixels_sum_steps (memset (a, 0, n), memset (b, 255, n), a, n) == n * 255 * 255;
}

static bool
check_add_steps (size_t n)
{
  uint8_t *a = random_line (0, n), *b = random_line (1, n), *floor = random_line (2, n);
  uint32_t *before = random_line (3, 4 * n), *after = copy_of (4, before, 4 * n);

  afe_pixels_add_steps (a, b, floor, after, n);
  for (size_t i = 0; i < n; i++) {
    if (after[i] != before[i] + step (a[i], b[i], floor[i]))
      return false;
  }
  return true;
}

static bool
check_add_splits (size_t n)
{
  uint8_t *line = random_line (0, n + 2), *floor = random_line (1, n);
  uint32_t *before = random_line (2, 4 * n), *after = copy_of (3, before, 4 * n);

  afe_pixels_add_splits (line, line + 1, line + 2, floor, after, n);
  for (size_t i = 0; i < n; i++) {
    int in = line[i + 1] - line[i], out = line[i + 2] - line[i + 1];
    uint32_t split = in * out > 0 ? above (abs (in), floor[i]) * above (abs (out), floor[i]) : 0;

    if (after[i] != before[i] + split)
      return false;
  }
  return true;
}

/* The recurrence must give the magnitude of the Fourier sum. */
static bool
check_resonate (size_t n)
{
  size_t n_bins = 1 + n % 23, size = n_bins * sizeof (double);
  uint8_t *bytes = random_line (0, n);
  float *values = (float *) area_ends[1] - n;
  double *twice_cosines = (double *) area_ends[2] - n_bins;
  double *last = memset (area_ends[3] - size, 0, size), *before = copy_of (4, last, size);

  for (size_t i = 0; i < n; i++)
    values[i] = bytes[i];
  for (size_t bin = 0; bin < n_bins; bin++)
    twice_cosines[bin] = 2 * cos (0.1 + 0.13 * bin);
  afe_pixels_resonate (values, n, twice_cosines, last, before, n_bins);
  for (size_t bin = 0; bin < n_bins; bin++) {
    double angle = 0.1 + 0.13 * bin, real = 0, imaginary = 0;
    double got = hypot (last[bin] - before[bin] * cos (angle), before[bin] * sin (angle));

    for (size_t i = 0; i < n; i++) {
      real += values[i] * cos (angle * i);
      imaginary += values[i] * sin (angle * i);
    }
    if (!(fabs (got - hypot (real, imaginary)) < 1e-3))
      return false;
  }
  return true;
}

static bool
check_decimate (size_t count)
{
  for (size_t size = 1; size <= 4; size++) {
    for (size_t factor = 1; factor <= (count < 1000 ? 11 : 2); factor++) {
      uint8_t *in = random_line (0, count ? ((count - 1) * factor + 1) * size : 0);
      uint8_t *out = random_line (1, count * size);

      afe_pixels_decimate (out, in, size, factor, count);
      for (size_t i = 0; i < count * size; i++) {
        if (out[i] != in[i / size * factor * size + i % size])
          return false;
      }
    }
  }
  return true;
}

static bool
check_gather (size_t count)
{
  static const struct {
    size_t size, step, reach, places[4];
  } cases[] = {
    { 2, 2, 2, { 1, 0 } },        { 2, 6, 2, { 0, 1 } },          { 4, 4, 4, { 0, 3, 2, 1 } },
    { 4, 12, 8, { 2, 1, 0, 7 } }, { 4, 64, 33, { 0, 1, 32, 3 } },
  };

  for (size_t c = 0; c < sizeof cases / sizeof cases[0]; c++) {
    size_t size = cases[c].size, step = cases[c].step;
    uint8_t *in = random_line (0, count ? (count - 1) * step + cases[c].reach : 0);
    uint8_t *out = random_line (1, count * size);

    afe_pixels_gather (out, in, cases[c].places, size, step, count);
    for (size_t i = 0; i < count * size; i++) {
      if (out[i] != in[i / size * step + cases[c].places[i % size]])
        return false;
    }
  }
  return true;
}

static bool
check_interleave (size_t count)
{
  for (size_t size = 1; size <= 4; size++) {
    uint8_t *in[] = { random_line (0, (count + 1) / 2 * size), random_line (1, count / 2 * size) };
    uint8_t *out = random_line (2, count * size);

    afe_pixels_interleave (out, in[0], in[1], size, count);
    for (size_t i = 0; i < count * size; i++) {
      if (out[i] != in[i / size % 2][i / size / 2 * size + i % size])
        return false;
    }
  }
  return true;
}

static const struct {
  const char *name;
  bool (*check) (size_t n);
  size_t longest;
} checks[] = {
  { "scan", check_scan, LONGEST },
  { "scan finds one byte", check_scan_finds_one_byte, 4801 },
  { "peak", check_peak, 800 },
  { "sum_edges", check_sum_edges, 0 },
  { "sum_steps", check_sum_steps, LONGEST },
  { "add_steps", check_add_steps, LONGEST },
  { "add_splits", check_add_splits, LONGEST },
  { "resonate", check_resonate, 2200 },
  { "decimate", check_decimate, 4096 },
  { "gather", check_gather, 1024 },
  { "interleave", check_interleave, 4096 },
};

int
main (void)
{
  size_t n_checks = sizeof checks / sizeof checks[0];
  int status = EXIT_SUCCESS;

  for (int i = 0; i < N_AREAS; i++) {
    uint8_t *area =
        mmap (NULL, AREA_SIZE + GUARD_SIZE, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);

    if (area == MAP_FAILED || mprotect (area, AREA_SIZE, PROT_READ | PROT_WRITE) != 0) {
      perror ("Cannot map memory");
      return EXIT_FAILURE;
    }
    area_ends[i] = area + AREA_SIZE;
  }

  printf ("1..%zu\n", n_checks);
  for (size_t i = 0; i < n_checks; i++) {
    bool good = checks[i].check (checks[i].longest);

    /* Every alignment, and every remainder of an unrolled loop. */
    for (size_t n = 0; good && n <= 200; n++)
      good = checks[i].check (n);
    printf ("%sok %zu - %s\n", good ? "" : "not ", i + 1, checks[i].name);
    if (!good)
      status = EXIT_FAILURE;
  }
  return status;
}
