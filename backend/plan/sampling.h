/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a board's chips cover a line with samples. */

#pragma once

#include "board/board.h"
#include "mode/mode.h"

/* With two lanes, one takes the even samples and the other the odd ones, each at half the rate. */
typedef enum {
  AFE_LANES_ONE,
  AFE_LANES_TWO_CHIPS, /* Merged by the grabber. */
  AFE_LANES_BY_PIN,    /* One chip, whose clock the grabber inverts on every other frame. */
  AFE_LANES_BY_PHASE,  /* One chip, whose phase register moves half a turn between frames. */
} AfeLanes;

typedef struct {
  AfeLanes lanes;
  guint samples; /* Per line, of all lanes together. */
  guint factor;  /* Samples per pixel. */
} AfeSampling;

/* A part of the raster. */
typedef struct {
  int x;       /* Samples from the sync edge. */
  guint width; /* Pixels. */
  int row;     /* From the VSYNC that the grabber receives; the fields' lines count in turn. */
  guint height;
} AfeRegion;

static inline guint
afe_lanes_count (AfeLanes lanes)
{
  return lanes == AFE_LANES_ONE ? 1 : 2;
}

static inline gboolean
afe_lanes_alternate (AfeLanes lanes)
{
  return lanes == AFE_LANES_BY_PIN || lanes == AFE_LANES_BY_PHASE;
}

/* Source frames to a picture. A move of the phase spoils the frame in which it falls. */
static inline guint
afe_lanes_frames (AfeLanes lanes)
{
  return lanes == AFE_LANES_BY_PHASE ? 4 : lanes == AFE_LANES_BY_PIN ? 2 : 1;
}

/* The lanes with which the board reaches its highest rate. */
AfeLanes afe_sampling_fastest_lanes (const AfeChipModel *model, const AfeBoard *board,
                                     gboolean may_alternate);

/* The least and the most samples that a line can have. */
void afe_sampling_range (const AfeChipModel *model, AfeLanes lanes, double line_rate_hz,
                         guint *least, guint *most);

/* The fewest samples that give each pixel of @mode its own. Fails with AFE_ERROR_UNSUPPORTED. */
gboolean afe_sampling_choose (const AfeChipModel *model, const AfeBoard *board,
                              gboolean may_alternate, const AfeMode *mode, double line_rate_hz,
                              AfeSampling *sampling, GError **error);
