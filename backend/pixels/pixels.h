/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The loops that touch pixels. Each reads its lines once and in order, which is what uncached
 * memory needs, and has one source for every processor.
 *
 * They work on bytes, whatever the format: @floor gives each byte a level to ignore, and 255 leaves
 * out padding and chroma. Needs only the C library, so that it can be tested on any processor. */

#pragma once

#include <stddef.h>
#include <stdint.h>

/* Whole pixels of any size, and whole vectors. */
#define AFE_PIXELS_PERIOD 96

/* Raises @column_max to the line's excess over @floor, which repeats with that period. Returns the
 * line's greatest excess.
 * Fastest when all three are aligned to 32 bytes. */
uint8_t afe_pixels_scan (const uint8_t *line, const uint8_t *floor, uint8_t *column_max, size_t n);

/* Likewise, and the narrowest column that can be read at full speed. */
#define AFE_PIXELS_COLUMN 48

/* The greatest excess over @floor, which has AFE_PIXELS_COLUMN bytes and repeats, in @n_rows rows
 * of
 * @n bytes. */
uint8_t afe_pixels_peak (const uint8_t *data, size_t n, size_t stride, size_t n_rows,
                         const uint8_t *floor);

#define AFE_PIXELS_BLOCK 192

/* A rough measure of the edges in a block, which reads two more pixels of @size bytes. To @sums[0]
 * it adds the differences between neighbours. To @sums[1] it adds the lesser of the two differences
 * around each pixel that lies between its neighbours. Both count what they have above @floor. */
void afe_pixels_sum_edges (const uint8_t *block, size_t size, const uint8_t *floor,
                           uint32_t sums[2]);

/* A step is the square of what |a - b| has above @floor. @n is at most 65535 for the sum. */
uint32_t afe_pixels_sum_steps (const uint8_t *a, const uint8_t *b, const uint8_t *floor, size_t n);
void afe_pixels_add_steps (const uint8_t *a, const uint8_t *b, const uint8_t *floor, uint32_t *sums,
                           size_t n);

/* A split is the product of the two differences, less @floor, on either side of a @middle that
 * lies between its neighbours: the mark of a sample taken during a transition. */
void afe_pixels_add_splits (const uint8_t *left, const uint8_t *middle, const uint8_t *right,
                            const uint8_t *floor, uint32_t *sums, size_t n);

/* Goertzel's recurrence over @values, for @n_bins frequencies at once. */
void afe_pixels_resonate (const float *values, size_t n_values, const double *twice_cosines,
                          double *last, double *before_last, size_t n_bins);

/* Copies every @factor-th pixel of @size bytes (1 to 4), @count of them. */
void afe_pixels_decimate (uint8_t *out, const uint8_t *in, size_t size, size_t factor,
                          size_t count);

/* Makes @count groups of @size bytes (1 to 4), each from the bytes at @places within a stretch of
 * @step. */
void afe_pixels_gather (uint8_t *out, const uint8_t *in, const size_t *places, size_t size,
                        size_t step, size_t count);

/* Takes pixels of @size bytes (1 to 4) from @first and @second in turn, @count in all. */
void afe_pixels_interleave (uint8_t *out, const uint8_t *first, const uint8_t *second, size_t size,
                            size_t count);
