/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "cli/cli.h"

#include <math.h>

#include "cli/flags.h"
#include "cli/output.h"
#include "common/log.h"

const AfeCommand afe_commands[] = {
  { "status", "Show the sync on each input, its measurement, and the mode chosen",
    afe_command_status },
  { "modes", "List the modes that the chip can capture, with modelines", afe_command_modes },
  { "registers", "Read the chip's registers and decode them", afe_command_registers },
  { "check", "Test a board step by step, and name the likely cause of each fault",
    afe_command_check },
  { "adjust", "Find clock, phase and position, and print the modeline", afe_command_adjust },
  { "edid", "Make an EDID of the board's modes; --mode is the preferred one", afe_command_edid },
  { 0 },
};

void
afe_cli_print_warning (const AfeEvent *event, gpointer cli)
{
  if (event->type == AFE_EVENT_WARNING)
    afe_print (((AfeCli *) cli)->err, "afe-ctl: warning: %s\n", event->error->message);
}

AfeAwait
afe_cli_await (AfeCli *cli)
{
  return (AfeAwait){ llround (cli->wait_s * AFE_SECOND), &cli->stop, afe_cli_print_warning, cli };
}

AfeExit
afe_cli_get_frame (AfeCli *cli, AfeCapture *capture, const AfeAwait *await, AfeFrame *frame)
{
  g_autoptr (GError) error = NULL;
  AfeAwaited awaited = afe_inspect_await (capture, await, frame, &error);
  AfeStatus status = afe_capture_get_status (capture);

  if (awaited == AFE_AWAITED_ERROR)
    return afe_print_error (cli, error);
  if (awaited != AFE_AWAITED_NOTHING)
    return awaited == AFE_AWAITED_FRAME ? AFE_EXIT_OK : AFE_EXIT_STOPPED;
  if (status.reason[0])
    afe_print_failure (cli, afe_state_name (status.state), status.reason);
  else
    afe_print_failure (cli, "unstable", "The signal gives no steady picture. Run 'afe-ctl check'.");
  return AFE_EXIT_NO_PICTURE;
}

G_GNUC_PRINTF (5, 0)
static void
trace (AfeLogLayer layer, const char *file, const char *function, int line, const char *format,
       va_list args)
{
  g_autofree char *text = g_strdup_vprintf (format, args);

  afe_print (stderr, "trace: %s\n", text);
}

static AfeExit
dispatch (AfeCli *cli, const char *const *args)
{
  g_autoptr (GError) error = NULL;

  if (!afe_flags_parse (cli, args, &error))
    return afe_print_error (cli, error);
  if (cli->help)
    afe_flags_print_help (cli->out);
  else if (cli->version)
    afe_print (cli->out, "afe-ctl %s\n", AFE_VERSION);
  if (cli->help || cli->version)
    return AFE_EXIT_OK;
  if (cli->trace)
    afe_log_set_func (trace);
  return cli->command->run (cli);
}

AfeExit
afe_cli_run (AfeCli *cli, const char *const *args)
{
  AfeExit result;

  afe_settings_init (&cli->settings);
  result = dispatch (cli, args);
  afe_settings_clear (&cli->settings);
  if (fflush (cli->out) == 0 && !ferror (cli->out))
    return result;
  /* A reader that has seen enough, as head does, needs no message. */
  if (!g_atomic_int_get (&cli->stop))
    afe_print (cli->err, "afe-ctl: Cannot write the output. Check where it is redirected to.\n");
  return AFE_EXIT_FAILURE;
}
