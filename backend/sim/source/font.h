/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A small ASCII font. */

#pragma once

#include <glib.h>

#define AFE_SIM_FONT_WIDTH 5
#define AFE_SIM_FONT_HEIGHT 8 /* With the descender. */

gboolean afe_sim_font_dot (char character, int x, int y);
