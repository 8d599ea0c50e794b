/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Drawing on a picture. Colours are 0xRRGGBB, and everything is clipped. */

#pragma once

#include <endian.h>
#include <glib.h>

typedef struct {
  int width, height;
  guint32 *pixels; /* Red, green, blue and 0, in memory order. */
  guint8 *touched; /* Set for each row that is drawn on. */
} AfeSimCanvas;

typedef struct {
  int x, y, width, height;
} AfeSimRect;

typedef struct {
  guint32 color;
  int scale_x, scale_y;
  int advance; /* From one character to the next, in pixels. */
} AfeSimPen;

#define AFE_SIM_RECT(x, y, width, height) ((AfeSimRect){ (x), (y), (width), (height) })

static inline guint32
afe_sim_pixel (guint32 color)
{
  return htobe32 (color << 8);
}

/* @share is that of @to, from 0 to 256. */
static inline guint32
afe_sim_blend (guint32 from, guint32 to, guint share)
{
  guint32 outer = (from & 0xff00ff) * (256 - share) + (to & 0xff00ff) * share;
  guint32 green = (from & 0x00ff00) * (256 - share) + (to & 0x00ff00) * share;

  return ((outer & 0xff00ff00) | (green & 0x00ff0000)) >> 8;
}

/* Starts black. */
void afe_sim_canvas_init (AfeSimCanvas *canvas, int width, int height);
void afe_sim_canvas_clear (AfeSimCanvas *canvas);

/* Row @y, which must exist, to draw on. */
static inline guint32 *
afe_sim_canvas_row (AfeSimCanvas *canvas, int y)
{
  canvas->touched[y] = TRUE;
  return canvas->pixels + (gsize) y * canvas->width;
}

void afe_sim_draw_fill (AfeSimCanvas *canvas, AfeSimRect rect, guint32 color);
void afe_sim_draw_outline (AfeSimCanvas *canvas, AfeSimRect rect, guint32 color);
void afe_sim_draw_fade_down (AfeSimCanvas *canvas, AfeSimRect rect, guint32 top, guint32 bottom);
void afe_sim_draw_fade_across (AfeSimCanvas *canvas, AfeSimRect rect, guint32 left, guint32 right);

/* White and black columns of @pitch pixels each. */
void afe_sim_draw_grille (AfeSimCanvas *canvas, AfeSimRect rect, int pitch);

/* With smooth edges. An @inner radius of 0 gives a disc. */
void afe_sim_draw_ring (AfeSimCanvas *canvas, int x, int y, int inner, int outer, guint32 color);

void afe_sim_draw_text (AfeSimCanvas *canvas, int x, int y, const AfeSimPen *pen, const char *text);
