/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The board as a port: its making, its descriptors, and which part answers on each. */

#include <errno.h>
#include <fcntl.h>
#include <linux/dma-buf.h>
#include <linux/dma-heap.h>
#include <sys/mman.h>
#include <sys/sysmacros.h>
#include <unistd.h>

#include "sim/sim.h"
#include "sim/state.h"

#define DMA_HEAP "/dev/dma_heap/system"

static AfeSimFile *
find_file (const AfeSim *sim, int fd)
{
  for (guint i = 0; fd >= AFE_SIM_FIRST_FD && i < sim->files->len; i++) {
    AfeSimFile *file = sim->files->pdata[i];

    if (file->fd == fd)
      return file;
  }
  return NULL;
}

static void
release_if_unused (AfeSim *sim, AfeSimFile *file)
{
  if (file->fd >= 0 || file->n_mappings > 0)
    return;
  if (sim->queue.owner == file)
    afe_sim_queue_release (sim);
  g_ptr_array_remove_fast (sim->files, file);
}

/* Counts a call that can fail; returns -errno if this is the one that must. */
static int
count_call (AfeSim *sim)
{
  AfeSimFaults *faults = &sim->options.faults;

  sim->counters.calls++;
  return afe_sim_strikes (&faults->fail_call) && faults->fail_call == 0 ? -(int) faults->fail_errno
                                                                        : 0;
}

/* Counts a call on @fd and finds its file; returns -errno if it is to go no further. */
static int
begin_call (AfeSim *sim, int fd, AfeSimFile **file)
{
  int result = count_call (sim);

  *file = find_file (sim, fd);
  if (result < 0)
    return result;
  if (!*file)
    return -EBADF;
  return (*file)->dead ? -ENODEV : 0;
}

static int
open_node (AfeSim *sim, AfeSimFileKind kind, gboolean exists, AfeSimNodeFault fault)
{
  if (!exists || fault == AFE_SIM_NODE_MISSING)
    return -ENOENT;
  return fault == AFE_SIM_NODE_FORBIDDEN ? -EACCES : afe_sim_file_new (sim, kind)->fd;
}

/* The kind of file that @path opens, or -1 unless the grabber has such a node. */
static int
find_grabber_node (const AfeSim *sim, const char *path)
{
  const AfeSimDriver *driver = &sim->options.driver;
  const char *paths[] = {
    [AFE_SIM_FILE_VIDEO] = AFE_SIM_DEVICE,
    [AFE_SIM_FILE_SUBDEV] = driver->subdev || driver->media ? AFE_SIM_SUBDEV : NULL,
    [AFE_SIM_FILE_BRIDGE] = driver->media == AFE_SIM_MEDIA_BRIDGE ? AFE_SIM_BRIDGE : NULL,
    [AFE_SIM_FILE_MEDIA] = driver->media ? AFE_SIM_MEDIA : NULL,
  };

  for (guint kind = 0; kind < G_N_ELEMENTS (paths) && !sim->options.faults.removed; kind++)
    if (g_strcmp0 (paths[kind], path) == 0)
      return (int) kind;
  return -1;
}

static char **
sim_list_nodes (AfePort *port, const char *prefix)
{
  g_autoptr (AfeSim) sim = afe_sim_enter (port);
  g_autoptr (GStrvBuilder) paths = g_strv_builder_new ();
  static const char *const nodes[][2] = {
    { "media", AFE_SIM_MEDIA },
    { "v4l-subdev", AFE_SIM_SUBDEV },
    { "v4l-subdev", AFE_SIM_BRIDGE },
  };

  for (guint i = 0; i < G_N_ELEMENTS (nodes); i++)
    if (g_str_has_prefix (nodes[i][0], prefix) && find_grabber_node (sim, nodes[i][1]) >= 0)
      g_strv_builder_add (paths, nodes[i][1]);
  return g_strv_builder_end (paths);
}

static gint64
sim_node_number (AfePort *port, const char *path)
{
  g_autoptr (AfeSim) sim = afe_sim_enter (port);
  int kind = find_grabber_node (sim, path);

  return kind < 0 ? -ENOENT : (gint64) makedev (AFE_SIM_MAJOR, kind);
}

