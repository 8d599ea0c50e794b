/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pictures that a virtual source can draw, at any size. */

#pragma once

#include "sim/source/canvas.h"

typedef struct {
  const char *title; /* The mode's name. */
  guint32 seed;
  const AfeSimCanvas *still; /* What paint drew; for animate. */
  guint64 frame;
} AfeSimScene;

typedef void (*AfeSimPainter) (AfeSimCanvas *canvas, const AfeSimScene *scene);

typedef struct {
  AfeSimPainter paint;   /* On black, once; may be NULL. */
  AfeSimPainter animate; /* On a copy of that, for each frame; NULL for a still. */
} AfeSimPattern;

/* Both in one order; the names end with NULL. */
extern const char *const afe_sim_pattern_names[];
extern const AfeSimPattern afe_sim_patterns[];

void afe_sim_paint_card (AfeSimCanvas *canvas, const AfeSimScene *scene);
void afe_sim_animate_card (AfeSimCanvas *canvas, const AfeSimScene *scene);
void afe_sim_paint_card_still (AfeSimCanvas *canvas, const AfeSimScene *scene);
void afe_sim_paint_bars (AfeSimCanvas *canvas, const AfeSimScene *scene);

void afe_sim_paint_desktop (AfeSimCanvas *canvas, const AfeSimScene *scene);
void afe_sim_paint_bios (AfeSimCanvas *canvas, const AfeSimScene *scene);
void afe_sim_paint_prompt (AfeSimCanvas *canvas, const AfeSimScene *scene);
void afe_sim_paint_scroll (AfeSimCanvas *canvas, const AfeSimScene *scene);
void afe_sim_animate_scroll (AfeSimCanvas *canvas, const AfeSimScene *scene);

void afe_sim_paint_photo (AfeSimCanvas *canvas, const AfeSimScene *scene);
void afe_sim_paint_game (AfeSimCanvas *canvas, const AfeSimScene *scene);
void afe_sim_animate_game (AfeSimCanvas *canvas, const AfeSimScene *scene);
void afe_sim_animate_soft (AfeSimCanvas *canvas, const AfeSimScene *scene);
