/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What computers show: consoles and a desktop. */

#include <string.h>

#include "sim/random.h"
#include "sim/source/font.h"
#include "sim/source/pattern.h"

#define CONSOLE_GREY 0xaaaaaa
#define TITLE_HEIGHT 18
#define TASKBAR_HEIGHT 26

static const char *const words[] = {
  "Memory", "test",    "passed", "Primary", "master", "drive", "found",  "at",     "port",
  "0x3F8",  "IRQ",     "14",     "640K",    "OK",     "Boot",  "device", "cache",  "enabled",
  "PCI",    "bus",     "0:1f.2", "Video",   "clock",  "75MHz", "check",  "[done]", "Keyboard",
  "queue",  "mounted", "/usr",   "with",    "8192",   "bytes", "free,",  "SETUP",  "waiting...",
};

/* Whole words, up to @columns characters. */
static void
draw_sentence (AfeSimCanvas *canvas, int x, int y, const AfeSimPen *pen, int columns, guint32 seed)
{
  for (guint i = 0;; i++) {
    const char *word = words[afe_sim_random (seed, i) % G_N_ELEMENTS (words)];
    int length = (int) strlen (word);

    if (length > columns)
      return;
    afe_sim_draw_text (canvas, x, y, pen, word);
    x += (length + 1) * pen->advance;
    columns -= length + 1;
  }
}

/* VGA text has 80 cells of 9 pixels; every other console has cells of 8. */
static AfeSimPen
console_pen (const AfeSimCanvas *canvas)
{
  return (AfeSimPen){ CONSOLE_GREY, 1, canvas->height >= 350 ? 2 : 1,
                      canvas->width == 80 * 9 ? 9 : 8 };
}

static void
draw_console (AfeSimCanvas *canvas, guint32 seed, int first_line, int pitch)
{
  static const guint32 colors[] = { 0xffffff, 0xffff55, 0x55ffff, 0x55ff55 };
  AfeSimPen pen = console_pen (canvas);
  int columns = canvas->width / pen.advance;

  for (int line = first_line; (line + 1) * pitch <= canvas->height; line++) {
    guint32 dice = afe_sim_random (seed, line);

    pen.color = dice % 12 < G_N_ELEMENTS (colors) ? colors[dice % 12] : CONSOLE_GREY;
    if (dice % 7 != 0)
      draw_sentence (canvas, 0, line * pitch, &pen,
                     afe_sim_random_range (dice, 0, columns / 2, columns), dice);
  }
}

void
afe_sim_paint_bios (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  AfeSimPen pen = console_pen (canvas);

  pen.color = 0xffffff;
  afe_sim_draw_text (canvas, 0, 0, &pen, "Virtual BIOS 1.0  Press DEL to enter SETUP");
  draw_console (canvas, scene->seed, 2, pen.scale_y * AFE_SIM_FONT_HEIGHT);
}

void
afe_sim_paint_prompt (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  static const char *const prompts[] = { "C:\\>_", "login: _", "Ready._", "$ _" };
  AfeSimPen pen = console_pen (canvas);

  afe_sim_draw_text (canvas, pen.advance * afe_sim_random_range (scene->seed, 0, 1, 4),
                     pen.scale_y * AFE_SIM_FONT_HEIGHT *
                         afe_sim_random_range (scene->seed, 1, 1, 4),
                     &pen, prompts[scene->seed % G_N_ELEMENTS (prompts)]);
}

void
afe_sim_paint_scroll (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  afe_sim_draw_fill (canvas, AFE_SIM_RECT (0, 0, canvas->width, canvas->height), 0x1c2c50);
  draw_console (canvas, scene->seed, 0, console_pen (canvas).scale_y * (AFE_SIM_FONT_HEIGHT + 1));
}

void
afe_sim_animate_scroll (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  guint64 scrolled = scene->frame * afe_sim_random_range (scene->seed, 0, 1, 4);

  for (int y = 0; y < canvas->height; y++)
    memcpy (afe_sim_canvas_row (canvas, y),
            scene->still->pixels + (y + scrolled) % canvas->height * canvas->width,
            canvas->width * sizeof (guint32));
}

