// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * For tests only: plays the SoC around the simulated grabber, so that its
 * driver finds an ordinary platform device with registers, an interrupt and
 * DMA. It also gives the simulation the guest's time, and has the I2C buses.
 * It cannot be removed.
 */

#include <linux/delay.h>
#include <linux/hrtimer.h>
#include <linux/i2c.h>
#include <linux/interrupt.h>
#include <linux/irq.h>
#include <linux/module.h>
#include <linux/pci.h>
#include <linux/platform_device.h>

#include "iommu.h"
#include "mailbox.h"

#define SOC_TICK_NS	(250 * NSEC_PER_USEC)

static void __iomem *bar;
static struct hrtimer timer;
static struct soc_request *tick;
static struct i2c_adapter adapters[SOC_I2C_BUSES];
static int irq;

static bool hold_interrupt;
module_param(hold_interrupt, bool, 0644);
MODULE_PARM_DESC(hold_interrupt, "Keep the grabber's interrupt from the CPU");

static int soc_call(struct soc_request *request, enum soc_command command)
{
	request->command = command;
	request->time_ns = ktime_get_ns();
	writeq(virt_to_phys(request), bar + SOC_DOORBELL);
	return request->result;
}

/* QEMU's proxy can raise an interrupt only under KVM, so the line is polled. */
static enum hrtimer_restart soc_tick(struct hrtimer *unused)
{
	if (soc_call(tick, SOC_TICK) && !READ_ONCE(hold_interrupt))
		generic_handle_irq(irq);
	hrtimer_forward_now(&timer, SOC_TICK_NS);
	return HRTIMER_RESTART;
}

static int soc_set_text(const char *text, const struct kernel_param *param)
{
	struct soc_request *request;
	int ret = -E2BIG;

	if (!bar)
		return -ENODEV;
	request = kzalloc(sizeof(*request), GFP_KERNEL);
	if (!request)
		return -ENOMEM;
	if (strscpy(request->text, text, sizeof(request->text)) >= 0)
		ret = soc_call(request, (uintptr_t)param->arg);
	if (ret == -EINVAL)
		pr_notice("%s: %s\n", param->name, request->text);
	kfree(request);
	return ret;
}

static const struct kernel_param_ops soc_text_ops = { .set = soc_set_text };
module_param_cb(source, &soc_text_ops, (void *)SOC_PLUG, 0200);
MODULE_PARM_DESC(source, "What is plugged into input 1: none, or the keys of sim-input1");
module_param_cb(board, &soc_text_ops, (void *)SOC_CONFIGURE, 0200);
MODULE_PARM_DESC(board, "Changes to the virtual board: the keys of sim-board");

static int soc_smbus_xfer(struct i2c_adapter *adapter, u16 address, unsigned short flags,
			  char direction, u8 reg, int size, union i2c_smbus_data *data)
{
	bool read = direction == I2C_SMBUS_READ;
	struct soc_request *request;
	int ret;

	if (size != I2C_SMBUS_BYTE_DATA)
		return -EOPNOTSUPP;
	request = kzalloc(sizeof(*request), GFP_KERNEL);
	if (!request)
		return -ENOMEM;
	request->bus = adapter - adapters;
	request->address = address;
	request->reg = reg;
	request->value = data->byte;

	usleep_range(SOC_I2C_TRANSFER_US, SOC_I2C_TRANSFER_US + 10);
	ret = soc_call(request, read ? SOC_I2C_READ : SOC_I2C_WRITE);
	kfree(request);
	if (ret >= 0 && read)
		data->byte = ret;
	return min(ret, 0);
}

static u32 soc_i2c_functionality(struct i2c_adapter *adapter)
{
	return I2C_FUNC_SMBUS_BYTE_DATA;
}

static const struct i2c_algorithm soc_i2c_algorithm = {
	.smbus_xfer = soc_smbus_xfer,
	.functionality = soc_i2c_functionality,
};

static int soc_add_i2c(struct device *parent)
{
	static const char *const names[SOC_I2C_BUSES] = { "Front end", "DDC 1", "DDC 2" };
	int bus, ret = 0;

	for (bus = 0; bus < SOC_I2C_BUSES && !ret; bus++) {
		adapters[bus].owner = THIS_MODULE;
		adapters[bus].algo = &soc_i2c_algorithm;
		adapters[bus].dev.parent = parent;
		adapters[bus].nr = bus;
		strscpy(adapters[bus].name, names[bus], sizeof(adapters[bus].name));
		ret = i2c_add_numbered_adapter(&adapters[bus]);
	}
	return ret;
}

static int soc_add_grabber(struct pci_dev *pci)
{
	struct resource resources[] = {
		DEFINE_RES_MEM(pci_resource_start(pci, 0), SOC_DOORBELL),
		DEFINE_RES_IRQ(irq),
	};
	struct platform_device *grabber = platform_device_alloc("afe-grabber", PLATFORM_DEVID_NONE);
	int ret;

	if (!grabber)
		return -ENOMEM;
	grabber->dev.parent = &pci->dev;
	set_dma_ops(&grabber->dev, &soc_iommu_ops);
	resources[0].parent = &pci->resource[0];
	ret = platform_device_add_resources(grabber, resources, ARRAY_SIZE(resources)) ?:
	      platform_device_add(grabber);
	if (ret)
		platform_device_put(grabber);
	return ret;
}

static int __init soc_init(void)
{
	struct pci_dev *pci = pci_get_device(SOC_PCI_VENDOR, SOC_PCI_DEVICE, NULL);
	int ret;

	if (!pci || pci_enable_device(pci))
		return -ENODEV;
	tick = kzalloc(sizeof(*tick), GFP_KERNEL);
	if (!tick)
		return -ENOMEM;
	tick->table = soc_iommu_init();
	bar = pci_iomap(pci, 0, 0);
	irq = irq_alloc_descs(-1, NR_IRQS_LEGACY, 1, 0);
	if (!tick->table || !bar || irq < 0)
		return -ENOMEM;
	irq_set_chip_and_handler(irq, &dummy_irq_chip, handle_level_irq);
	irq_clear_status_flags(irq, IRQ_NOREQUEST);

	soc_call(tick, SOC_START);
	ret = soc_add_i2c(&pci->dev) ?: soc_add_grabber(pci);
	if (ret)
		return ret;

	hrtimer_init(&timer, CLOCK_MONOTONIC, HRTIMER_MODE_REL_HARD);
	timer.function = soc_tick;
	hrtimer_start(&timer, SOC_TICK_NS, HRTIMER_MODE_REL_HARD);
	return 0;
}
module_init(soc_init);

MODULE_DESCRIPTION("Test SoC around the simulated gst-afe grabber");
MODULE_LICENSE("GPL");
