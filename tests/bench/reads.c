/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The memory is kept inaccessible. Each access faults, and is let through for one instruction. */

#include "reads.h"

#include <signal.h>
#include <sys/mman.h>
#include <ucontext.h>

#define MAX_MAPPINGS 64
#define PAGE_BYTES 4096
#define TRAP_FLAG 0x100

typedef struct {
  guint8 *data;
  gsize size;
  guint16 *turns; /* For each byte, the turn in which it was last touched. */
} Mapping;

static Mapping mappings[MAX_MAPPINGS];
static guint16 turn = 1;
static volatile guint64 n_bytes;
static gboolean counting;

static void
protect (Mapping *mapping)
{
  if (!mapping->data)
    return;
  g_free (mapping->turns);
  mapping->turns = counting ? g_new0 (guint16, mapping->size) : NULL;
  mprotect (mapping->data, mapping->size, counting ? PROT_NONE : PROT_READ | PROT_WRITE);
}

static Mapping *
find (const guint8 *data)
{
  for (Mapping *mapping = mappings; mapping < mappings + MAX_MAPPINGS; mapping++) {
    if (data ? data >= mapping->data && data < mapping->data + mapping->size : !mapping->data)
      return mapping;
  }
  g_error ("%p is not frame memory", data);
}

void
reads_add_mapping (guint8 *data, gsize size)
{
  Mapping *mapping = find (NULL);

  *mapping = (Mapping){ data, size };
  protect (mapping);
}

void
reads_remove_mapping (const guint8 *data)
{
  Mapping *mapping = find (data);

  g_free (mapping->turns);
  *mapping = (Mapping){ 0 };
}

static void
set_counting (gboolean on)
{
  counting = on;
  for (guint i = 0; i < MAX_MAPPINGS; i++)
    protect (&mappings[i]);
}

#ifdef __x86_64__

/* One instruction has at most two operands in memory, and each may lie across two pages. */
static guint8 *open_pages[4];
static guint n_open_pages;
static gsize vector_bytes;

static void
on_fault (int number, siginfo_t *info, void *context)
{
  Mapping *mapping = find (info->si_addr);
  gsize start = (guint8 *) info->si_addr - mapping->data;

  for (gsize at = start; at < MIN (start + vector_bytes, mapping->size); at++) {
    n_bytes += mapping->turns[at] != turn;
    mapping->turns[at] = turn;
  }
  open_pages[n_open_pages] = mapping->data + start / PAGE_BYTES * PAGE_BYTES;
  mprotect (open_pages[n_open_pages++], PAGE_BYTES, PROT_READ | PROT_WRITE);
  ((ucontext_t *) context)->uc_mcontext.gregs[REG_EFL] |= TRAP_FLAG;
}

static void
on_step (int number, siginfo_t *info, void *context)
{
  while (n_open_pages)
    mprotect (open_pages[--n_open_pages], PAGE_BYTES, PROT_NONE);
  ((ucontext_t *) context)->uc_mcontext.gregs[REG_EFL] &= ~TRAP_FLAG;
}

gboolean
reads_start (void)
{
  vector_bytes = __builtin_cpu_supports ("avx2") ? 32 : 16;
  sigaction (SIGSEGV, &(struct sigaction){ .sa_sigaction = on_fault, .sa_flags = SA_SIGINFO },
             NULL);
  sigaction (SIGTRAP, &(struct sigaction){ .sa_sigaction = on_step, .sa_flags = SA_SIGINFO }, NULL);
  set_counting (TRUE);
  return TRUE;
}

#else

gboolean
reads_start (void)
{
  return FALSE;
}

#endif

void
reads_stop (void)
{
  set_counting (FALSE);
  signal (SIGSEGV, SIG_DFL);
  signal (SIGTRAP, SIG_DFL);
}

guint64
reads_take (void)
{
  guint64 count = n_bytes;

  n_bytes = 0;
  turn++;
  return count;
}
