/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Passes the finding of each step on, in the order of the steps. */

#include <string.h>

#include "check/steps.h"

static const char *const step_names[AFE_N_STEPS] = {
  [AFE_STEP_CHIP_ANSWER] = "chip-answer",
  [AFE_STEP_CHIP_FAMILY] = "chip-family",
  [AFE_STEP_CHIP_MEMORY] = "chip-memory",
  [AFE_STEP_GRABBER] = "grabber",
  [AFE_STEP_FORMATS] = "formats",
  [AFE_STEP_TIMINGS] = "timings",
  [AFE_STEP_EVENTS] = "events",
  [AFE_STEP_SYNC] = "sync",
  [AFE_STEP_MODE] = "mode",
  [AFE_STEP_PLL] = "pll",
  [AFE_STEP_FRAMES] = "frames",
  [AFE_STEP_TIMESTAMPS] = "timestamps",
  [AFE_STEP_BUFFERS] = "buffers",
  [AFE_STEP_WINDOW] = "window",
  [AFE_STEP_CHANNELS] = "channels",
  [AFE_STEP_DATA_BITS] = "data-bits",
};

void
afe_check_skip_to (AfeCheck *check, AfeStep step)
{
  for (; check->next < step; check->next++) {
    g_autofree char *summary = check->obstacle
                                   ? g_strdup_printf ("Not reached, as %s failed.", check->obstacle)
                                   : g_strdup ("Not reached.");

    check->func (&(AfeFinding){ step_names[check->next], .summary = summary }, check->user_data);
  }
}

static void
tell (AfeCheck *check, AfeStep step, AfeFinding finding)
{
  afe_check_skip_to (check, step);
  finding.step = step_names[step];
  check->func (&finding, check->user_data);
  check->next = step + 1;
  if (finding.verdict == AFE_VERDICT_FAIL)
    check->obstacle = finding.step;
}

void
afe_check_note (AfeCheck *check, AfeStep step, AfeVerdict verdict, const char *format, ...)
{
  g_autofree char *summary = NULL;
  va_list args;

  va_start (args, format);
  summary = g_strdup_vprintf (format, args);
  va_end (args);
  tell (check, step, (AfeFinding){ .verdict = verdict, .summary = summary });
}

gboolean
afe_check_fail (AfeCheck *check, AfeStep step, const char *fault, const char *cause,
                const char *format, ...)
{
  g_autofree char *summary = NULL;
  va_list args;

  va_start (args, format);
  summary = g_strdup_vprintf (format, args);
  va_end (args);
  tell (check, step, (AfeFinding){ NULL, AFE_VERDICT_FAIL, fault, cause, summary });
  return FALSE;
}

/* A message says what happened in its first sentence, and what to do in the rest. */
gboolean
afe_check_fail_with (AfeCheck *check, AfeStep step, const char *fault, const GError *error)
{
  const char *text = error->message, *end = strstr (text, ". ");

  return afe_check_fail (check, step, fault, end ? end + 2 : text, "%.*s",
                         (int) (end ? end + 1 - text : (ptrdiff_t) strlen (text)), text);
}
