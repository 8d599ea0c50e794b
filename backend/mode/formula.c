/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mode/formula.h"

#include "common/text.h"

#define MIN_RATE_HZ 1
#define MAX_RATE_HZ 1000

gboolean
afe_formula_accepts (guint width, guint height, double rate_hz)
{
  return width >= AFE_MODE_MIN_SIZE && width <= AFE_MODE_MAX_TOTAL && height >= AFE_MODE_MIN_SIZE &&
         height <= AFE_MODE_MAX_TOTAL && rate_hz >= MIN_RATE_HZ && rate_hz <= MAX_RATE_HZ;
}

guint
afe_formula_cell_width (guint width)
{
  return (width + AFE_CELL_PIXELS - 1) / AFE_CELL_PIXELS * AFE_CELL_PIXELS;
}

/* C' is 30 % and M' is 300 %/kHz. */
double
afe_formula_blanking_share (double line_period_us)
{
  return (30 - 300 * line_period_us / 1000) / 100;
}

gboolean
afe_formula_finish (AfeMode *mode, double rate_hz, const char *suffix)
{
  g_autoptr (GString) rate = g_string_new (NULL);

  afe_text_append_double (rate, rate_hz, 3);
  g_snprintf (mode->name, sizeof mode->name, "%ux%up%s%s", mode->width, mode->height, rate->str,
              suffix);
  return afe_mode_h_front (mode) >= 0 && afe_mode_validate (mode, NULL);
}