static void
draw_window (AfeSimCanvas *canvas, AfeSimRect rect, guint32 seed)
{
  gboolean dark = seed % 3 == 0;
  AfeSimPen title = { 0xffffff, 1, 1, 6 };
  AfeSimPen body = { dark ? 0x9fe8a8 : 0x14161a, 1, 1, 6 };
  int columns = (rect.width - 12) / body.advance;

  afe_sim_draw_fill (canvas, rect, dark ? 0x15181e : 0xffffff);
  afe_sim_draw_fade_across (canvas, AFE_SIM_RECT (rect.x, rect.y, rect.width, TITLE_HEIGHT),
                            0x1f3f8f, 0x6f9fe0);
  draw_sentence (canvas, rect.x + 6, rect.y + 6, &title, MIN (columns - 8, 24), seed);
  for (int i = 1; i <= 3; i++)
    afe_sim_draw_ring (canvas, rect.x + rect.width - 14 * i, rect.y + TITLE_HEIGHT / 2, 0, 4,
                       i == 1 ? 0xf0605a : 0xe8ecf2);
  for (int y = TITLE_HEIGHT + 6; y + 12 < rect.height; y += 12)
    draw_sentence (canvas, rect.x + 6, rect.y + y, &body,
                   afe_sim_random_range (seed, y, columns / 2, columns), afe_sim_random (seed, y));
  afe_sim_draw_outline (canvas, rect, 0x20242c);
}

static void
draw_icons (AfeSimCanvas *canvas, guint32 seed)
{
  AfeSimPen pen = { 0xffffff, 1, 1, 6 };

  for (int y = 14; y + 60 < canvas->height * 2 / 3; y += 60) {
    AfeSimRect icon = { 20, y, 32, 32 };

    afe_sim_draw_fade_down (canvas, icon, 0xffffff, afe_sim_random (seed, y) & 0xffffff);
    afe_sim_draw_outline (canvas, icon, 0x20242c);
    afe_sim_draw_text (canvas, 14, y + 37, &pen,
                       words[afe_sim_random (seed, y) % G_N_ELEMENTS (words)]);
  }
}

static void
draw_taskbar (AfeSimCanvas *canvas, guint32 seed)
{
  AfeSimPen pen = { 0x14161a, 1, 1, 6 };
  int top = canvas->height - TASKBAR_HEIGHT;

  afe_sim_draw_fade_down (canvas, AFE_SIM_RECT (0, top, canvas->width, TASKBAR_HEIGHT), 0xe6e8ec,
                          0xb4b9c2);
  for (int x = 4; x + 110 < canvas->width * 2 / 3; x += 110) {
    afe_sim_draw_outline (canvas, AFE_SIM_RECT (x, top + 3, 104, TASKBAR_HEIGHT - 6), 0x596070);
    draw_sentence (canvas, x + 6, top + 9, &pen, 15, afe_sim_random (seed, x));
  }
  afe_sim_draw_text (canvas, canvas->width - 40, top + 9, &pen, "12:34");
}

void
afe_sim_paint_desktop (AfeSimCanvas *canvas, const AfeSimScene *scene)
{
  guint32 seed = scene->seed;

  afe_sim_draw_fade_down (canvas, AFE_SIM_RECT (0, 0, canvas->width, canvas->height),
                          afe_sim_blend (0x2d6fa8, afe_sim_random (seed, 0) & 0xffffff, 80),
                          afe_sim_blend (0x3f9f9a, afe_sim_random (seed, 1) & 0xffffff, 80));
  draw_icons (canvas, seed);
  for (guint i = 0; i < 4; i++) {
    guint32 dice = afe_sim_random (seed, 2 + i);
    int width = canvas->width * afe_sim_random_range (dice, 0, 28, 48) / 100;
    int height = canvas->height * afe_sim_random_range (dice, 1, 28, 50) / 100;
    int x = afe_sim_random_range (dice, 2, canvas->width / 10, canvas->width - width - 8);
    int y = afe_sim_random_range (dice, 3, 8, canvas->height - height - TASKBAR_HEIGHT - 8);

    draw_window (canvas, AFE_SIM_RECT (x, y, width, height), dice);
  }
  draw_taskbar (canvas, seed);
}
