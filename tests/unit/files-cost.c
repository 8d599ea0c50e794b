/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A benchmark: how the cost of reading a file grows with its size. 1 is linear, 8 quadratic. */

#include <string.h>
#include <time.h>

#include "board/board.h"
#include "common/text.h"
#include "mode/modeline.h"
#include "tune/calibration.h"

#define GROWTH 8
#define RUNS 5

typedef struct {
  const char *name;
  void (*read) (const GString *text);
  const char *head, *unit; /* The unit is repeated, with its number in place of each '@'. */
} Shape;

static void
read_board (const GString *text)
{
  afe_board_free (afe_board_parse (text->str, text->len, "", NULL));
}

static void
read_modes (const GString *text)
{
  GArray *modes = afe_mode_file_parse (text->str, text->len, "", NULL);

  g_clear_pointer (&modes, g_array_unref);
}

static void
read_calibration (const GString *text)
{
  g_autoptr (AfeCalibration) calibration = afe_calibration_new ();

  afe_calibration_parse (calibration, text->str, text->len, "", NULL);
}

static double
cost_per_byte (const Shape *shape, gsize bytes)
{
  g_autoptr (GString) text = g_string_new (shape->head);
  double least = G_MAXDOUBLE;

  for (guint i = 100; text->len + 2 * strlen (shape->unit) + 16 < bytes; i++) {
    g_autoptr (GString) unit = g_string_new (shape->unit);
    g_autofree char *number = g_strdup_printf ("%u", i);

    g_string_replace (unit, "@", number, 0);
    g_string_append (text, unit->str);
  }
  for (guint run = 0; run < RUNS; run++) {
    clock_t start = clock ();

    shape->read (text);
    least = MIN (least, (double) (clock () - start));
  }
  return least / (double) text->len;
}

int
main (void)
{
  static const char board[] = "[board]\nversion=1\n";
  static const Shape shapes[] = {
    { "board, comments", read_board, board, "# remark @\n" },
    { "board, groups", read_board, board, "[group @]\n" },
    { "board, keys", read_board, board, "key-@=1\n" },
    { "board, one long list", read_board, "[board]\nversion=1\n[wiring]\nthree-state=", "red;" },
    { "modes, one line of numbers", read_modes, "", "@ " },
    { "modes, one line of quotes", read_modes, "", "\"@\" " },
    { "modes, flags on many lines", read_modes, "Modeline \"a\"\n", "+hsync\n" },
    { "modes, among other text", read_modes, "Section \"Monitor\"\n",
      "Modeline \"@\" 65 1024 1048 1184 1344 768 771 777 806\n"
      "Option \"A line that makes a file of the greatest size hold fewer than the most modes\"\n"
      "Option \"A line that makes a file of the greatest size hold fewer than the most modes\"\n"
      "Option \"A line that makes a file of the greatest size hold fewer than the most modes\"\n" },
    { "modes, one long line", read_modes, "65 1024 1048 1184 1344 768 771 777 806", " -hsync" },
    { "calibration, sources", read_calibration, "[calibration]\nversion=1\n",
      "[source @]\nmodeline=65 1024 1048 1184 1344 768 771 777 806\norigin=user\ntelevision=no\n"
      "input-channel=1\nsync-source=separate\nline-rate=48000\nrate-resolution=0\nlines=@\n"
      "interlaced=no\nhsync-share=0.1\nvsync-lines=6\nhsync-polarity=negative\n"
      "vsync-polarity=negative\nevidence=clock\nedge-delay=0\nsoftness=0\ngain-red=1\n"
      "gain-green=1\ngain-blue=1\noffset-red=0\noffset-green=0\noffset-blue=0\n"
      "offset-reversed=no\nrow-early=no\n" },
  };

  g_print ("CPU per byte of a 1 MiB file, against one of 128 KiB\n");
  for (guint i = 0; i < G_N_ELEMENTS (shapes); i++) {
    double small = cost_per_byte (&shapes[i], AFE_TEXT_MAX_BYTES / GROWTH);

    g_print ("%-26s %.2f\n", shapes[i].name,
             cost_per_byte (&shapes[i], AFE_TEXT_MAX_BYTES) / small);
  }
  return 0;
}