static int
sim_open (AfePort *port, const char *path)
{
  g_autoptr (AfeSim) sim = afe_sim_enter (port);
  const AfeSimFaults *faults = &sim->options.faults;
  int result = count_call (sim), kind = find_grabber_node (sim, path);

  if (result < 0)
    return result;
  if (kind >= 0)
    return open_node (sim, kind, TRUE, faults->node);
  if (g_str_equal (path, DMA_HEAP))
    return open_node (sim, AFE_SIM_FILE_HEAP, sim->options.driver.dma_heap, AFE_SIM_NODE_OK);
  if (g_str_equal (path, AFE_SIM_I2C))
    return open_node (sim, AFE_SIM_FILE_I2C, TRUE, faults->i2c_node);
  return open_node (sim, AFE_SIM_FILE_GPIO_CHIP, g_str_equal (path, AFE_SIM_GPIO), AFE_SIM_NODE_OK);
}

static void
sim_close (AfePort *port, int fd)
{
  g_autoptr (AfeSim) sim = afe_sim_enter (port);
  AfeSimFile *file = find_file (sim, fd);

  if (fd < AFE_SIM_FIRST_FD) {
    close (fd);
    return;
  }
  g_return_if_fail (file != NULL);
  file->fd = -1;
  g_array_set_size (file->claims, 0);
  sim->counters.descriptors--;
  release_if_unused (sim, file);
}

static gboolean
holds_claim (const AfeSimFile *file, guint unit)
{
  for (guint i = 0; i < file->claims->len; i++)
    if (g_array_index (file->claims, guint, i) == unit)
      return !file->dead;
  return FALSE;
}

static int
sim_claim (AfePort *port, int fd, guint unit)
{
  g_autoptr (AfeSim) sim = afe_sim_enter (port);
  AfeSimFile *file;
  int result = begin_call (sim, fd, &file);

  if (result < 0)
    return result;
  for (guint i = 0; i < sim->files->len; i++) {
    const AfeSimFile *other = sim->files->pdata[i];

    if (other->kind == file->kind && holds_claim (other, unit))
      return other == file ? 0 : -EBUSY;
  }
  g_array_append_val (file->claims, unit);
  return 0;
}

static int
allocate_from_heap (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct dma_heap_allocation_data *request = arg;
  AfeSimMemory memory = AFE_SIM_MEMORY_NONE;
  int result = request->len > 0 ? afe_sim_memory_allocate (&memory, request->len) : -EINVAL;

  if (result >= 0)
    request->fd = result = afe_sim_memory_export (&memory, (request->fd_flags & O_CLOEXEC) != 0);
  afe_sim_memory_clear (&memory);
  return MIN (result, 0);
}

static const AfeSimRequest heap_requests[] = {
  { DMA_HEAP_IOCTL_ALLOC, allocate_from_heap },
  { 0 },
};

static int
dispatch (AfeSim *sim, AfeSimFile *file, guint32 request, void *arg)
{
  const AfeSimDriver *driver = &sim->options.driver;
  gboolean video = file->kind == AFE_SIM_FILE_VIDEO;
  gboolean timed = driver->timings != AFE_SIM_TIMINGS_NONE &&
                   file->kind == (driver->subdev ? AFE_SIM_FILE_SUBDEV : AFE_SIM_FILE_VIDEO);
  const struct {
    const AfeSimRequest *requests;
    gboolean offered;
  } tables[] = {
    { afe_sim_queue_requests, video },
    { afe_sim_video_requests, video },
    { afe_sim_timings_requests, timed },
    { afe_sim_event_requests, timed && driver->events },
    { afe_sim_crop_requests, video && driver->crop != AFE_SIM_CROP_NONE },
    { afe_sim_subdev_requests,
      file->kind == AFE_SIM_FILE_SUBDEV || file->kind == AFE_SIM_FILE_BRIDGE },
    { afe_sim_media_requests, file->kind == AFE_SIM_FILE_MEDIA },
    { heap_requests, file->kind == AFE_SIM_FILE_HEAP },
    { afe_sim_i2c_requests, file->kind == AFE_SIM_FILE_I2C },
    { afe_sim_gpio_chip_requests, file->kind == AFE_SIM_FILE_GPIO_CHIP },
    { afe_sim_gpio_line_requests, file->kind == AFE_SIM_FILE_GPIO_LINES },
  };

  for (guint i = 0; i < G_N_ELEMENTS (tables); i++)
    for (const AfeSimRequest *row = tables[i].requests; tables[i].offered && row->handle; row++)
      if (row->request == request)
        return !arg && _IOC_SIZE (request) > 0 ? -EFAULT : row->handle (sim, file, arg);
  return -ENOTTY;
}

