/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A timing in the figures of an X11 modeline. Every format of mode file is read into these. */

#pragma once

#include "mode/mode.h"

#define AFE_N_FIGURES 9

typedef enum {
  AFE_FLAG_H_POSITIVE = 1 << 0,
  AFE_FLAG_H_NEGATIVE = 1 << 1,
  AFE_FLAG_V_POSITIVE = 1 << 2,
  AFE_FLAG_V_NEGATIVE = 1 << 3,
  AFE_FLAG_C_POSITIVE = 1 << 4,
  AFE_FLAG_C_NEGATIVE = 1 << 5,
  AFE_FLAG_INTERLACE = 1 << 6,
  AFE_FLAG_DOUBLE_SCAN = 1 << 7,
} AfeFigureFlags;

/* Counted from the start of the picture. Vertically they count both fields. */
typedef struct {
  double size, sync_start, sync_end, total;
} AfeAxis;

typedef struct {
  char name[AFE_MODE_NAME_SIZE]; /* May be empty. */
  double clock_mhz;
  AfeAxis h, v;
  AfeFigureFlags flags;
  guint scans; /* X11's VScan: how often each row is sent, beside double scan. 0 is 1. */
} AfeFigures;

static inline AfeAxis
afe_axis_from_porches (double size, double front, double sync, double back)
{
  return (AfeAxis){ size, size + front, size + front + sync, size + front + sync + back };
}

/* The same from the porches of one field of an interlaced frame. */
static inline AfeAxis
afe_axis_from_field_porches (double size, double front, double sync, double back)
{
  return afe_axis_from_porches (size, 2 * front, 2 * sync, 2 * back + 1);
}

static inline AfeAxis
afe_axis_from_numbers (const double *numbers)
{
  return (AfeAxis){ numbers[0], numbers[1], numbers[2], numbers[3] };
}

/* The flags for two polarities. */
static inline AfeFigureFlags
afe_figure_polarities (gboolean h_positive, gboolean v_positive)
{
  return (h_positive ? AFE_FLAG_H_POSITIVE : AFE_FLAG_H_NEGATIVE) |
         (v_positive ? AFE_FLAG_V_POSITIVE : AFE_FLAG_V_NEGATIVE);
}

/* @name may be a quoted word. */
gboolean afe_figures_set_name (AfeFigures *figures, const char *name, GError **error);

/* The name of figure @index of a modeline, for errors. */
const char *afe_figure_name (guint index);

/* Refuses figures that make no mode, and says which is wrong. */
gboolean afe_figures_to_mode (const AfeFigures *figures, AfeMode *mode, GError **error);
