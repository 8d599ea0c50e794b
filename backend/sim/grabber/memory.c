/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/grabber/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

/* Populated at once, as a driver's buffers are. */
int
afe_sim_map_descriptor (int fd, gint64 offset, gsize length, guint8 **data)
{
  void *mapping =
      mmap (NULL, length, PROT_READ | PROT_WRITE, MAP_SHARED | MAP_POPULATE, fd, offset);

  if (mapping == MAP_FAILED)
    return -errno;
  *data = mapping;
  return 0;
}

/* Takes over @fd. */
static int
adopt (AfeSimMemory *memory, int fd, gsize length)
{
  AfeSimMemory adopted = { fd, NULL, length };
  int result = afe_sim_map_descriptor (fd, 0, length, &adopted.data);

  if (result < 0) {
    close (fd);
    return result;
  }
  afe_sim_memory_clear (memory);
  *memory = adopted;
  return 0;
}

int
afe_sim_memory_allocate (AfeSimMemory *memory, gsize length)
{
  gsize page = sysconf (_SC_PAGESIZE);
  int fd = memfd_create ("afe-sim", MFD_CLOEXEC | MFD_ALLOW_SEALING);

  length = (length + page - 1) / page * page;
  if (fd < 0)
    return -ENOMEM;
  if (ftruncate (fd, length) < 0 || fcntl (fd, F_ADD_SEALS, F_SEAL_SHRINK | F_SEAL_GROW) < 0) {
    close (fd);
    return -ENOMEM;
  }
  return adopt (memory, fd, length);
}

int
afe_sim_memory_import (AfeSimMemory *memory, int fd, gsize min_length)
{
  struct stat wanted, held;
  int copy;

  if (fstat (fd, &wanted) < 0 || wanted.st_size < (off_t) min_length)
    return -EINVAL;
  if (memory->fd >= 0 && fstat (memory->fd, &held) == 0 && held.st_dev == wanted.st_dev &&
      held.st_ino == wanted.st_ino && memory->length >= min_length)
    return 0;
  copy = fcntl (fd, F_DUPFD_CLOEXEC, 0);
  if (copy < 0)
    return -errno;
  return adopt (memory, copy, wanted.st_size) < 0 ? -EINVAL : 0;
}

/* A lock on a second open of the file ends with that open's last descriptor or mapping, whoever
 * closes it. Without /proc there is only dup(), and the use goes unseen. */
int
afe_sim_memory_export (const AfeSimMemory *memory, gboolean close_on_exec)
{
  char path[32];
  int fd;

  g_snprintf (path, sizeof path, "/proc/self/fd/%d", memory->fd);
  fd = open (path, O_RDWR | (close_on_exec ? O_CLOEXEC : 0));
  if (fd >= 0)
    flock (fd, LOCK_SH);
  else
    fd = fcntl (memory->fd, close_on_exec ? F_DUPFD_CLOEXEC : F_DUPFD, 0);
  return fd < 0 ? -errno : fd;
}

gboolean
afe_sim_memory_in_use (const AfeSimMemory *memory)
{
  if (flock (memory->fd, LOCK_EX | LOCK_NB) < 0)
    return errno == EWOULDBLOCK;
  flock (memory->fd, LOCK_UN);
  return FALSE;
}

void
afe_sim_memory_clear (AfeSimMemory *memory)
{
  if (memory->fd < 0)
    return;
  munmap (memory->data, memory->length);
  close (memory->fd);
  *memory = AFE_SIM_MEMORY_NONE;
}
