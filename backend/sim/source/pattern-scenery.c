/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What cameras and games show. */

#include <math.h>
#include <string.h>

#include "sim/random.h"
#include "sim/source/pattern.h"

#define N_RIDGES 4

/* Smooth noise from 0 to 1, with features of size 1. Neither coordinate is negative. */
static float
smooth_noise (guint32 seed, float x, float y)
{
  guint32 corner = (guint32) y * 65536 + (guint32) x;
  float u = x - (float) (int) x, v = y - (float) (int) y;
  float edges[2];

  u = u * u * (3 - 2 * u);
  v = v * v * (3 - 2 * v);
  for (guint i = 0; i < 2; i++, corner += 65536)
    edges[i] = (1 - u) * (float) (afe_sim_random (seed, corner) >> 16) +
               u * (float) (afe_sim_random (seed, corner + 1) >> 16);
  return (edges[0] + v * (edges[1] - edges[0])) / 65536;
}

/* From 0 at the top to 1 at the bottom. */
static float
skyline (guint32 seed, int ridge, float x)
{
  float height = 0.22F + 0.17F * (float) ridge;

  for (int octave = 0; octave < 7; octave++)
    height += smooth_noise (seed + ridge, x * (float) (3 << octave), (float) octave) * 0.16F /
              (float) (1 << octave);
  return height - 0.08F;
}

static guint32
sky_color (guint32 seed, float x, float y)
{
  float cloud =
      0.7F * smooth_noise (seed, x * 5, y * 16) + 0.3F * smooth_noise (seed, x * 23, y * 61);

  return afe_sim_blend (afe_sim_blend (0x3f74c2, 0xf4d9b8, MIN (y * 500, 256)), 0xfaf6f0,
                        CLAMP ((cloud - 0.5F) * 700, 0, 230));
}

/* The nearer a ridge, the less haze hides its texture. */
static guint32
land_color (guint32 seed, int ridge, int x, int y)
{
  static const guint32 shade[N_RIDGES] = { 0x66789c, 0x3a5468, 0x1c3a26, 0x1e2c10 };
  static const guint32 light[N_RIDGES] = { 0xa9b2cb, 0x7f9a94, 0x7fa050, 0xd0c860 };
  float patches = smooth_noise (seed, (float) x / 41, (float) y / 17);
  float leaves = smooth_noise (seed + 1, (float) x / 3.3F, (float) y / 4.1F);
  float grain = (float) (afe_sim_random (seed, y * 65536 + x) >> 24) / 256;

  return afe_sim_blend (shade[ridge], light[ridge], 90 * patches + 100 * leaves + 66 * grain);
}

void
afe_sim_paint_photo (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  g_autofree float *skylines = g_new (float, (gsize) canvas->width *N_RIDGES);
  guint32 seed = afe_sim_random (scene->seed, 0);

  for (int x = 0; x < canvas->width; x++)
    for (int ridge = 0; ridge < N_RIDGES; ridge++)
      skylines[x * N_RIDGES + ridge] = skyline (seed, ridge, (float) x / canvas->width);

  for (int y = 0; y < canvas->height; y++) {
    guint32 *row = afe_sim_canvas_row (canvas, y);
    float down = (float) y / canvas->height;

    for (int x = 0; x < canvas->width; x++) {
      int ridge = N_RIDGES - 1;

      while (ridge >= 0 && down < skylines[x * N_RIDGES + ridge])
        ridge--;
      row[x] = afe_sim_pixel (ridge < 0 ? sky_color (seed, (float) x / canvas->width, down)
                                        : land_color (seed, ridge, x, y));
    }
  }
}

static int
tile_size (const AfeSimCanvas *canvas)
{
  return MAX (canvas->height / 15, 4);
}

static void
draw_bricks (AfeSimCanvas *canvas, AfeSimRect rect, guint32 seed)
{
  int size = tile_size (canvas) / 2;

  for (int y = 0; y < rect.height; y += size)
    for (int x = 0; x < rect.width; x += size) {
      AfeSimRect brick = { rect.x + x, rect.y + y, size, size };

      afe_sim_draw_fill (canvas, brick, 0x3a1c10);
      brick.width--;
      brick.height--;
      afe_sim_draw_fade_down (
          canvas, brick,
          afe_sim_blend (0xc8703c, 0xf0b070, afe_sim_random (seed, y * 8192 + x) % 256), 0x9c4a24);
    }
}

