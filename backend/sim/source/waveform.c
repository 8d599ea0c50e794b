/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/source/waveform.h"

#include <math.h>
#include <string.h>

#define MARGIN_PIXELS 128
#define ROWS_IN_MEAN 16
#define NOT_LOADED G_MININT

void
afe_sim_waveform_clear (AfeSimWaveform *wave)
{
  g_free (wave->memory);
  *wave = (AfeSimWaveform){ 0 };
}

static void
draw_sync (AfeSimWaveform *wave, int origin)
{
  const AfeSimSource *source = wave->source;
  gboolean trilevel = source->keys.sync == AFE_SIM_SYNC_TRILEVEL;
  float depth_mv = source->keys.sync_level_mv;

  for (int x = 0; x < (int) source->mode.h_sync; x++) {
    wave->pixels[origin + x][1] = trilevel ? depth_mv : -depth_mv;
    if (trilevel)
      wave->pixels[origin - 1 - x][1] = -depth_mv;
  }
}

/* BT.601 and BT.709. Pr travels on red, Y on green and Pb on blue. */
static void
set_matrix (AfeSimWaveform *wave)
{
  const AfeSimSourceKeys *keys = &wave->source->keys;
  gboolean hdtv = afe_mode_is_hdtv (&wave->source->mode);
  float kr = hdtv ? 0.2126F : 0.299F, kb = hdtv ? 0.0722F : 0.114F, kg = 1 - kr - kb;
  AfeSimVolts level = { keys->level_mv[0], keys->level_mv[1], keys->level_mv[2] };
  AfeSimVolts black = { keys->black_mv[0], keys->black_mv[1], keys->black_mv[2] };
  AfeSimVolts red = { 1, 0, 0 }, green = { 0, 1, 0 }, blue = { 0, 0, 1 };

  if (keys->color_space == AFE_SIM_COLOR_YPBPR) {
    red = (AfeSimVolts){ 0.5F, kr, -kr / (2 - 2 * kb) };
    green = (AfeSimVolts){ -kg / (2 - 2 * kr), kg, -kg / (2 - 2 * kb) };
    blue = (AfeSimVolts){ -kb / (2 - 2 * kr), kb, 0.5F };
    black[0] = black[2] = 0;
  }
  wave->from_red = red * (level - black) / 255;
  wave->from_green = green * (level - black) / 255;
  wave->from_blue = blue * (level - black) / 255;
  wave->at_black = black;
}

void
afe_sim_waveform_attach (AfeSimWaveform *wave, AfeSimSource *source, gint64 time_ns)
{
  const AfeMode *mode = &source->mode;

  wave->source = source;
  wave->picture = afe_sim_source_show (source, time_ns);
  wave->row = NOT_LOADED;
  if (wave->memory && wave->serial == source->serial)
    return;

  wave->serial = source->serial;
  wave->first = -(int) mode->h_sync - MARGIN_PIXELS;
  wave->last = (int) mode->h_total - wave->first;
  g_free (wave->memory);
  wave->memory = g_new0 (AfeSimVolts, wave->last - wave->first + 1);
  wave->pixels = wave->memory - wave->first;
  set_matrix (wave);
  if (afe_sim_source_has_sync_on_green (source)) {
    draw_sync (wave, 0);
    draw_sync (wave, (int) round (mode->h_total));
  }
}

static inline AfeSimVolts
widen (guint32 pixel)
{
  typedef gint32 Lanes __attribute__ ((vector_size (16)));
  gint32 rgb = (gint32) (be32toh (pixel) >> 8);
  Lanes masked = (Lanes){ 0xff0000, 0x00ff00, 0x0000ff, 0 } & rgb;

  return __builtin_convertvector(masked, AfeSimVolts) * (AfeSimVolts){ 0x1p-16F, 0x1p-8F, 1, 0 };
}

/* Puts @count pixels of @row, from column @first on, at @out. */
static void
draw_row (AfeSimWaveform *wave, int row, guint first, guint count, AfeSimVolts *out)
{
  AfeSimVolts red = wave->from_red, green = wave->from_green, blue = wave->from_blue;
  AfeSimVolts black = wave->at_black;
  const guint32 *pixels;

  if (row < 0 || row >= wave->picture->height) {
    memset (out, 0, count * sizeof *out);
    return;
  }

  pixels = wave->picture->pixels + (gsize) row * wave->source->mode.width + first;
  if (wave->source->keys.color_space == AFE_SIM_COLOR_RGB) {
    for (guint x = 0; x < count; x++)
      out[x] = widen (pixels[x]) * (red + green + blue) + black;
    return;
  }
  for (guint x = 0; x < count; x++) {
    AfeSimVolts codes = widen (pixels[x]);

    out[x] = red * codes[0] + green * codes[1] + blue * codes[2] + black;
  }
}

/* Where HSYNC overlaps the picture, a line also holds a part of its neighbour's row. */
void
afe_sim_waveform_load (AfeSimWaveform *wave, int row)
{
  const AfeMode *mode = &wave->source->mode;
  AfeSimVolts *start = wave->pixels + (int) mode->h_sync + mode->h_back;
  int front = (int) afe_mode_h_front (mode), step = mode->interlaced ? 2 : 1;
  long total = lround (mode->h_total);

  if (row == wave->row)
    return;
  wave->row = row;
  draw_row (wave, row, 0, mode->width, start);
  if (front < 0) {
    guint count = MIN (mode->width, (guint) (MARGIN_PIXELS - front));

    draw_row (wave, row - step, mode->width - count, count, start - total + mode->width - count);
  }
  if (mode->h_back < 0)
    draw_row (wave, row < 0 ? row : row + step, 0, MIN (mode->width, (guint) -mode->h_back),
              start + total);
}

gboolean
afe_sim_waveform_span_is_blank (const AfeSimWaveform *wave, AfeSimSpan span)
{
  const AfeMode *mode = &wave->source->mode;
  double start = (int) mode->h_sync + mode->h_back;

  if (span.to <= start)
    return afe_mode_h_front (mode) >= 0 || span.from >= -afe_mode_h_front (mode);
  return span.from >= start + mode->width &&
         (mode->h_back >= 0 || span.to <= start + mode->h_total);
}

AfeSimVolts
afe_sim_waveform_line_mean (const AfeSimWaveform *wave, AfeSimSpan span)
{
  double from = CLAMP (span.from, wave->first, wave->last),
         to = CLAMP (span.to, wave->first, wave->last);
  AfeSimVolts sum = { 0 };

  for (int x = (int) floor (from); x < to; x++)
    sum += wave->pixels[x] * (float) (MIN (x + 1, to) - MAX (x, from));
  return to > from ? sum / (float) (to - from) : sum;
}

AfeSimVolts
afe_sim_waveform_frame_mean (AfeSimWaveform *wave, AfeSimSpan span)
{
  const AfeMode *mode = &wave->source->mode;
  float lit_share = (float) mode->height / (float) mode->v_total;
  AfeSimVolts mean;

  if (afe_sim_waveform_span_is_blank (wave, span))
    return afe_sim_waveform_line_mean (wave, span);

  afe_sim_waveform_load (wave, -1);
  mean = afe_sim_waveform_line_mean (wave, span) * (1 - lit_share);
  for (guint i = 0; i < ROWS_IN_MEAN; i++) {
    afe_sim_waveform_load (wave, (2 * i + 1) * mode->height / (2 * ROWS_IN_MEAN));
    mean += afe_sim_waveform_line_mean (wave, span) * (lit_share / ROWS_IN_MEAN);
  }
  return mean;
}
