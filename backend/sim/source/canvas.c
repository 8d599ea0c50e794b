/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/source/canvas.h"

#include <math.h>

#include "sim/source/font.h"

void
afe_sim_canvas_init (AfeSimCanvas *canvas, int width, int height)
{
  canvas->width = width;
  canvas->height = height;
  canvas->pixels = g_new0 (guint32, (gsize) width * height);
  canvas->touched = g_malloc0 (height);
}

void
afe_sim_canvas_clear (AfeSimCanvas *canvas)
{
  g_clear_pointer (&canvas->pixels, g_free);
  g_clear_pointer (&canvas->touched, g_free);
}

void
afe_sim_draw_fill (AfeSimCanvas *canvas, AfeSimRect rect, guint32 color)
{
  int right = MIN (rect.x + rect.width, canvas->width);
  int bottom = MIN (rect.y + rect.height, canvas->height);
  guint32 pixel = afe_sim_pixel (color);

  for (int y = MAX (rect.y, 0); y < bottom; y++) {
    guint32 *row = afe_sim_canvas_row (canvas, y);

    for (int x = MAX (rect.x, 0); x < right; x++)
      row[x] = pixel;
  }
}

void
afe_sim_draw_outline (AfeSimCanvas *canvas, AfeSimRect rect, guint32 color)
{
  afe_sim_draw_fill (canvas, AFE_SIM_RECT (rect.x, rect.y, rect.width, 1), color);
  afe_sim_draw_fill (canvas, AFE_SIM_RECT (rect.x, rect.y + rect.height - 1, rect.width, 1), color);
  afe_sim_draw_fill (canvas, AFE_SIM_RECT (rect.x, rect.y, 1, rect.height), color);
  afe_sim_draw_fill (canvas, AFE_SIM_RECT (rect.x + rect.width - 1, rect.y, 1, rect.height), color);
}

static guint32
fade (guint32 from, guint32 to, int step, int steps)
{
  return afe_sim_blend (from, to, step * 256 / MAX (steps - 1, 1));
}

void
afe_sim_draw_fade_down (AfeSimCanvas *canvas, AfeSimRect rect, guint32 top, guint32 bottom)
{
  for (int y = 0; y < rect.height; y++)
    afe_sim_draw_fill (canvas, AFE_SIM_RECT (rect.x, rect.y + y, rect.width, 1),
                       fade (top, bottom, y, rect.height));
}

void
afe_sim_draw_fade_across (AfeSimCanvas *canvas, AfeSimRect rect, guint32 left, guint32 right)
{
  for (int x = 0; x < rect.width; x++)
    afe_sim_draw_fill (canvas, AFE_SIM_RECT (rect.x + x, rect.y, 1, rect.height),
                       fade (left, right, x, rect.width));
}

void
afe_sim_draw_grille (AfeSimCanvas *canvas, AfeSimRect rect, int pitch)
{
  for (int x = 0; x < rect.width; x++)
    afe_sim_draw_fill (canvas, AFE_SIM_RECT (rect.x + x, rect.y, 1, rect.height),
                       x / pitch % 2 ? 0x000000 : 0xffffff);
}

void
afe_sim_draw_ring (AfeSimCanvas *canvas, int x, int y, int inner, int outer, guint32 color)
{
  for (int dy = MAX (-outer, -y); dy <= outer && y + dy < canvas->height; dy++) {
    guint32 *row = afe_sim_canvas_row (canvas, y + dy);

    for (int dx = MAX (-outer, -x); dx <= outer && x + dx < canvas->width; dx++) {
      float radius = sqrtf (dx * dx + dy * dy);
      float cover = MIN (outer - radius, inner ? radius - inner : 1) + 0.5F;

      if (cover > 0)
        row[x + dx] =
            afe_sim_pixel (afe_sim_blend (be32toh (row[x + dx]) >> 8, color, MIN (cover, 1) * 256));
    }
  }
}

void
afe_sim_draw_text (AfeSimCanvas *canvas, int x, int y, const AfeSimPen *pen, const char *text)
{
  for (; *text && x < canvas->width; text++, x += pen->advance)
    for (int row = 0; row < AFE_SIM_FONT_HEIGHT; row++)
      for (int column = 0; column < AFE_SIM_FONT_WIDTH; column++)
        if (afe_sim_font_dot (*text, column, row))
          afe_sim_draw_fill (canvas,
                             AFE_SIM_RECT (x + column * pen->scale_x, y + row * pen->scale_y,
                                           pen->scale_x, pen->scale_y),
                             pen->color);
}