static int
sim_ioctl (AfePort *port, int fd, unsigned long request, void *arg)
{
  g_autoptr (AfeSim) sim = afe_sim_enter (port);
  gpointer key = GUINT_TO_POINTER (request);
  gsize count = GPOINTER_TO_SIZE (g_hash_table_lookup (sim->ioctl_counts, key));
  AfeSimFile *file;
  int result;

  sim->counters.ioctls++;
  g_hash_table_insert (sim->ioctl_counts, key, GSIZE_TO_POINTER (count + 1));
  if (afe_sim_strikes (&sim->options.faults.eintr))
    return -EINTR;
  if (fd < AFE_SIM_FIRST_FD) {
    result = count_call (sim);
    if (result == 0 && fcntl (fd, F_GETFD) < 0)
      return -EBADF;
    return result < 0 || request == DMA_BUF_IOCTL_SYNC ? result : -ENOTTY;
  }
  result = begin_call (sim, fd, &file);
  return result < 0 ? result : dispatch (sim, file, request, arg);
}

static int
sim_map (AfePort *port, int fd, gint64 offset, gsize length, guint8 **data)
{
  g_autoptr (AfeSim) sim = afe_sim_enter (port);
  AfeSimFile *file = NULL;
  int result = fd < AFE_SIM_FIRST_FD ? count_call (sim) : begin_call (sim, fd, &file);

  if (result < 0)
    return result;
  if (!file)
    result = afe_sim_map_descriptor (fd, offset, length, data);
  else
    result =
        file->kind == AFE_SIM_FILE_VIDEO ? afe_sim_queue_map (sim, offset, length, data) : -ENODEV;
  if (result < 0)
    return result;
  if (file)
    file->n_mappings++;
  g_hash_table_insert (sim->mappings, *data, file);
  return 0;
}

static void
sim_unmap (AfePort *port, guint8 *data, gsize length)
{
  g_autoptr (AfeSim) sim = afe_sim_enter (port);
  AfeSimFile *file = g_hash_table_lookup (sim->mappings, data);
  gboolean was_mapped = g_hash_table_remove (sim->mappings, data);

  g_return_if_fail (was_mapped);
  munmap (data, length);
  if (file) {
    file->n_mappings--;
    release_if_unused (sim, file);
  }
}

static short
poll_file (const AfeSim *sim, const struct pollfd *wanted)
{
  const AfeSimFile *file = find_file (sim, wanted->fd);
  short events = 0;

  if (wanted->fd < 0)
    return 0;
  if (!file)
    return POLLNVAL;
  if (file->dead)
    events = POLLERR | POLLHUP | POLLPRI;
  else if (file->kind == AFE_SIM_FILE_VIDEO && (wanted->events & (POLLIN | POLLRDNORM)))
    events = afe_sim_queue_poll (sim);
  if (file->event_pending)
    events |= POLLPRI;
  return events & (wanted->events | POLLERR | POLLHUP);
}

/* Returns what poll is to, with @sleep_until_ns left alone; or else 0, and sets that. */
static int
poll_once (AfePort *port, struct pollfd *fds, guint n_fds, gint64 deadline_ns,
           gint64 *sleep_until_ns)
{
  g_autoptr (AfeSim) sim = afe_sim_enter (port);
  gboolean woken = afe_sim_clock_take_wake (&sim->clock);
  int n_ready = 0;

  for (guint i = 0; i < n_fds; i++) {
    fds[i].revents = poll_file (sim, &fds[i]);
    n_ready += fds[i].revents != 0;
  }
  if (n_ready == 0 && !woken && sim->time_ns < deadline_ns) {
    gint64 next_ns = afe_sim_next_event_ns (sim);

    *sleep_until_ns = MIN (next_ns, deadline_ns);
  }
  return n_ready;
}

