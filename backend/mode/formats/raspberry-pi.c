/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the timings in a Raspberry Pi's config.txt: hdmi_timings, dpi_timings, hdmi_cvt, and the
 * parameters of the overlay vc4-kms-dpi-generic. */

#include <math.h>
#include <string.h>

#include "common/text.h"
#include "mode/formats/reader.h"
#include "mode/formula.h"

#define MAX_TYPING_ERRORS 2
#define LEAST_FIELD_RATE_HZ 40

/* The figures of hdmi_timings. The aspect ratio comes last, and may be left out. */
enum {
  WIDTH,
  H_INVERTED,
  H_FRONT,
  H_SYNC,
  H_BACK,
  HEIGHT,
  V_INVERTED,
  V_FRONT,
  V_SYNC,
  V_BACK,
  RATE = 13,
  INTERLACED,
  CLOCK_HZ,
  N_TIMINGS,
};

/* Those of hdmi_cvt, of which the first three are needed. */
enum {
  CVT_WIDTH,
  CVT_HEIGHT,
  CVT_RATE,
  CVT_MARGINS = 4,
  CVT_INTERLACED,
  CVT_REDUCED,
  N_CVT,
};

/* An interlaced mode's porches are written for the frame or for a field. The rate tells which. */
static gboolean
add_timings (AfeModeReader *reader, const double *n)
{
  AfeFigures figures = {
    .clock_mhz = n[CLOCK_HZ] / 1e6,
    .h = afe_axis_from_porches (n[WIDTH], n[H_FRONT], n[H_SYNC], n[H_BACK]),
    .v = afe_axis_from_porches (n[HEIGHT], n[V_FRONT], n[V_SYNC], n[V_BACK]),
    .flags = afe_figure_polarities (n[H_INVERTED] == 0, n[V_INVERTED] == 0),
  };

  if (n[INTERLACED] != 0) {
    AfeAxis fields = afe_axis_from_field_porches (n[HEIGHT], n[V_FRONT], n[V_SYNC], n[V_BACK]);
    double frame_rate_hz = n[RATE] < LEAST_FIELD_RATE_HZ ? n[RATE] : n[RATE] / 2;
    double lines = n[CLOCK_HZ] / figures.h.total / frame_rate_hz;

    figures.flags |= AFE_FLAG_INTERLACE;
    if (fabs (fields.total - lines) < fabs (figures.v.total - lines))
      figures.v = fields;
  }
  return afe_mode_reader_add_figures (reader, &figures, FALSE);
}

static gboolean
read_timings (AfeModeReader *reader, const char *key, char **values)
{
  guint count = afe_words_count_leading_numbers (values);
  double numbers[N_TIMINGS];

  if (count > N_TIMINGS + 1 || !afe_words_read_numbers (values, N_TIMINGS, numbers))
    return afe_mode_reader_fail (reader, "%s has %u numbers in a row here, and should have %d.",
                                 key, count, N_TIMINGS + 1);
  return add_timings (reader, numbers);
}

static gboolean
read_cvt (AfeModeReader *reader, const char *key, char **values)
{
  double n[N_CVT] = { 0 };
  AfeMode mode;

  afe_words_read_numbers (values, N_CVT, n);
  if (n[CVT_MARGINS] != 0 || n[CVT_INTERLACED] != 0 ||
      !(n[CVT_REDUCED] != 0 ? afe_cvt_reduced : afe_cvt) (
          (guint) CLAMP (n[CVT_WIDTH], 0, G_MAXUINT16),
          (guint) CLAMP (n[CVT_HEIGHT], 0, G_MAXUINT16), n[CVT_RATE], &mode))
    return afe_mode_reader_fail (reader,
                                 "%s needs a valid width, height and rate, without margins or "
                                 "interlace. Give a modeline instead.",
                                 key);
  mode.origin = AFE_MODE_USER;
  return afe_mode_reader_add (reader, &mode, FALSE);
}

