/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The guest's memory as the grabber sees it: through the test SoC's IOMMU. */

#pragma once

#include <stdbool.h>
#include <string.h>

#include "../soc/mailbox.h"
#include "proxy.h"

typedef struct {
  const Proxy *guest;
  const guint32 *table;
  guint64 stray_writes;
  guint32 first_stray_address;
} Memory;

static inline bool
memory_store (void *data, uint32_t address, const void *bytes, size_t size)
{
  Memory *memory = data;
  guint32 slot = (address - SOC_BUS_BASE) >> SOC_PAGE_SHIFT;
  gsize page = memory->table && slot < SOC_BUS_PAGES ? memory->table[slot] : 0;
  gsize physical = page << SOC_PAGE_SHIFT | address % (1U << SOC_PAGE_SHIFT);

  if (page == 0 || physical + size > memory->guest->memory_size) {
    if (memory->stray_writes++ == 0)
      memory->first_stray_address = address;
    return false;
  }
  memcpy (memory->guest->memory + physical, bytes, size);
  return true;
}
