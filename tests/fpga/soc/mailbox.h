/* SPDX-License-Identifier: LGPL-2.1-or-later */
/*
 * What the test SoC in the guest and the simulation on the host agree on.
 *
 * The host shows one PCI device. The first page of its BAR holds the grabber's
 * registers. Writing the physical address of a request to the doorbell has it
 * carried out, and guest time stands still until that is done.
 */

#ifndef SOC_MAILBOX_H
#define SOC_MAILBOX_H

#include <linux/types.h>

#define SOC_PCI_VENDOR		0x1234
#define SOC_PCI_DEVICE		0x0afe
#define SOC_BAR_SIZE		0x2000
#define SOC_DOORBELL		0x1000

/* The IOMMU's table has the number of a physical page, or 0, for each page of bus addresses. */
#define SOC_PAGE_SHIFT		12
#define SOC_BUS_BASE		0x80000000U
#define SOC_BUS_PAGES		0x80000

/* The chip's bus, and the DDC pins of two connectors. */
#define SOC_I2C_BUSES		3
#define SOC_I2C_TRANSFER_US	400

/* Each first lets the simulation catch up with the guest's clock. */
enum soc_command {
	SOC_START,	/* Takes table. */
	SOC_TICK,	/* Returns the level of the interrupt. */
	SOC_I2C_READ,	/* Returns the byte, or -errno. */
	SOC_I2C_WRITE,
	SOC_PLUG,	/* These two take text, and replace it with the reason if they fail. */
	SOC_CONFIGURE,
};

struct soc_request {
	__u64 time_ns;
	__u64 table;
	__u32 command;
	__s32 result;
	__u8 bus, address, reg, value;
	char text[1024];
};

#endif
