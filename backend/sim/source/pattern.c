/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/source/pattern.h"

static void
paint_white (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  afe_sim_draw_fill (canvas, AFE_SIM_RECT (0, 0, canvas->width, canvas->height), 0xffffff);
}

static void
paint_grille (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  for (int y = 0; y < canvas->height; y++) {
    guint32 *row = afe_sim_canvas_row (canvas, y);

    for (int x = 0; x < canvas->width; x += 2)
      row[x] = afe_sim_pixel (0xffffff);
  }
}

static void
paint_ramp (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  for (int y = 0; y < canvas->height; y++) {
    guint32 *row = afe_sim_canvas_row (canvas, y);

    for (int x = 0; x < canvas->width; x++)
      row[x] = afe_sim_pixel (x * 256 / canvas->width * 0x010101);
  }
}

const char *const afe_sim_pattern_names[] = {
  "card",  "card-still", "desktop", "bios", "photo",  "scroll", "game", "prompt",
  "black", "white",      "soft",    "bars", "grille", "ramp",   NULL,
};

const AfeSimPattern afe_sim_patterns[] = {
  { afe_sim_paint_card, afe_sim_animate_card },
  { afe_sim_paint_card_still },
  { afe_sim_paint_desktop },
  { afe_sim_paint_bios },
  { afe_sim_paint_photo },
  { afe_sim_paint_scroll, afe_sim_animate_scroll },
  { afe_sim_paint_game, afe_sim_animate_game },
  { afe_sim_paint_prompt },
  { NULL },
  { paint_white },
  { NULL, afe_sim_animate_soft },
  { afe_sim_paint_bars },
  { paint_grille },
  { paint_ramp },
};

G_STATIC_ASSERT (G_N_ELEMENTS (afe_sim_pattern_names) == G_N_ELEMENTS (afe_sim_patterns) + 1);