/* The overlay's parameters, in the places of hdmi_timings. Those without a value are switches. */
static const char *const parameters[N_TIMINGS] = {
  "hactive",
  "hsync-invert",
  "hfp",
  "hsync",
  "hbp",
  "vactive",
  "vsync-invert",
  "vfp",
  "vsync",
  "vbp",
  [INTERLACED] = "interlaced",
  "clock-frequency",
};

static gboolean
is_switch (guint index)
{
  return index == H_INVERTED || index == V_INVERTED || index == INTERLACED;
}

/* A figure that is mistyped stays NAN, like one that is missing. */
static void
read_parameters (char **words, double *numbers)
{
  g_autofree char *line = g_strjoinv ("", words + 2);
  g_auto (GStrv) items = g_strsplit (line, ",", -1);

  for (char **item = items; *item; item++) {
    char *value = *item, *name = strsep (&value, "=");
    gboolean on = TRUE;

    for (guint i = 0; i < N_TIMINGS; i++) {
      if (!afe_word_is (parameters[i], name))
        continue;
      if (is_switch (i) && (!value || afe_text_parse_boolean (value, &on)))
        numbers[i] = on;
      else if (value)
        afe_text_parse_double (value, &numbers[i]);
    }
  }
}

static gboolean
is_setting (char **words, const char *key)
{
  return words[0] && afe_word_is (words[1], "=") && (!key || afe_word_is (words[0], key));
}

/* dtparam lines add to the overlay before them, and other short settings may stand between. */
static gboolean
read_overlay (AfeModeReader *reader, char **words)
{
  double numbers[N_TIMINGS];

  for (guint i = 0; i < N_TIMINGS; i++)
    numbers[i] = parameters[i] && !is_switch (i) ? NAN : 0;
  read_parameters (words, numbers);
  while (is_setting (reader->next_words, NULL) && !is_setting (reader->next_words, "dtoverlay") &&
         afe_words_count_leading_numbers (reader->next_words + 2) < 2) {
    words = afe_mode_reader_take_next_line (reader);
    if (is_setting (words, "dtparam"))
      read_parameters (words, numbers);
  }

  if (isnan (numbers[WIDTH]) && isnan (numbers[HEIGHT]))
    return TRUE;
  for (guint i = 0; i < N_TIMINGS; i++) {
    if (isnan (numbers[i]))
      return afe_mode_reader_fail (
          reader, "The overlay that ends here lacks a number for %s. Add it with dtparam.",
          parameters[i]);
  }
  return add_timings (reader, numbers);
}

/* A key may name its port, as in hdmi_timings:1, and may follow vcgencmd. */
gboolean
afe_read_pi_config (AfeModeReader *reader, char **words)
{
  static const char *const keys[] = { "hdmi_timings", "dpi_timings", "hdmi_cvt", "dpi_cvt", NULL };
  char **values = words;

  if (is_setting (words, "dtoverlay") && words[2] &&
      g_str_has_prefix (words[2], "vc4-kms-dpi-generic"))
    return read_overlay (reader, words);

  while (*values && !g_ascii_isdigit (**values))
    values++;
  if (values == words || afe_words_count_numbers (values) < 2)
    return FALSE;

  const char *word = values[values > words + 1 && afe_word_is (values[-1], "=") ? -2 : -1];
  g_autofree char *written = g_strndup (word, strcspn (word, ":"));
  const char *key = afe_text_nearest (written, keys);

  if (afe_word_is (written, key))
    return (g_str_has_suffix (key, "cvt") ? read_cvt : read_timings) (reader, key, values);
  if (afe_text_distance (written, key) > MAX_TYPING_ERRORS)
    return FALSE;

  g_autofree char *shown = afe_text_excerpt (written);
  return afe_mode_reader_fail (reader, "Unknown key '%s'. Did you mean '%s'?", shown, key);
}
