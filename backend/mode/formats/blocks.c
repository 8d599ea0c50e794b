/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the blocks from "Mode" to "EndMode", of xorg.conf and of fb.modes(5). Both languages let
 * line ends fall anywhere. */

#include "common/text.h"
#include "mode/formats/reader.h"

#define MAX_NUMBERS 7

typedef enum {
  END,
  /* xorg.conf */
  DOT_CLOCK,
  H_TIMINGS,
  V_TIMINGS,
  H_SKEW,
  V_SCAN,
  FLAGS,
  /* fb.modes */
  GEOMETRY,
  TIMINGS,
  HSYNC,
  VSYNC,
  CSYNC,
  LACED,
  DOUBLE,
  FIRST_IGNORED,
} Keyword;

static const char *const keywords[] = {
  "EndMode", "DotClock", "HTimings", "VTimings", "HSkew",     "VScan",  "Flags", "geometry",
  "timings", "hsync",    "vsync",    "csync",    "laced",     "double", "gsync", "extsync",
  "bcast",   "accel",    "rgba",     "nonstd",   "grayscale", "sync",   NULL,
};

static const guint n_numbers[FIRST_IGNORED] = {
  [DOT_CLOCK] = 1, [H_TIMINGS] = 4, [V_TIMINGS] = 4, [H_SKEW] = 1, [GEOMETRY] = 5, [TIMINGS] = 7,
};

typedef struct {
  AfeFigures figures;
  gboolean given[FIRST_IGNORED], set[FIRST_IGNORED];
  double numbers[FIRST_IGNORED][MAX_NUMBERS];
} Block;

static int
find_keyword (const char *word)
{
  for (int i = 0; keywords[i]; i++) {
    if (afe_word_is (word, keywords[i]))
      return i;
  }
  return -1;
}

/* The words up to the next keyword. Only numbers are looked for on further lines. */
static GStrv
take_arguments (AfeModeReader *reader)
{
  GPtrArray *arguments = g_ptr_array_new ();

  while ((*reader->words ||
          (afe_word_is_number (reader->next_words[0]) && afe_mode_reader_advance (reader))) &&
         find_keyword (*reader->words) < 0)
    g_ptr_array_add (arguments, g_strdup (*reader->words++));
  g_ptr_array_add (arguments, NULL);
  return (GStrv) g_ptr_array_free (arguments, FALSE);
}

static void
read_numbers (AfeModeReader *reader, Keyword keyword, char **arguments, double *numbers)
{
  guint count = g_strv_length (arguments);

  if (count != n_numbers[keyword]) {
    afe_mode_reader_fail (reader, "%s has %u figures here, and should have %u.", keywords[keyword],
                          count, n_numbers[keyword]);
  } else if (!afe_words_read_numbers (arguments, count, numbers)) {
    g_autofree char *shown =
        afe_text_excerpt (arguments[afe_words_count_leading_numbers (arguments)]);

    afe_mode_reader_fail (reader, "%s takes numbers, not '%s'.", keywords[keyword], shown);
  }
}

static void
read_switch (AfeModeReader *reader, Keyword keyword, char **arguments, gboolean *set)
{
  const char *on = keyword < LACED ? "high" : "true", *off = keyword < LACED ? "low" : "false";

  *set = afe_word_is (arguments[0], on);
  if ((!*set && !afe_word_is (arguments[0], off)) || arguments[1])
    afe_mode_reader_fail (reader, "%s takes %s or %s.", keywords[keyword], on, off);
}

static void
read_statement (AfeModeReader *reader, Keyword keyword, Block *block)
{
  g_auto (GStrv) arguments = take_arguments (reader);

  if (keyword >= FIRST_IGNORED)
    return;
  if (block->given[keyword] && keyword != FLAGS)
    afe_mode_reader_fail (reader, "This mode already has such a line. Remove one.");
  else if (keyword == FLAGS)
    afe_modeline_read_flags (arguments, &block->figures, &reader->error);
  else if (keyword == V_SCAN)
    afe_modeline_read_flags ((char *[]){ "vscan", arguments[0] ?: "", NULL }, &block->figures,
                             &reader->error);
  else if (n_numbers[keyword])
    read_numbers (reader, keyword, arguments, block->numbers[keyword]);
  else
    read_switch (reader, keyword, arguments, &block->set[keyword]);
  block->given[keyword] = TRUE;
}

