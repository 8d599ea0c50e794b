/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks the figures of a modeline, and makes a mode of them. */

#include "mode/figures.h"

#include <math.h>

#include "common/error.h"
#include "common/text.h"
#include "mode/standards.h"
#include "mode/words.h"

const char *
afe_figure_name (guint index)
{
  static const char *const names[AFE_N_FIGURES] = {
    "pixel clock", "width",       "HSYNC start", "HSYNC end",      "horizontal total",
    "height",      "VSYNC start", "VSYNC end",   "vertical total",
  };

  return names[index];
}

gboolean
afe_figures_set_name (AfeFigures *figures, const char *name, GError **error)
{
  if (g_strlcpy (figures->name, afe_word_unquoted (name), AFE_MODE_NAME_SIZE) >= AFE_MODE_NAME_SIZE)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "The name is longer than %d bytes, or lacks its closing quote.",
                     AFE_MODE_NAME_SIZE - 1);
  for (char *c = figures->name; *c; c++) {
    if (g_ascii_iscntrl (*c))
      *c = ' ';
  }
  return TRUE;
}

/* HSYNC may start within the picture, or end within the next line's. */
static gboolean
may_overlap (const AfeAxis *h)
{
  return h->sync_end > h->size && h->sync_start < h->total && h->size < h->total &&
         h->sync_end - h->sync_start <= h->total / 2;
}

/* With double scan a vertical figure counts pairs of lines, and so may end in a half. */
static gboolean
check_axis (const AfeAxis *axis, gboolean vertical, guint scans, GError **error)
{
  const double values[] = { axis->size, axis->sync_start, axis->sync_end, axis->total };
  guint first = vertical ? 5 : 1;

  for (guint i = 0; i < G_N_ELEMENTS (values); i++) {
    double count = values[i] * (i > 0 ? scans : 1);
    gboolean whole = count == floor (count) || (!vertical && i == 3);
    gboolean ordered =
        i == 0 || values[i] >= values[i - 1] || (!vertical && i != 2 && may_overlap (axis));
    char shown[G_ASCII_DTOSTR_BUF_SIZE];

    g_ascii_formatd (shown, sizeof shown, "%.10g", values[i]);
    if (!whole || values[i] < 0 || values[i] > AFE_MODE_MAX_TOTAL)
      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "The %s should be a whole number up to %d, not '%s'.",
                       afe_figure_name (first + i), AFE_MODE_MAX_TOTAL, shown);
    if (!ordered)
      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "The %s, %s, is less than the %s. Each figure counts from the start of "
                       "the picture.",
                       afe_figure_name (first + i), shown, afe_figure_name (first + i - 1));
  }
  return TRUE;
}

static gboolean
read_polarity (AfeFigureFlags flags, AfeFigureFlags positive, const char *signal,
               AfePolarity *polarity, GError **error)
{
  gboolean negative = (flags & positive << 1) != 0;

  if (negative && (flags & positive))
    return afe_fail (error, AFE_ERROR_SETTINGS, "Both +%s and -%s are given. Remove one.", signal,
                     signal);
  if (negative || (flags & positive))
    *polarity = negative ? AFE_POLARITY_NEGATIVE : AFE_POLARITY_POSITIVE;
  return TRUE;
}

static void
set_vertical (AfeMode *mode, const AfeAxis *v, guint scans)
{
  mode->height = (guint) (v->size * scans);
  mode->v_total = (guint) (v->total * scans);
  mode->v_sync = (guint) ((v->sync_end - v->sync_start) * scans);
  mode->v_back = (guint) ((v->total - v->sync_end) * scans);
  if (!mode->interlaced)
    return;

  /* X11 counts both fields, and makes the total odd. */
  guint sync_and_back = (mode->v_sync + mode->v_back - mode->v_total % 2) / 2;
  mode->v_total |= 1;
  mode->v_sync = MIN ((mode->v_sync + 1) / 2, sync_and_back);
  mode->v_back = mode->v_sync ? sync_and_back - mode->v_sync : 0;
}

gboolean
afe_figures_to_mode (const AfeFigures *figures, AfeMode *mode, GError **error)
{
  const AfeAxis *h = &figures->h;
  AfeFigureFlags flags = figures->flags;
  guint scans = MAX (figures->scans, 1) * (flags & AFE_FLAG_DOUBLE_SCAN ? 2 : 1);
  AfeMode made = { .origin = AFE_MODE_USER,
                   .interlaced = (flags & AFE_FLAG_INTERLACE) != 0,
                   .double_scan = scans == 2 };

  if (!check_axis (h, FALSE, 1, error) || !check_axis (&figures->v, TRUE, scans, error) ||
      !read_polarity (flags, AFE_FLAG_H_POSITIVE, "hsync", &made.h_polarity, error) ||
      !read_polarity (flags, AFE_FLAG_V_POSITIVE, "vsync", &made.v_polarity, error) ||
      !read_polarity (flags, AFE_FLAG_C_POSITIVE, "csync", &made.c_polarity, error))
    return FALSE;

  /* To the six decimals that afe_modeline_format() keeps. */
  made.h_total = round (h->total * 1e6) / 1e6;
  made.pixel_clock_hz = round (figures->clock_mhz * 1e6);
  made.width = (guint) h->size;
  made.h_sync = (guint) (h->sync_end - h->sync_start);
  made.h_back = (int) floor (made.h_total - h->sync_end);
  set_vertical (&made, &figures->v, scans);
  if (!afe_mode_validate (&made, error))
    return FALSE;

  made.television = afe_standards_is_television (&made);
  if (figures->name[0])
    g_strlcpy (made.name, figures->name, sizeof made.name);
  else
    afe_mode_set_default_name (&made);
  *mode = made;
  return TRUE;
}