static int
begin_poll (AfePort *port)
{
  g_autoptr (AfeSim) sim = afe_sim_enter (port);

  sim->counters.polls++;
  return afe_sim_strikes (&sim->options.faults.eintr) ? -EINTR : count_call (sim);
}

static int
sim_poll (AfePort *port, struct pollfd *fds, guint n_fds, gint64 deadline_ns)
{
  AfeSim *sim = (AfeSim *) port;
  int result;

  g_return_val_if_fail (n_fds <= AFE_PORT_MAX_POLL_FDS, -EINVAL);

  result = begin_poll (port);
  while (result == 0) {
    gint64 sleep_until_ns = -1;

    /* On the virtual clock this thread never sleeps, and would keep others from the lock. */
    while (g_atomic_int_get (&sim->n_waiting) > 0)
      g_thread_yield ();
    result = poll_once (port, fds, n_fds, deadline_ns, &sleep_until_ns);
    if (sleep_until_ns < 0)
      break;
    afe_sim_clock_sleep (&sim->clock, sleep_until_ns);
  }
  return result;
}

static void
sim_wake (AfePort *port)
{
  afe_sim_clock_wake (&((AfeSim *) port)->clock);
}

static int
transfer (AfePort *port, int fd, gboolean write, guint8 reg, guint8 value)
{
  g_autoptr (AfeSim) sim = afe_sim_enter (port);
  AfeSimFile *file;
  int result = begin_call (sim, fd, &file);

  if (result < 0)
    return result;
  return file->kind == AFE_SIM_FILE_I2C ? afe_sim_i2c_transfer (sim, file, write, reg, value)
                                        : -ENOTTY;
}

static int
sim_smbus_read (AfePort *port, int fd, guint8 reg)
{
  return transfer (port, fd, FALSE, reg, 0);
}

static int
sim_smbus_write (AfePort *port, int fd, guint8 reg, guint8 value)
{
  return transfer (port, fd, TRUE, reg, value);
}

static guint
sim_i2c_rate_hz (AfePort *port, int fd)
{
  g_autoptr (AfeSim) sim = afe_sim_enter (port);

  return 1000 * sim->options.wiring.i2c_rate_khz;
}

static gint64
sim_now (AfePort *port)
{
  return afe_sim_clock_now (&((AfeSim *) port)->clock);
}

static void
sim_free (AfePort *port)
{
  afe_sim_clear ((AfeSim *) port);
  g_free (port);
}

static const AfePortOps ops = {
  .open = sim_open,
  .list_nodes = sim_list_nodes,
  .node_number = sim_node_number,
  .close = sim_close,
  .claim = sim_claim,
  .ioctl = sim_ioctl,
  .map = sim_map,
  .unmap = sim_unmap,
  .poll = sim_poll,
  .wake = sim_wake,
  .smbus_read = sim_smbus_read,
  .smbus_write = sim_smbus_write,
  .i2c_rate_hz = sim_i2c_rate_hz,
  .now = sim_now,
  .free = sim_free,
};

AfePort *
afe_sim_new (const char *options, GError **error)
{
  g_autoptr (AfePort) port = NULL;
  AfeSimOptions parsed;

  afe_sim_options_init (&parsed);
  if (options && !afe_sim_options_parse (&parsed, options, error))
    return NULL;
  port = g_malloc0 (sizeof (AfeSim));
  afe_port_init (port, &ops);
  port->has_virtual_clock = parsed.clock == AFE_SIM_CLOCK_VIRTUAL;
  afe_sim_init ((AfeSim *) port, &parsed);
  if (!afe_sim_plug (port, 1, AFE_SIM_DEFAULT_INPUT1, NULL, error) ||
      !afe_sim_plug (port, 2, AFE_SIM_DEFAULT_INPUT2, NULL, error))
    return NULL;
  return g_steal_pointer (&port);
}

gboolean
afe_port_is_sim (const AfePort *port)
{
  /* A test may have put some of its own calls in front. */
  return port->ops->free == sim_free;
}