/* fbset knows no sign, so its files give a negative margin in two's complement. */
static double
signed_margin (double margin)
{
  return margin > G_MAXINT32 ? margin - 0x1p32 : margin;
}

/* "timings" has the pixel's length in picoseconds, the left, right, upper and lower margin, and the
 * two sync lengths. */
static void
convert_fb_mode (Block *block)
{
  const double *size = block->numbers[GEOMETRY], *timings = block->numbers[TIMINGS];
  AfeFigures *figures = &block->figures;

  figures->clock_mhz = 1e6 / timings[0];
  figures->h = afe_axis_from_porches (size[0], signed_margin (timings[2]), timings[5],
                                      signed_margin (timings[1]));
  figures->v = afe_axis_from_porches (size[1], timings[4], timings[6], timings[3]);
  figures->flags = afe_figure_polarities (block->set[HSYNC], block->set[VSYNC]) |
                   (block->set[CSYNC] ? AFE_FLAG_C_POSITIVE : 0) |
                   (block->set[LACED] ? AFE_FLAG_INTERLACE : 0) |
                   (block->set[DOUBLE] ? AFE_FLAG_DOUBLE_SCAN : 0);
}

static gboolean
add_block (AfeModeReader *reader, Block *block)
{
  if (block->given[GEOMETRY] && block->given[TIMINGS]) {
    /* So fbset shows a frame buffer whose driver does not know its timing. */
    if (block->numbers[TIMINGS][0] == 0)
      return TRUE;
    convert_fb_mode (block);
  } else if (block->given[DOT_CLOCK] && block->given[H_TIMINGS] && block->given[V_TIMINGS]) {
    block->figures.clock_mhz = block->numbers[DOT_CLOCK][0];
    block->figures.h = afe_axis_from_numbers (block->numbers[H_TIMINGS]);
    block->figures.v = afe_axis_from_numbers (block->numbers[V_TIMINGS]);
  } else {
    return afe_mode_reader_fail (reader, "The mode that ends here lacks %s.",
                                 block->given[GEOMETRY] || block->given[TIMINGS]
                                     ? "its geometry or its timings"
                                     : "its clock, or its horizontal or vertical timings");
  }
  return afe_mode_reader_add_figures (reader, &block->figures, FALSE);
}

/* "Mode 0666" in xorg.conf is a permission, and other programs have other kinds of mode. */
static gboolean
begins_block (const AfeModeReader *reader, char **words)
{
  if (!afe_word_is (words[0], "Mode") || !words[1])
    return FALSE;
  if (find_keyword (words[2] ?: reader->next_words[0]) >= 0)
    return TRUE;
  return !words[2] && afe_word_is_quoted (words[1]) && !afe_word_is_number (words[1] + 1);
}

gboolean
afe_read_mode_block (AfeModeReader *reader, char **words)
{
  int keyword = find_keyword (words[0]);
  Block block = { 0 };

  if ((keyword == H_TIMINGS || keyword == TIMINGS) &&
      afe_words_count_leading_numbers (words + 1) >= n_numbers[H_TIMINGS])
    return afe_mode_reader_fail (
        reader, "%s stands outside a mode. Begin one with 'Mode' and a name in quotes.",
        keywords[keyword]);
  if (!begins_block (reader, words))
    return FALSE;

  afe_figures_set_name (&block.figures, words[1], &reader->error);
  reader->words = words + 2;
  while (!reader->error && (*reader->words || afe_mode_reader_advance (reader))) {
    const char *word = *reader->words++;

    keyword = find_keyword (word);
    if (keyword == END)
      return add_block (reader, &block);
    if (keyword < 0) {
      g_autofree char *shown = afe_text_excerpt (word);

      return afe_mode_reader_fail (
          reader, "'%s' does not belong between Mode and EndMode. Did you mean '%s'?", shown,
          afe_text_nearest (word, keywords));
    }
    read_statement (reader, keyword, &block);
  }
  return afe_mode_reader_fail (reader, "The last mode lacks its EndMode line.");
}
