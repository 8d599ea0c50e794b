/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The kinds of screen that a machine shows while it boots, drawn at any size. */

#pragma once

#include <glib.h>

typedef enum {
  SCREEN_BLACK,
  SCREEN_LIT,       /* Panels and text, lit to all four edges. */
  SCREEN_LETTERBOX, /* The same between two black bars. */
  SCREEN_TEXT,      /* Text on black, in every row and column of cells. */
  SCREEN_LOG,       /* Ragged lines from the first column on. */
  SCREEN_MENU,      /* A frame with a few entries, far from the edges. */
  SCREEN_LOGO,      /* A small shape in the middle. */
  N_SCREENS,
} Screen;

const char *screen_name (Screen screen);

/* Writes a temporary PNG file. Give its path to screen_remove(). */
char *screen_draw (Screen screen, guint width, guint height);
void screen_remove (char *path);
