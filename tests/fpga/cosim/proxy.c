/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The protocol of QEMU's x-pci-proxy-dev, which is its own and may change. */

#include "proxy.h"

#include <errno.h>
#include <linux/pci_regs.h>
#include <signal.h>
#include <stdlib.h>
#include <string.h>
#include <sys/mman.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

enum {
  SYNC_MEMORY,
  REPLY,
  CONFIG_WRITE,
  CONFIG_READ,
  BAR_WRITE,
  BAR_READ,
  SET_IRQFD,
  RESET,
};

typedef struct {
  gint32 command;
  guint64 size;
  union {
    guint64 reply;
    struct {
      guint32 offset, value, size;
    } config;
    struct {
      guint64 address, value;
    } bar;
    guint8 bytes[256];
  };
} Message;

#define HEADER_SIZE offsetof (Message, bytes)

static gboolean
receive (int socket, void *data, gsize size)
{
  /* Descriptors that come along are not wanted, and with no room for them they are closed. */
  return size == 0 || recv (socket, data, size, MSG_WAITALL) == (gssize) size;
}

static void
serve (Proxy *proxy, int socket)
{
  guint32 config[PCI_CFG_SPACE_SIZE / 4] = {
    [PCI_VENDOR_ID / 4] = (guint32) proxy->device << 16 | proxy->vendor,
    [PCI_CLASS_REVISION / 4] = 0xffU << 24,
  };
  Message message;

  while (receive (socket, &message, HEADER_SIZE) && message.size <= sizeof message.bytes &&
         receive (socket, message.bytes, message.size)) {
    Message answer = { REPLY, sizeof answer.reply };

    switch (message.command) {
      case SYNC_MEMORY:
      case SET_IRQFD:
        continue;
      case CONFIG_WRITE:
        if (message.config.offset == PCI_COMMAND)
          config[PCI_COMMAND / 4] = message.config.value & 0xffff;
        if (message.config.offset == PCI_BASE_ADDRESS_0)
          config[PCI_BASE_ADDRESS_0 / 4] = message.config.value & ~(proxy->bar_size - 1);
        break;
      case CONFIG_READ:
        if (message.config.offset < sizeof config)
          answer.reply = config[message.config.offset / 4] >> message.config.offset % 4 * 8 &
                         ((G_GUINT64_CONSTANT (1) << message.config.size * 8) - 1);
        break;
      case BAR_WRITE:
      case BAR_READ:
        answer.reply = proxy->access (proxy->data, message.command == BAR_WRITE,
                                      message.bar.address % proxy->bar_size, message.bar.value);
        break;
      case RESET:
        break;
      default:
        g_error ("QEMU sent the unknown command %d; its proxy has changed.", message.command);
    }
    if (send (socket, &answer, HEADER_SIZE + answer.size, MSG_NOSIGNAL) < 0)
      break;
  }
}

static int
share_memory (Proxy *proxy, char **qemu)
{
  int fd = memfd_create ("guest", 0);

  for (char **word = qemu; word[0] && word[1]; word++) {
    if (g_str_equal (*word, "-m"))
      proxy->memory_size = g_ascii_strtoull (word[1], NULL, 10) << 20;
  }
  if (fd < 0 || ftruncate (fd, (off_t) proxy->memory_size) < 0)
    g_error ("Cannot make the guest's memory: %s", g_strerror (errno));
  proxy->memory = mmap (NULL, proxy->memory_size, PROT_READ | PROT_WRITE, MAP_SHARED, fd, 0);
  if (proxy->memory == MAP_FAILED)
    g_error ("Cannot map the guest's memory: %s", g_strerror (errno));
  return fd;
}

static void G_GNUC_NORETURN
become_qemu (const Proxy *proxy, char **qemu, int memory, int socket)
{
  g_autoptr (GStrvBuilder) words = g_strv_builder_new ();
  g_autofree char *backend =
      g_strdup_printf ("memory-backend-file,id=ram,size=%zu,mem-path=/proc/self/fd/%d,share=on",
                       proxy->memory_size, memory);
  g_autofree char *device = g_strdup_printf ("x-pci-proxy-dev,id=fpga,fd=%d", dup (socket));
  const char *added[] = {
    "-object", backend, "-machine", "pc,memory-backend=ram", "-device", device,
  };

  for (char **word = qemu; *word; word++)
    g_strv_builder_add (words, *word);
  for (guint i = 0; i < G_N_ELEMENTS (added); i++)
    g_strv_builder_add (words, added[i]);
  prctl (PR_SET_PDEATHSIG, SIGKILL);
  execvp (qemu[0], g_strv_builder_end (words));
  g_error ("Cannot run %s: %s", qemu[0], g_strerror (errno));
}

static volatile pid_t child;

/* QEMU must end first, or it complains of every access that finds no answer. */
static void
pass_on (int number)
{
  kill (child, number);
}

int
proxy_run (Proxy *proxy, char **qemu)
{
  int memory = share_memory (proxy, qemu), sockets[2], status = 0;

  if (socketpair (AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, sockets) < 0)
    g_error ("Cannot make a socket: %s", g_strerror (errno));
  child = fork ();
  if (child < 0)
    g_error ("Cannot start QEMU: %s", g_strerror (errno));
  if (child == 0)
    become_qemu (proxy, qemu, memory, sockets[1]);
  signal (SIGTERM, pass_on);
  close (sockets[1]);
  serve (proxy, sockets[0]);
  close (sockets[0]);
  waitpid (child, &status, 0);
  return WIFEXITED (status) ? WEXITSTATUS (status) : EXIT_FAILURE;
}
