/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The seam to the system. Linux is behind it, or the virtual board.
 *
 * Calls mean what the system calls of the same name mean, but return -errno on failure. One thread
 * uses a port at a time; wake, now, unmap, close, ref and unref may come from any thread. */

#pragma once

#include <glib.h>
#include <poll.h>

#define AFE_MILLISECOND G_GINT64_CONSTANT (1000000)
#define AFE_SECOND G_GINT64_CONSTANT (1000000000)

typedef struct AfePort AfePort;

#define AFE_PORT_MAX_POLL_FDS 4

typedef struct {
  /* Read-write, non-blocking and close-on-exec. */
  int (*open) (AfePort *port, const char *path);
  /* The paths of the nodes in /dev whose names start with @prefix, for g_strfreev(). */
  char **(*list_nodes) (AfePort *port, const char *prefix);
  /* The dev_t of the node at @path. */
  gint64 (*node_number) (AfePort *port, const char *path);
  /* Also takes descriptors that an ioctl made: exported buffers and GPIO lines. */
  void (*close) (AfePort *port, int fd);
  /* Claims unit @unit of the node until @fd is closed; -EBUSY if another open of it holds that. */
  int (*claim) (AfePort *port, int fd, guint unit);
  /* V4L2, MEDIA_IOC, I2C_SLAVE, I2C_FUNCS, I2C_SMBUS, GPIO_V2 and DMA_BUF requests. */
  int (*ioctl) (AfePort *port, int fd, unsigned long request, void *arg);
  /* Shared and writable. @fd is a video node or a dma-buf; the mapping outlives it. */
  int (*map) (AfePort *port, int fd, gint64 offset, gsize length, guint8 **data);
  void (*unmap) (AfePort *port, guint8 *data, gsize length);
  /* Returns the number of ready descriptors: 0 at the deadline or after wake. @n_fds may be 0. */
  int (*poll) (AfePort *port, struct pollfd *fds, guint n_fds, gint64 deadline_ns);
  /* Ends the poll in progress, or else the next one. */
  void (*wake) (AfePort *port);
  /* SMBus "byte data" transfers with the address set by I2C_SLAVE. A read returns the value. */
  int (*smbus_read) (AfePort *port, int fd, guint8 reg);
  int (*smbus_write) (AfePort *port, int fd, guint8 reg, guint8 value);
  /* The clock rate of the I2C adapter, or 0 if the system does not tell. */
  guint (*i2c_rate_hz) (AfePort *port, int fd);
  /* Nanoseconds on the clock of V4L2's monotonic time stamps. */
  gint64 (*now) (AfePort *port);
  void (*free) (AfePort *port);
} AfePortOps;

/* The first member of each implementation. */
struct AfePort {
  const AfePortOps *ops;
  gatomicrefcount refs;
  gboolean has_virtual_clock; /* Its time passes only while somebody polls. */
};

void afe_port_init (AfePort *port, const AfePortOps *ops);
AfePort *afe_port_ref (AfePort *port);
void afe_port_unref (AfePort *port);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfePort, afe_port_unref)

AfePort *afe_port_new_linux (GError **error);

/* Opens @path, or returns -1 with an error that names @setting and the usual @group. */
int afe_port_open (AfePort *port, const char *path, const char *setting, const char *group,
                   GError **error);

/* Repeats a request that a signal interrupted. */
int afe_port_ioctl (AfePort *port, int fd, unsigned long request, void *arg);

static inline gint64
afe_port_now (AfePort *port)
{
  return port->ops->now (port);
}
