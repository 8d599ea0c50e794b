/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The names by which the status is shown. */

#include "settings/status.h"

const char *
afe_state_name (AfeState state)
{
  static const char *const names[] = {
    [AFE_STATE_NO_SIGNAL] = "no-signal",     [AFE_STATE_UNSTABLE] = "unstable",
    [AFE_STATE_UNSUPPORTED] = "unsupported", [AFE_STATE_ADJUSTING] = "adjusting",
    [AFE_STATE_LOCKED] = "locked",
  };

  return names[state];
}

const char *
afe_adjustment_name (AfeAdjustment adjustment)
{
  static const char *const names[] = {
    [AFE_ADJUSTMENT_OFF] = "off",
    [AFE_ADJUSTMENT_NOMINAL] = "nominal",
    [AFE_ADJUSTMENT_MEASURED] = "measured",
    [AFE_ADJUSTMENT_REMEMBERED] = "remembered",
  };

  return names[adjustment];
}

char *
afe_evidence_describe (AfeEvidence evidence)
{
  static const char *const names[] = { AFE_EVIDENCE_NAMES };
  GString *text = g_string_new (evidence ? NULL : "none");

  for (guint i = 0; i < G_N_ELEMENTS (names); i++) {
    if (evidence & 1U << i)
      g_string_append_printf (text, "%s%s", text->len ? "+" : "", names[i]);
  }
  return g_string_free (text, FALSE);
}