void
afe_sim_paint_game (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  int tile = tile_size (canvas), ground = canvas->height - 2 * tile;

  afe_sim_draw_fade_down (canvas, AFE_SIM_RECT (0, 0, canvas->width, canvas->height), 0x4878e8,
                          0xc8e8ff);
  for (int x = 2 * tile; x + 2 * tile < canvas->width; x += 3 * tile) {
    guint32 dice = afe_sim_random (scene->seed, x);
    int cloud_y = afe_sim_random_range (dice, 0, 2 * tile, 5 * tile);

    afe_sim_draw_ring (canvas, x, ground, 0, afe_sim_random_range (dice, 1, tile, 2 * tile),
                       afe_sim_blend (0x1e8038, 0x70c850, dice % 256));
    for (int puff = -1; puff <= 1; puff++)
      afe_sim_draw_ring (canvas, x + puff * tile / 2, cloud_y, 0, tile / (2 + ABS (puff)),
                         0xffffff);
    draw_bricks (
        canvas,
        AFE_SIM_RECT (x - tile, tile * afe_sim_random_range (dice, 2, 6, 10), 2 * tile, tile / 2),
        dice);
  }
  draw_bricks (canvas, AFE_SIM_RECT (0, ground, canvas->width, 2 * tile), scene->seed);
}

static void
draw_sprite (AfeSimCanvas *canvas, int x, int y, int dot, guint32 seed)
{
  for (int row = 0; row < 8; row++)
    for (int column = 0; column < 8; column++) {
      guint32 dice = afe_sim_random (seed, row * 4 + MIN (column, 7 - column));

      if (dice % 4 != 0)
        afe_sim_draw_fill (canvas, AFE_SIM_RECT (x + column * dot, y + row * dot, dot, dot),
                           dice % 4 == 1 ? 0x101018 : (seed & 0xffffff) | 0x800000);
    }
}

void
afe_sim_animate_game (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  int tile = tile_size (canvas), width = canvas->width, scale = MAX (tile / 16, 1);
  int scrolled = scene->frame * afe_sim_random_range (scene->seed, 0, 1, 5) % width;
  AfeSimPen pen = { 0xffffff, scale, scale, 7 * scale };
  char score[48];

  for (int y = 0; y < canvas->height; y++) {
    const guint32 *level = scene->still->pixels + (gsize) y * width;
    guint32 *row = afe_sim_canvas_row (canvas, y);

    memcpy (row, level + scrolled, (width - scrolled) * sizeof *row);
    memcpy (row + width - scrolled, level, scrolled * sizeof *row);
  }
  for (guint i = 0; i < 6; i++) {
    guint32 dice = afe_sim_random (scene->seed, i + 1);
    double hop = fabs (sin ((double) (scene->frame + dice % 100) * (0.03 + 0.01 * i)));

    draw_sprite (canvas, (dice + scene->frame * (1 + i % 3)) % width,
                 canvas->height - tile * (3 + hop * (2 + i)), MAX (tile / 8, 1), dice);
  }
  afe_sim_draw_fill (canvas, AFE_SIM_RECT (0, 0, width, 14 * scale), 0x282850);
  g_snprintf (score, sizeof score, "SCORE %07u  LIVES 3  WORLD %u",
              (guint) (scene->frame % 1000000 * 10), 1 + scene->seed % 8);
  afe_sim_draw_text (canvas, 4 * scale, 3 * scale, &pen, score);
}

/* A slow wave under a window that closes at both ends; from 0 to 255. */
static guint
soft_wave (const AfeSimScene *scene, guint key, int position, int length)
{
  double along = (position + 0.5) / length;
  double cycles = 1 + 3 * afe_sim_random_unit (scene->seed, key);
  double turns =
      afe_sim_random_unit (scene->seed, key + 8) + (double) scene->frame / (150 + 37 * key);
  double opening = sin (G_PI * MIN (3 * MIN (along, 1 - along), 0.5));

  return 255 * opening * opening * (0.7 + 0.3 * sin (2 * G_PI * (cycles * along + turns)));
}

void
afe_sim_animate_soft (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  g_autofree guint8 *across = g_malloc ((gsize) canvas->width * 3);

  for (int x = 0; x < canvas->width; x++)
    for (int channel = 0; channel < 3; channel++)
      across[x * 3 + channel] = soft_wave (scene, channel, x, canvas->width);

  for (int y = 0; y < canvas->height; y++) {
    guint32 *row = afe_sim_canvas_row (canvas, y);
    guint red = soft_wave (scene, 3, y, canvas->height);
    guint green = soft_wave (scene, 4, y, canvas->height);
    guint blue = soft_wave (scene, 5, y, canvas->height);
    const guint8 *column = across;

    for (int x = 0; x < canvas->width; x++, column += 3)
      row[x] = afe_sim_pixel ((column[0] * red & 0xff00) << 8 | (column[1] * green & 0xff00) |
                              column[2] * blue >> 8);
  }
}
