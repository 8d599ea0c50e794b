/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afe-ctl's entry point. The locale is never set, so figures and messages are the same everywhere.
 */

#include <signal.h>

#include "cli/cli.h"

static AfeCli cli;

/* The command ends by itself, so that the chip is left in standby. */
static void
stop (int number)
{
  g_atomic_int_set (&cli.stop, TRUE);
}

int
main (int argc, char **argv)
{
  static const int endings[] = { SIGINT, SIGTERM, SIGHUP, SIGPIPE };
  const struct sigaction action = { .sa_handler = stop, .sa_flags = SA_RESTART };

  /* One that is ignored, as under nohup, stays so. */
  for (guint i = 0; i < G_N_ELEMENTS (endings); i++) {
    struct sigaction before;

    if (sigaction (endings[i], NULL, &before) == 0 && before.sa_handler != SIG_IGN)
      sigaction (endings[i], &action, NULL);
  }
  cli.out = stdout;
  cli.err = stderr;
  setvbuf (stdout, NULL, _IOLBF, 0);
  return afe_cli_run (&cli, (const char *const *) argv + (argc > 0));
}
