/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "port/port.h"

#include <errno.h>

#include "common/error.h"

#define MAX_INTERRUPTIONS 100

void
afe_port_init (AfePort *port, const AfePortOps *ops)
{
  port->ops = ops;
  g_atomic_ref_count_init (&port->refs);
}

AfePort *
afe_port_ref (AfePort *port)
{
  g_atomic_ref_count_inc (&port->refs);
  return port;
}

void
afe_port_unref (AfePort *port)
{
  if (g_atomic_ref_count_dec (&port->refs))
    port->ops->free (port);
}

int
afe_port_open (AfePort *port, const char *path, const char *setting, const char *group,
               GError **error)
{
  int fd = port->ops->open (port, path);

  if (fd >= 0)
    return fd;
  if (fd == -ENOENT || fd == -ENODEV || fd == -ENXIO)
    afe_fail (error, AFE_ERROR_NOT_FOUND,
              "No such device: %s. Check %s, and that the driver is loaded.", path, setting);
  else if (fd == -EACCES || fd == -EPERM)
    afe_fail (error, AFE_ERROR_PERMISSION,
              "No permission to open %s. Join the group '%s' or add a udev rule.", path, group);
  else if (fd == -EBUSY)
    afe_fail (error, AFE_ERROR_BUSY, "%s is busy. Stop the program that uses it.", path);
  else
    afe_fail (error, AFE_ERROR_SETTINGS, "Cannot open %s: %s. Check %s.", path, g_strerror (-fd),
              setting);
  return -1;
}

int
afe_port_ioctl (AfePort *port, int fd, unsigned long request, void *arg)
{
  int result = -EINTR;

  for (guint i = 0; i < MAX_INTERRUPTIONS && result == -EINTR; i++)
    result = port->ops->ioctl (port, fd, request, arg);
  return result;
}
