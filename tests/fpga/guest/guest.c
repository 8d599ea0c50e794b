/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "guest.h"

#include <fcntl.h>
#include <sys/mman.h>
#include <unistd.h>

#define DRIVER "/sys/bus/platform/drivers/afe-grabber/"

void
guest_write (const char *path, const char *text)
{
  int fd;

  fail_unless (path != NULL, "Run this through tests/fpga/boot");
  fd = open (path, O_WRONLY | O_CLOEXEC);
  fail_unless (write (fd, text, strlen (text)) > 0, "%s refuses '%s': %m", path, text);
  close (fd);
}

void
guest_plug (const char *keys)
{
  guest_write (g_getenv ("AFE_SOURCE"), keys);
}

void
guest_configure (const char *keys)
{
  guest_write (g_getenv ("AFE_SIM_BOARD"), keys);
}

void
guest_bind (gboolean bound)
{
  guest_write (bound ? DRIVER "bind" : DRIVER "unbind", "afe-grabber");
}

char *
guest_run (const char *command)
{
  const char *argv[] = { "/bin/sh", "-c", command, NULL };
  char *output = NULL;
  int status;

  fail_unless (g_spawn_sync (NULL, (char **) argv, NULL, G_SPAWN_DEFAULT, NULL, NULL, &output, NULL,
                             &status, NULL));
  if (status != 0)
    g_printerr ("%s", output);
  fail_unless (status == 0, "'%s' failed", command);
  return output;
}

void
guest_preload (void)
{
  if (mlockall (MCL_CURRENT) < 0)
    g_error ("Cannot lock the program in memory: %m. Run it through tests/fpga/boot.");
}

TCase *
guest_add_tcase (Suite *suite, const char *name)
{
  TCase *tc = tcase_create (name);

  tcase_set_timeout (tc, 0);
  suite_add_tcase (suite, tc);
  return tc;
}
