/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The test card. It is laid out on a grid of 16 by 12 cells. */

#include <math.h>
#include <string.h>

#include "sim/random.h"
#include "sim/source/font.h"
#include "sim/source/pattern.h"

#define COLUMNS 16
#define ROWS 12
#define PANEL 0x0e141f
#define INK 0xf2f5fa
#define SWING_FRAMES 240

static const guint32 bar_colors[] = {
  0xffffff, 0xffff00, 0x00ffff, 0x00ff00, 0xff00ff, 0xff0000, 0x0000ff, 0x000000,
};

static AfeSimRect
cells (const AfeSimCanvas *canvas, double column, double row, double columns, double rows)
{
  int x = canvas->width * column / COLUMNS, y = canvas->height * row / ROWS;

  return AFE_SIM_RECT (x, y, (int) (canvas->width * (column + columns) / COLUMNS) - x,
                       (int) (canvas->height * (row + rows) / ROWS) - y);
}

/* Slice @index of @count, from the left. */
static AfeSimRect
slice (AfeSimRect rect, int index, int count)
{
  int left = rect.width * index / count;

  return AFE_SIM_RECT (rect.x + left, rect.y, rect.width * (index + 1) / count - left, rect.height);
}

static guint32
accent (const AfeSimScene *scene)
{
  static const guint32 accents[] = { 0xffb02e, 0x3ddc97, 0xff6b81, 0x5cc8ff };

  return accents[scene->seed % G_N_ELEMENTS (accents)];
}

/* As large as fits, in the middle of @rect. */
static void
draw_label (AfeSimCanvas *canvas, AfeSimRect rect, guint32 color, const char *text)
{
  int dots = (int) strlen (text) * (AFE_SIM_FONT_WIDTH + 1);
  int scale = MAX (MIN (rect.width / MAX (dots, 1), rect.height / AFE_SIM_FONT_HEIGHT), 1);
  AfeSimPen pen = { color, scale, scale, scale * (AFE_SIM_FONT_WIDTH + 1) };

  afe_sim_draw_text (canvas, rect.x + (rect.width - (dots - 1) * scale) / 2,
                     rect.y + (rect.height - (AFE_SIM_FONT_HEIGHT - 1) * scale) / 2, &pen, text);
}

static void
draw_bars (AfeSimCanvas *canvas, AfeSimRect rect)
{
  for (guint i = 0; i < G_N_ELEMENTS (bar_colors); i++)
    afe_sim_draw_fill (canvas, slice (rect, i, G_N_ELEMENTS (bar_colors)), bar_colors[i]);
}

static void
draw_backdrop (AfeSimCanvas *canvas)
{
  int radius = MIN (canvas->width, canvas->height) * 0.47;

  afe_sim_draw_fade_down (canvas, cells (canvas, 0, 0, COLUMNS, ROWS), 0x2f4468, 0x1b2740);
  for (int i = 1; i < COLUMNS; i++)
    afe_sim_draw_fill (canvas, AFE_SIM_RECT (canvas->width * i / COLUMNS, 0, 1, canvas->height),
                       0x7d8fb0);
  for (int i = 1; i < ROWS; i++)
    afe_sim_draw_fill (canvas, AFE_SIM_RECT (0, canvas->height * i / ROWS, canvas->width, 1),
                       0x7d8fb0);
  afe_sim_draw_ring (canvas, canvas->width / 2, canvas->height / 2, radius - 1 - radius / 150,
                     radius, INK);
}

static void
draw_border (AfeSimCanvas *canvas)
{
  int depth = MAX (canvas->height / 96, 2);

  for (int i = 0; i < COLUMNS; i++) {
    AfeSimRect cell = cells (canvas, i, 0, 1, 1);

    afe_sim_draw_fill (
        canvas, AFE_SIM_RECT (cell.x, i % 2 ? canvas->height - depth : 0, cell.width, depth), INK);
  }
  for (int i = 0; i < ROWS; i++) {
    AfeSimRect cell = cells (canvas, 0, i, 1, 1);

    afe_sim_draw_fill (
        canvas, AFE_SIM_RECT (i % 2 ? canvas->width - depth : 0, cell.y, depth, cell.height), INK);
  }
  afe_sim_draw_outline (canvas, cells (canvas, 0, 0, COLUMNS, ROWS), 0xffffff);
}

