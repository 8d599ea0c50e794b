/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One run of afe-ctl: reads the command line and runs the command. */

#include "cli/cli.h"

#include "cli/flags.h"
#include "cli/output.h"
#include "common/log.h"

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
    afe_flags_print_help (cli->out, cli->topic);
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
