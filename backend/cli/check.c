/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afe-ctl check: the findings of the bring-up check, as they come. */

#include "check/check.h"
#include "cli/output.h"

#define SUMMARY_COLUMN 23

typedef struct {
  const AfeCli *cli;
  JsonArray *steps;
  guint counts[AFE_N_VERDICTS];
} Findings;

static void
take_finding (const AfeFinding *finding, gpointer user_data)
{
  static const struct {
    const char *name, *label;
  } verdicts[] = {
    [AFE_VERDICT_UNTESTED] = { "untested", "untested" },
    [AFE_VERDICT_PASS] = { "pass", "pass" },
    [AFE_VERDICT_LIMITED] = { "limited", "limited" },
    [AFE_VERDICT_FAIL] = { "fail", "FAIL" },
  };
  Findings *findings = user_data;
  JsonObject *step = afe_json_append_object (findings->steps);
  g_autofree char *head =
      g_strdup_printf ("%-9s %s", verdicts[finding->verdict].label, finding->step);
  g_autofree char *cause = g_strconcat ("Likely cause: ", finding->cause, NULL);

  findings->counts[finding->verdict]++;
  afe_json_set_text (step, "step", finding->step);
  afe_json_set_text (step, "result", verdicts[finding->verdict].name);
  afe_json_set_text (step, "fault", finding->fault);
  afe_json_set_text (step, "summary", finding->summary);
  afe_json_set_text (step, "cause", finding->cause);
  if (findings->cli->json)
    return;
  afe_print_hanging (findings->cli->out, head, SUMMARY_COLUMN, finding->summary);
  if (finding->cause)
    afe_print_hanging (findings->cli->out, "", SUMMARY_COLUMN, cause);
}

static void
add_bus (JsonObject *root, const AfeBusReport *bus)
{
  static const char *const states[] = {
    [AFE_BIT_OK] = "ok",
    [AFE_BIT_UNTESTED] = "untested",
    [AFE_BIT_STUCK_LOW] = "stuck-low",
    [AFE_BIT_STUCK_HIGH] = "stuck-high",
  };
  JsonObject *channels = afe_json_add_object (root, "channels");
  JsonObject *bits = afe_json_add_object (root, "bits");

  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    JsonArray *list = afe_json_add_array (bits, afe_channel_names[c]);
    int place = bus->arrives_as[c];

    afe_json_set_text (channels, afe_channel_names[c], place < 0 ? NULL : afe_channel_names[place]);
    for (guint bit = 0; bit < AFE_BITS; bit++)
      json_array_add_string_element (list, states[bus->bits[c][bit]]);
  }
}

AfeExit
afe_command_check (AfeCli *cli)
{
  g_autoptr (JsonObject) root = json_object_new ();
  g_autoptr (GError) error = NULL;
  Findings findings = { cli, afe_json_add_array (root, "steps") };
  const guint *counts = findings.counts;
  AfeAwait await = afe_cli_await (cli);
  AfeBusReport bus;

  /* The check goes beyond the chip's ranges on purpose, and has its own words for what fails. */
  await.on_event = NULL;
  if (!afe_check_run (&cli->settings, cli->port, &await, take_finding, &findings, &bus, &error))
    return error ? afe_print_error (cli, error) : AFE_EXIT_STOPPED;

  json_object_set_boolean_member (root, "passed", counts[AFE_VERDICT_FAIL] == 0);
  add_bus (root, &bus);
  if (cli->json)
    afe_print_json (cli, root);
  else
    afe_print (cli->out, "\n%u passed, %u failed, %u limited, %u untested\n",
               counts[AFE_VERDICT_PASS], counts[AFE_VERDICT_FAIL], counts[AFE_VERDICT_LIMITED],
               counts[AFE_VERDICT_UNTESTED]);
  return counts[AFE_VERDICT_FAIL] ? AFE_EXIT_FINDING : AFE_EXIT_OK;
}