static void
draw_corner_targets (AfeSimCanvas *canvas, guint32 color)
{
  int radius = MIN (canvas->width / COLUMNS, canvas->height / ROWS) * 0.6;

  for (int corner = 0; corner < 4; corner++) {
    AfeSimRect at = cells (canvas, corner % 2 ? COLUMNS - 1 : 1, corner < 2 ? 1 : ROWS - 1, 0, 0);

    afe_sim_draw_ring (canvas, at.x, at.y, 0, radius, PANEL);
    afe_sim_draw_ring (canvas, at.x, at.y, radius - 1 - radius / 16, radius, color);
    afe_sim_draw_fill (canvas, AFE_SIM_RECT (at.x - radius / 2, at.y, radius | 1, 1), INK);
    afe_sim_draw_fill (canvas, AFE_SIM_RECT (at.x, at.y - radius / 2, 1, radius | 1), INK);
  }
}

static void
draw_fine_detail (AfeSimCanvas *canvas, AfeSimRect rect)
{
  static const int pitches[] = { 4, 3, 2, 1 };
  AfeSimRect checks = slice (rect, 4, 6), lines = slice (rect, 5, 6);

  afe_sim_draw_fill (canvas, rect, 0x000000);
  for (guint i = 0; i < G_N_ELEMENTS (pitches); i++)
    afe_sim_draw_grille (canvas, slice (rect, i, 6), pitches[i]);
  for (int y = 0; y < rect.height; y++)
    afe_sim_draw_grille (canvas,
                         AFE_SIM_RECT (checks.x + y % 2, rect.y + y, checks.width - y % 2, 1), 1);
  for (int y = 0; y < rect.height; y += 2)
    afe_sim_draw_fill (canvas, AFE_SIM_RECT (lines.x, rect.y + y, lines.width, 1), 0xffffff);
}

void
afe_sim_paint_card (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  AfeSimRect panel = cells (canvas, 2, 2, 12, 8);

  draw_backdrop (canvas);
  draw_corner_targets (canvas, accent (scene));
  afe_sim_draw_fill (canvas, panel, PANEL);
  draw_bars (canvas, cells (canvas, 2, 2, 12, 1.5));
  for (int i = 0; i < 16; i++)
    afe_sim_draw_fill (canvas, slice (cells (canvas, 2, 3.5, 12, 0.5), i, 16), i * 0x111111);
  draw_label (canvas, cells (canvas, 3, 4.3, 10, 1.3), INK, "afesrc");
  draw_label (canvas, cells (canvas, 3, 5.7, 10, 0.5), accent (scene), scene->title);
  draw_label (canvas, cells (canvas, 3, 6.5, 10, 0.2), 0xb8c4da,
              "Every pixel in its place: 0123456789");
  draw_fine_detail (canvas, cells (canvas, 2, 8, 12, 1));
  for (int i = 0; i < 4; i++)
    afe_sim_draw_fade_across (canvas, cells (canvas, 2, 9 + i / 4.0, 12, 0.25), 0x000000,
                              i < 3 ? 0xff0000 >> (8 * i) : 0xffffff);
  afe_sim_draw_outline (canvas, panel, INK);
  draw_border (canvas);
}

/* Few rows move, which keeps the card cheap to render. */
void
afe_sim_animate_card (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  AfeSimRect track = cells (canvas, 2.75, 7.1, 8, 0.6);
  double swing = (1 - cos (2 * G_PI * (scene->frame % SWING_FRAMES) / SWING_FRAMES)) / 2;
  int x = track.x + swing * track.width, y = track.y + track.height / 2;
  char count[24];

  afe_sim_draw_fill (canvas, AFE_SIM_RECT (track.x, y - 1, track.width, 2), 0x44557a);
  afe_sim_draw_fill (canvas, AFE_SIM_RECT (track.x, y - 1, x - track.x, 2), accent (scene));
  afe_sim_draw_ring (canvas, x, y, 0, track.height * 0.4, accent (scene));
  g_snprintf (count, sizeof count, "%06u", (guint) (scene->frame % 1000000));
  draw_label (canvas, cells (canvas, 11.3, 7.15, 2.4, 0.5), INK, count);
}

void
afe_sim_paint_card_still (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  AfeSimScene instant = *scene;

  instant.frame = afe_sim_random (scene->seed, 0) % SWING_FRAMES;
  afe_sim_paint_card (canvas, scene);
  afe_sim_animate_card (canvas, &instant);
}

void
afe_sim_paint_bars (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  draw_bars (canvas, cells (canvas, 0, 0, COLUMNS, ROWS));
}
