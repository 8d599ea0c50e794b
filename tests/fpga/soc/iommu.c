// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * The DMA operations that videobuf2-dma-contig uses, on the table that the
 * host reads.
 */

#include <linux/bitmap.h>
#include <linux/io.h>
#include <linux/mm.h>
#include <linux/scatterlist.h>
#include <linux/slab.h>
#include <linux/vmalloc.h>

#include "iommu.h"
#include "mailbox.h"

static u32 *table;
static DECLARE_BITMAP(taken, SOC_BUS_PAGES);
static unsigned long cursor;
static DEFINE_SPINLOCK(table_lock);

/*
 * An unmapped page follows each range, and addresses are used again as late as
 * possible, so that an overrun and a write after unmapping both miss.
 */
static int iommu_map_pages(struct sg_table *sgt, dma_addr_t *address)
{
	unsigned long count = 0, first, slot;
	struct sg_page_iter iter;

	for_each_sgtable_page(sgt, &iter, 0)
		count++;

	spin_lock(&table_lock);
	first = bitmap_find_next_zero_area(taken, SOC_BUS_PAGES, cursor, count + 1, 0);
	if (first >= SOC_BUS_PAGES)
		first = bitmap_find_next_zero_area(taken, SOC_BUS_PAGES, 0, count + 1, 0);
	if (first < SOC_BUS_PAGES) {
		bitmap_set(taken, first, count + 1);
		cursor = first + count + 1;
	}
	spin_unlock(&table_lock);
	if (first >= SOC_BUS_PAGES)
		return -ENOMEM;

	slot = first;
	for_each_sgtable_page(sgt, &iter, 0)
		table[slot++] = page_to_pfn(sg_page_iter_page(&iter));
	*address = SOC_BUS_BASE + (first << SOC_PAGE_SHIFT) + sgt->sgl->offset;
	return 0;
}

static void iommu_unmap_pages(dma_addr_t address)
{
	unsigned long slot = (address - SOC_BUS_BASE) >> SOC_PAGE_SHIFT;

	spin_lock(&table_lock);
	for (; table[slot]; slot++) {
		table[slot] = 0;
		__clear_bit(slot, taken);
	}
	__clear_bit(slot, taken);
	spin_unlock(&table_lock);
}

/* All of the list becomes one segment. */
static int iommu_map_sg(struct device *dev, struct scatterlist *list, int count,
			enum dma_data_direction direction, unsigned long attrs)
{
	struct sg_table sgt = { .sgl = list, .orig_nents = count };
	unsigned int length = 0;
	struct scatterlist *sg;
	int i;

	for_each_sg(list, sg, count, i) {
		length += sg->length;
		sg_dma_len(sg) = 0;
	}
	sg_dma_len(list) = length;
	return iommu_map_pages(&sgt, &sg_dma_address(list)) ?: 1;
}

static void iommu_unmap_sg(struct device *dev, struct scatterlist *list, int count,
			   enum dma_data_direction direction, unsigned long attrs)
{
	iommu_unmap_pages(sg_dma_address(list));
}

static int iommu_get_sgtable(struct device *dev, struct sg_table *sgt, void *memory,
			     dma_addr_t address, size_t size, unsigned long attrs)
{
	struct scatterlist *sg;
	int i, ret;

	ret = sg_alloc_table(sgt, PFN_UP(size), GFP_KERNEL);
	if (ret)
		return ret;
	for_each_sgtable_sg(sgt, sg, i)
		sg_set_page(sg, vmalloc_to_page(memory + i * PAGE_SIZE), PAGE_SIZE, 0);
	return 0;
}

static void *iommu_alloc(struct device *dev, size_t size, dma_addr_t *address, gfp_t gfp,
			 unsigned long attrs)
{
	void *memory = vmalloc_user(size);
	struct sg_table sgt;
	int ret = -ENOMEM;

	if (memory && !iommu_get_sgtable(dev, &sgt, memory, 0, size, 0)) {
		ret = iommu_map_pages(&sgt, address);
		sg_free_table(&sgt);
	}
	if (!ret)
		return memory;
	vfree(memory);
	return NULL;
}

static void iommu_free(struct device *dev, size_t size, void *memory, dma_addr_t address,
		       unsigned long attrs)
{
	iommu_unmap_pages(address);
	vfree(memory);
}

static int iommu_mmap(struct device *dev, struct vm_area_struct *vma, void *memory,
		      dma_addr_t address, size_t size, unsigned long attrs)
{
	return remap_vmalloc_range(vma, memory, vma->vm_pgoff);
}

#ifdef sgt_handle /* From Linux 6.12 on, such buffers are single blocks of pages. */
static void iommu_release_pages(struct dma_sgt_handle *handle, size_t size)
{
	unsigned long i;

	for (i = 0; handle->pages && i < PFN_UP(size) && handle->pages[i]; i++)
		__free_page(handle->pages[i]);
	kvfree(handle->pages);
	sg_free_table(&handle->sgt);
	kfree(handle);
}

static struct sg_table *iommu_alloc_noncontiguous(struct device *dev, size_t size,
						  enum dma_data_direction direction, gfp_t gfp,
						  unsigned long attrs)
{
	struct dma_sgt_handle *handle = kzalloc(sizeof(*handle), gfp);
	unsigned long count = PFN_UP(size), i;
	struct sg_table *sgt;

	if (!handle)
		return NULL;
	sgt = &handle->sgt;
	handle->pages = kvcalloc(count, sizeof(*handle->pages), gfp);
	for (i = 0; handle->pages && i < count; i++) {
		handle->pages[i] = alloc_page(gfp | __GFP_ZERO);
		if (!handle->pages[i])
			break;
	}
	if (i == count && !sg_alloc_table_from_pages(sgt, handle->pages, count, 0, size, gfp) &&
	    iommu_map_sg(dev, sgt->sgl, sgt->orig_nents, direction, attrs) > 0)
		return sgt;
	iommu_release_pages(handle, size);
	return NULL;
}

static void iommu_free_noncontiguous(struct device *dev, size_t size, struct sg_table *sgt,
				     enum dma_data_direction direction)
{
	iommu_unmap_pages(sg_dma_address(sgt->sgl));
	iommu_release_pages(sgt_handle(sgt), size);
}
#endif

const struct dma_map_ops soc_iommu_ops = {
	.alloc = iommu_alloc,
	.free = iommu_free,
	.mmap = iommu_mmap,
	.get_sgtable = iommu_get_sgtable,
	.map_sg = iommu_map_sg,
	.unmap_sg = iommu_unmap_sg,
#ifdef sgt_handle
	.alloc_noncontiguous = iommu_alloc_noncontiguous,
	.free_noncontiguous = iommu_free_noncontiguous,
#endif
};

phys_addr_t soc_iommu_init(void)
{
	table = kcalloc(SOC_BUS_PAGES, sizeof(*table), GFP_KERNEL);
	return table ? virt_to_phys(table) : 0;
}
