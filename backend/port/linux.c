/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The port onto the running kernel. */

#include <errno.h>
#include <fcntl.h>
#include <i2c/smbus.h>
#include <libv4l2.h>
#include <linux/videodev2.h>
#include <sys/eventfd.h>
#include <sys/ioctl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <sys/sysmacros.h>
#include <time.h>
#include <unistd.h>

#include "common/error.h"
#include "port/port.h"

#define VIDEO_MAJOR 81
#define MAX_I2C_NESTING 3

typedef struct {
  AfePort port;
  int wake_fd;
  gint libv4l2_fd; /* Atomic. The node that libv4l2 handles, or -1. */
} LinuxPort;

static int
checked (int result)
{
  return result < 0 ? -errno : result;
}

/* libv4l2's plugin for multi-planar nodes breaks VIDIOC_EXPBUF, so those go direct. */
static gboolean
is_single_planar_node (int fd)
{
  struct v4l2_capability caps = { 0 };
  struct stat info;

  return fstat (fd, &info) == 0 && S_ISCHR (info.st_mode) && major (info.st_rdev) == VIDEO_MAJOR &&
         ioctl (fd, VIDIOC_QUERYCAP, &caps) == 0 && (caps.device_caps & V4L2_CAP_VIDEO_CAPTURE) &&
         !(caps.capabilities & V4L2_CAP_VIDEO_CAPTURE_MPLANE);
}

static int
linux_open (AfePort *port, const char *path)
{
  LinuxPort *self = (LinuxPort *) port;
  int fd = checked (open (path, O_RDWR | O_NONBLOCK | O_CLOEXEC | O_NOCTTY));

  if (fd >= 0 && g_atomic_int_get (&self->libv4l2_fd) < 0 && is_single_planar_node (fd) &&
      v4l2_fd_open (fd, V4L2_DISABLE_CONVERSION) == fd)
    g_atomic_int_set (&self->libv4l2_fd, fd);
  return fd;
}

static char **
linux_list_nodes (AfePort *port, const char *prefix)
{
  g_autoptr (GStrvBuilder) paths = g_strv_builder_new ();
  g_autoptr (GDir) folder = g_dir_open ("/dev", 0, NULL);
  const char *name;

  while (folder && (name = g_dir_read_name (folder))) {
    g_autofree char *path = g_build_filename ("/dev", name, NULL);

    if (g_str_has_prefix (name, prefix))
      g_strv_builder_add (paths, path);
  }
  return g_strv_builder_end (paths);
}

static gint64
linux_node_number (AfePort *port, const char *path)
{
  struct stat info;

  if (stat (path, &info) < 0)
    return -errno;
  return S_ISCHR (info.st_mode) ? (gint64) info.st_rdev : -ENOTTY;
}

static void
linux_close (AfePort *port, int fd)
{
  LinuxPort *self = (LinuxPort *) port;
  struct flock everything = { .l_type = F_UNLCK, .l_whence = SEEK_SET };

  /* A buffer that is still mapped keeps the file open, and would keep its claims with it. */
  fcntl (fd, F_OFD_SETLK, &everything);
  if (g_atomic_int_compare_and_exchange (&self->libv4l2_fd, fd, -1))
    v4l2_close (fd);
  else
    close (fd);
}

/* A lock on one byte of the node: it needs no lock file, and dies with its process. */
static int
linux_claim (AfePort *port, int fd, guint unit)
{
  struct flock lock = { .l_type = F_WRLCK, .l_whence = SEEK_SET, .l_start = unit, .l_len = 1 };
  int result = checked (fcntl (fd, F_OFD_SETLK, &lock));

  return result == -EAGAIN || result == -EACCES ? -EBUSY : result;
}

static int
linux_ioctl (AfePort *port, int fd, unsigned long request, void *arg)
{
  LinuxPort *self = (LinuxPort *) port;

  if (fd == g_atomic_int_get (&self->libv4l2_fd))
    return checked (v4l2_ioctl (fd, request, arg));
  return checked (ioctl (fd, request, arg));
}

static int
linux_map (AfePort *port, int fd, gint64 offset, gsize length, guint8 **data)
{
  void *mapping = mmap (NULL, length, PROT_READ | PROT_WRITE, MAP_SHARED, fd, offset);

  if (mapping == MAP_FAILED)
    return -errno;
  *data = mapping;
  return 0;
}

