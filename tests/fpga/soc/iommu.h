/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * An IOMMU in software. It makes scattered pages contiguous, as the guest has
 * no CMA, and it lets the host see every write that misses a buffer.
 */

#ifndef SOC_IOMMU_H
#define SOC_IOMMU_H

#include <linux/dma-map-ops.h>

extern const struct dma_map_ops soc_iommu_ops;

/* Returns the physical address of its table, or 0. */
phys_addr_t soc_iommu_init(void);

#endif
