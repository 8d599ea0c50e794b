/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* From what a user typed to a mode. */

#include "mode/table.h"

#include "common/error.h"
#include "common/text.h"
#include "mode/formula.h"
#include "mode/modeline.h"

#include <math.h>
#include <string.h>

#define N_SUGGESTIONS 3

/* A name of the form 1920x1080i59.94-suffix. */
typedef struct {
  guint width, height;
  gboolean interlaced;
  double rate_hz; /* Of fields. */
  const char *suffix;
} Name;

typedef struct {
  const char *name;
  double remoteness;
} Suggestion;

static const struct {
  const char *suffix;
  AfeFormula compute;
} formulas[] = { { "-cvt", afe_cvt }, { "-cvt-rb", afe_cvt_reduced }, { "-gtf", afe_gtf } };

static gboolean
take_size (const char **text, const char *ends, guint *size)
{
  char *end;
  guint64 value = g_ascii_strtoull (*text, &end, 10);

  if (!g_ascii_isdigit (**text) || !*end || !strchr (ends, *end) || value > G_MAXUINT)
    return FALSE;
  *size = value;
  *text = end + 1;
  return TRUE;
}

static gboolean
parse_name (const char *text, Name *name)
{
  if (!take_size (&text, "xX", &name->width) || !take_size (&text, "piPI", &name->height))
    return FALSE;

  g_autofree char *rate = g_strndup (text, strspn (text, "0123456789.,"));
  name->interlaced = g_ascii_tolower (text[-1]) == 'i';
  name->suffix = text + strlen (rate);
  return afe_text_parse_double (rate, &name->rate_hz);
}

static double
field_rate_hz (const AfeMode *mode, double line_rate_hz)
{
  return line_rate_hz / mode->v_total * (mode->interlaced ? 2 : 1);
}

static gboolean
find (const char *name, const AfeMode *modes, guint n_modes, AfeMode *mode)
{
  for (guint i = 0; i < n_modes; i++) {
    if (g_ascii_strcasecmp (name, modes[i].name) == 0) {
      *mode = modes[i];
      return TRUE;
    }
  }
  return FALSE;
}

static gboolean
find_at_ntsc_rate (const Name *name, const AfeMode *modes, guint n_modes, AfeMode *mode)
{
  for (const AfeMode *entry = modes; entry < modes + n_modes; entry++) {
    double slower_hz = fmin (afe_mode_line_rate_hz (entry), afe_mode_ntsc_line_rate_hz (entry));

    if (entry->television && entry->width == name->width && entry->height == name->height &&
        entry->interlaced == name->interlaced && !*name->suffix &&
        fabs (field_rate_hz (entry, slower_hz) - name->rate_hz) < 0.005) {
      *mode = *entry;
      if (slower_hz < afe_mode_line_rate_hz (entry))
        mode->pixel_clock_hz /= AFE_NTSC_RATIO;
      return TRUE;
    }
  }
  return FALSE;
}

static gboolean
find_built_in (const char *text, AfeMode *mode)
{
  guint n_modes;
  const AfeMode *modes = afe_mode_table (&n_modes);
  g_autofree char *reduced = g_strconcat (text, "-rb", NULL);
  Name name;

  /* DMT labels its one interlaced mode by the frame rate. */
  if (g_ascii_strcasecmp (text, "1024x768i43") == 0)
    text = "1024x768i87";
  return find (text, modes, n_modes, mode) || find (reduced, modes, n_modes, mode) ||
         (parse_name (text, &name) && find_at_ntsc_rate (&name, modes, n_modes, mode));
}

/* Among modes of the size that was asked for, the nearest in rate. For a name such as 1080p, the
 * television modes of that height. Else the nearest in spelling. */
static double
remoteness (const char *text, const AfeMode *mode)
{
  const char *rest = text;
  Name name;

  if (mode->television && take_size (&rest, mode->interlaced ? "iI" : "pP", &name.height) &&
      name.height == mode->height)
    return strstr (mode->name, rest) ? -2 : -1;
  if (parse_name (text, &name) && name.width == mode->width && name.height == mode->height)
    return -1 / (1 + fabs (name.rate_hz - field_rate_hz (mode, afe_mode_line_rate_hz (mode))));
  return afe_text_distance (text, mode->name);
}

static void
suggest (Suggestion *nearest, const char *text, const AfeMode *modes, guint n_modes)
{
  for (guint i = 0; i < n_modes; i++) {
    Suggestion next = { modes[i].name, remoteness (text, &modes[i]) };

    for (guint place = 0; place < N_SUGGESTIONS; place++) {
      Suggestion held = nearest[place];

      if (next.remoteness < held.remoteness) {
        nearest[place] = next;
        next = held;
      }
    }
  }
}

static gboolean
fail_unknown (const char *text, const GArray *user_modes, GError **error)
{
  guint n_modes;
  const AfeMode *table = afe_mode_table (&n_modes);
  Suggestion nearest[N_SUGGESTIONS];
  g_autoptr (GString) names = g_string_new (NULL);
  g_autofree char *shown = afe_text_excerpt (text);

  for (guint i = 0; i < N_SUGGESTIONS; i++)
    nearest[i] = (Suggestion){ "", INFINITY };
  if (user_modes)
    suggest (nearest, shown, (const AfeMode *) user_modes->data, user_modes->len);
  suggest (nearest, shown, table, n_modes);
  for (guint i = 0; i < N_SUGGESTIONS; i++)
    g_string_append_printf (names, "%s%s", i ? ", " : "", nearest[i].name);
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "Unknown mode '%s'. The nearest are %s. For another timing give a modeline, or "
                   "a name like 1280x720p75 with -cvt, -cvt-rb or -gtf after it.",
                   shown, names->str);
}

gboolean
afe_mode_lookup (const char *text, const GArray *user_modes, AfeMode *mode, GError **error)
{
  g_autofree char *wanted = g_strstrip (g_strdup (text));
  g_autofree char *shown = afe_text_excerpt (wanted);
  Name name;

  if ((user_modes && find (wanted, (const AfeMode *) user_modes->data, user_modes->len, mode)) ||
      find_built_in (wanted, mode))
    return TRUE;

  if (strpbrk (wanted, " \t\n")) {
    if (afe_modeline_parse (wanted, mode, error))
      return TRUE;
    g_prefix_error (error, "Mode '%s' is neither a known name nor a valid modeline. ", shown);
    return FALSE;
  }

  for (guint i = 0; i < G_N_ELEMENTS (formulas) && parse_name (wanted, &name); i++) {
    AfeMode computed;

    if (g_ascii_strcasecmp (name.suffix, formulas[i].suffix) != 0)
      continue;
    if (name.interlaced || !formulas[i].compute (name.width, name.height, name.rate_hz, &computed))
      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "The formula gives no valid progressive timing for '%s'. Give a modeline.",
                       shown);
    *mode = computed;
    return TRUE;
  }
  return fail_unknown (wanted, user_modes, error);
}