static void
linux_unmap (AfePort *port, guint8 *data, gsize length)
{
  munmap (data, length);
}

static gint64
linux_now (AfePort *port)
{
  struct timespec now;

  clock_gettime (CLOCK_MONOTONIC, &now);
  return now.tv_sec * AFE_SECOND + now.tv_nsec;
}

static int
linux_poll (AfePort *port, struct pollfd *fds, guint n_fds, gint64 deadline_ns)
{
  LinuxPort *self = (LinuxPort *) port;
  struct pollfd all[AFE_PORT_MAX_POLL_FDS + 1];
  gint64 wait_ns = deadline_ns - linux_now (port);
  struct timespec timeout = { 0 };
  eventfd_t wakes;
  int ready;

  g_return_val_if_fail (n_fds <= AFE_PORT_MAX_POLL_FDS, -EINVAL);

  if (wait_ns > 0)
    timeout = (struct timespec){ wait_ns / AFE_SECOND, wait_ns % AFE_SECOND };
  for (guint i = 0; i < n_fds; i++)
    all[i] = fds[i];
  all[n_fds] = (struct pollfd){ .fd = self->wake_fd, .events = POLLIN };

  ready = checked (ppoll (all, n_fds + 1, &timeout, NULL));
  if (ready < 0)
    return ready;
  for (guint i = 0; i < n_fds; i++)
    fds[i].revents = all[i].revents;
  if (all[n_fds].revents) {
    eventfd_read (self->wake_fd, &wakes);
    ready--;
  }
  return ready;
}

static void
linux_wake (AfePort *port)
{
  eventfd_write (((LinuxPort *) port)->wake_fd, 1);
}

static int
linux_smbus_read (AfePort *port, int fd, guint8 reg)
{
  return i2c_smbus_read_byte_data (fd, reg);
}

static int
linux_smbus_write (AfePort *port, int fd, guint8 reg, guint8 value)
{
  return i2c_smbus_write_byte_data (fd, reg, value);
}

/* Only a device tree tells it, as one big-endian cell. A multiplexer's channel is a child of the
 * adapter that clocks it. */
static guint
linux_i2c_rate_hz (AfePort *port, int fd)
{
  g_autoptr (GString) adapter = g_string_new (NULL);
  struct stat info;

  if (fstat (fd, &info) < 0)
    return 0;
  g_string_printf (adapter, "/sys/dev/char/%u:%u/device", major (info.st_rdev),
                   minor (info.st_rdev));
  for (guint depth = 0; depth < MAX_I2C_NESTING; depth++, g_string_append (adapter, "/..")) {
    g_autofree char *path = g_strconcat (adapter->str, "/of_node/clock-frequency", NULL);
    g_autofree char *cell = NULL;
    gsize length;

    if (g_file_get_contents (path, &cell, &length, NULL) && length == sizeof (guint32))
      return GUINT32_FROM_BE (*(guint32 *) cell);
  }
  return 0;
}

static void
linux_free (AfePort *port)
{
  close (((LinuxPort *) port)->wake_fd);
  g_free (port);
}

static const AfePortOps linux_ops = {
  .open = linux_open,
  .list_nodes = linux_list_nodes,
  .node_number = linux_node_number,
  .close = linux_close,
  .claim = linux_claim,
  .ioctl = linux_ioctl,
  .map = linux_map,
  .unmap = linux_unmap,
  .poll = linux_poll,
  .wake = linux_wake,
  .smbus_read = linux_smbus_read,
  .smbus_write = linux_smbus_write,
  .i2c_rate_hz = linux_i2c_rate_hz,
  .now = linux_now,
  .free = linux_free,
};

AfePort *
afe_port_new_linux (GError **error)
{
  int wake_fd = eventfd (0, EFD_CLOEXEC | EFD_NONBLOCK);
  LinuxPort *self;

  if (wake_fd < 0) {
    afe_fail (error, AFE_ERROR_IO, "Cannot make an event descriptor: %s. Raise the file limit.",
              g_strerror (errno));
    return NULL;
  }
  self = g_new0 (LinuxPort, 1);
  afe_port_init (&self->port, &linux_ops);
  self->wake_fd = wake_fd;
  self->libv4l2_fd = -1;
  return &self->port;
}
