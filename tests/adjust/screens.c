/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "screens.h"

#include <glib/gstdio.h>
#include <png.h>

#define CELL_ROWS 16

typedef struct {
  guint8 *pixels;
  int width, height, cell;
  GRand *dice;
} Canvas;

typedef struct {
  int x, y, width, height;
} Area;

const char *
screen_name (Screen screen)
{
  static const char *const names[] = { "black", "lit", "letterbox", "text", "log", "menu", "logo" };

  return names[screen];
}

static int
draw_between (const Canvas *canvas, int least, int most)
{
  return g_rand_int_range (canvas->dice, least, most + 1);
}

static void
fill (const Canvas *canvas, Area area, guint32 colour)
{
  for (int y = area.y; y < MIN (area.y + area.height, canvas->height); y++) {
    for (int x = area.x; x < MIN (area.x + area.width, canvas->width); x++) {
      for (int c = 0; c < 3; c++)
        canvas->pixels[((gsize) y * canvas->width + x) * 3 + c] = colour >> (16 - 8 * c);
    }
  }
}

static void
outline (const Canvas *canvas, Area area, guint32 colour)
{
  fill (canvas, (Area){ area.x, area.y, area.width, 1 }, colour);
  fill (canvas, (Area){ area.x, area.y + area.height - 1, area.width, 1 }, colour);
  fill (canvas, (Area){ area.x, area.y, 1, area.height }, colour);
  fill (canvas, (Area){ area.x + area.width - 1, area.y, 1, area.height }, colour);
}

/* Stems and bars. As in a character generator, the cell's last column and outer rows stay dark. */
static void
draw_glyph (const Canvas *canvas, int x, int y, guint32 colour)
{
  for (int stroke = 0; stroke < 2; stroke++) {
    int column = draw_between (canvas, 0, 5), top = draw_between (canvas, 2, 6);
    int thickness = draw_between (canvas, 1, 2), start = draw_between (canvas, 0, 3);

    fill (canvas, (Area){ x + column, y + top, thickness, 12 - top }, colour);
    fill (canvas, (Area){ x + start, y + draw_between (canvas, 2, 11), 4, 1 }, colour);
  }
}

static void
draw_text (const Canvas *canvas, Area area, gboolean ragged, guint32 colour)
{
  int columns = area.width / canvas->cell;

  for (int y = 0; y + CELL_ROWS <= area.height; y += CELL_ROWS) {
    int length = ragged ? draw_between (canvas, columns / 5, columns * 4 / 5) : columns;

    for (int column = 0; column < length; column++) {
      if (draw_between (canvas, 0, 5))
        draw_glyph (canvas, area.x + column * canvas->cell, area.y + y, colour);
    }
  }
}

static void
draw_panels (const Canvas *canvas, Area area)
{
  fill (canvas, area, 0x3c6488);
  for (int panel = 0; panel < 12; panel++) {
    Area part = { .width = draw_between (canvas, 16, area.width / 3) };

    part.height = draw_between (canvas, 8, area.height / 3);
    part.x = area.x + draw_between (canvas, 0, area.width - part.width);
    part.y = area.y + draw_between (canvas, 0, area.height - part.height);
    fill (canvas, part, 0x303030 + (g_rand_int (canvas->dice) & 0x7f7f7f));
  }
  draw_text (canvas, area, TRUE, 0xf0f0f0);
}

static Area
middle (const Canvas *canvas, double across, double down)
{
  int width = (int) (across * canvas->width), height = (int) (down * canvas->height);

  return (Area){ (canvas->width - width) / 2, (canvas->height - height) / 2, width, height };
}

static void
draw (const Canvas *canvas, Screen screen)
{
  switch (screen) {
    case SCREEN_LIT:
    case SCREEN_LETTERBOX:
      draw_panels (canvas, middle (canvas, 1, screen == SCREEN_LIT ? 1 : 0.75));
      break;
    case SCREEN_TEXT:
    case SCREEN_LOG:
      draw_text (canvas, middle (canvas, 1, 1), screen == SCREEN_LOG, 0xaaaaaa);
      break;
    case SCREEN_MENU:
      outline (canvas, middle (canvas, 0.8, 0.6), 0x55ffff);
      draw_text (canvas, middle (canvas, 0.7, 0.3), TRUE, 0xffffff);
      break;
    case SCREEN_LOGO:
      draw_panels (canvas, middle (canvas, 0.25, 0.2));
      break;
    default:
      break;
  }
}

char *
screen_draw (Screen screen, guint width, guint height)
{
  g_autoptr (GRand) dice =
      g_rand_new_with_seed_array ((const guint32[]){ screen, width, height }, 3);
  g_autofree guint8 *pixels = g_malloc0 ((gsize) 3 * width * height);
  png_image image = { .version = PNG_IMAGE_VERSION,
                      .width = width,
                      .height = height,
                      .format = PNG_FORMAT_RGB,
                      .flags = PNG_IMAGE_FLAG_FAST };
  g_autoptr (GError) error = NULL;
  char *path = NULL;
  int fd = g_file_open_tmp ("afe-screen-XXXXXX.png", &path, &error);

  if (fd < 0 || !g_close (fd, &error))
    g_error ("%s", error->message);
  draw (&(Canvas){ pixels, (int) width, (int) height, width == 720 ? 9 : 8, dice }, screen);
  if (!png_image_write_to_file (&image, path, FALSE, pixels, 0, NULL))
    g_error ("%s: %s", path, image.message);
  return path;
}

void
screen_remove (char *path)
{
  g_unlink (path);
  g_free (path);
}
