/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Counts allocations, by standing in for malloc() and its kin. */

#include "heap.h"

#include <errno.h>
#include <malloc.h>
#include <stdlib.h>

void *__libc_malloc (size_t size);
void *__libc_calloc (size_t nmemb, size_t size);
void *__libc_realloc (void *ptr, size_t size);
void *__libc_memalign (size_t alignment, size_t size);

static _Thread_local guint64 allocations;

void *
malloc (size_t size)
{
  allocations++;
  return __libc_malloc (size);
}

void *
calloc (size_t nmemb, size_t size)
{
  allocations++;
  return __libc_calloc (nmemb, size);
}

void *
realloc (void *ptr, size_t size)
{
  allocations++;
  return __libc_realloc (ptr, size);
}

int
posix_memalign (void **memptr, size_t alignment, size_t size)
{
  allocations++;
  *memptr = __libc_memalign (alignment, size);
  return *memptr ? 0 : ENOMEM;
}

guint64
heap_count_allocations (void)
{
  return allocations;
}

gsize
heap_bytes_in_use (void)
{
  struct mallinfo2 info = mallinfo2 ();

  return info.uordblks + info.hblkhd;
}
