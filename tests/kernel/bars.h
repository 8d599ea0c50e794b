/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads vivid's test patterns back from a buffer of any format. */

#pragma once

#include <gst/video/video.h>

typedef enum {
  BARS_BLACK = 0,
  BARS_RED = 1 << 0,
  BARS_GREEN = 1 << 1,
  BARS_BLUE = 1 << 2,
  BARS_WHITE = BARS_RED | BARS_GREEN | BARS_BLUE,
} BarsColor;

#define N_BARS 8

/* From left to right. */
extern const BarsColor bars_colors[N_BARS];

/* The nearest corner of the colour cube. */
BarsColor bars_color_at (GstSample *sample, int x, int y);

/* Whether @sample has the pattern "100% Colorbar", with the edges of its bars in their places in
 * the first and the last two rows. A wrong stride, offset or order of bytes fails this. */
gboolean bars_are_shown (GstSample *sample);
