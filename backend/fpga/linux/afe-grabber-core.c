// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * V4L2 driver for the gst-afe reference grabber: probing and the interrupt.
 *
 * The grabber counts the sync of an analog front end, and stores a window of
 * its samples. The front end itself is driven from user space.
 */

#include <linux/clk.h>
#include <linux/dma-mapping.h>
#include <linux/interrupt.h>
#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/slab.h>

#include "afe-grabber.h"

static irqreturn_t afe_interrupt(int irq, void *data)
{
	struct afe_grabber *afe = data;
	u32 pending = afe_read(afe, AFE_REG_IRQ_STATUS) & afe_read(afe, AFE_REG_IRQ_ENABLE);
	struct afe_counts counts;

	/* The event goes first, so that it explains a frame that the change has damaged. */
	if (pending & AFE_IRQ_SYNC)
		afe_sync_read(afe, &counts);
	if (pending & AFE_IRQ_DONE)
		afe_queue_complete(afe);
	return IRQ_RETVAL(pending);
}

static int afe_reset(struct afe_grabber *afe)
{
	afe_write(afe, AFE_REG_IRQ_ENABLE, 0);
	afe_write(afe, AFE_REG_EDID_ENABLE, 0);
	return afe_queue_halt(afe);
}

static int afe_identify(struct afe_grabber *afe, struct clk *clk)
{
	u32 id = afe_read(afe, AFE_REG_ID);
	u32 caps;

	if (id != AFE_ID_VALUE)
		return dev_err_probe(afe->dev, -ENODEV,
				     "ID is %#x, not %#x: check the bitstream and the address\n",
				     id, AFE_ID_VALUE);

	caps = afe_read(afe, AFE_REG_CAPS);
	afe->word_bytes = FIELD_GET(AFE_CAPS_WORD_BYTES, caps);
	afe->queue_depth = FIELD_GET(AFE_CAPS_QUEUE_DEPTH, caps);
	afe->ddc_ports = FIELD_GET(AFE_CAPS_DDC_PORTS, caps);

	/* A PLL seldom gives exactly the rate that the gateware was built for. */
	afe->clock_hz = clk_get_rate(clk) ?: afe_read(afe, AFE_REG_CLOCK_HZ);
	if (!afe->clock_hz)
		return dev_err_probe(afe->dev, -EINVAL, "the bus clock has no rate\n");
	return 0;
}

static void afe_release(struct v4l2_device *v4l2_dev)
{
	struct afe_grabber *afe = container_of(v4l2_dev, struct afe_grabber, v4l2_dev);

	mutex_destroy(&afe->lock);
	kfree(afe);
}

static void afe_put(void *data)
{
	struct afe_grabber *afe = data;

	v4l2_device_unregister(&afe->v4l2_dev);
	v4l2_device_put(&afe->v4l2_dev);
}

/* Open files can outlive the binding, so this memory is counted and not managed. */
static struct afe_grabber *afe_create(struct device *dev)
{
	struct afe_grabber *afe = kzalloc(sizeof(*afe), GFP_KERNEL);
	int ret;

	if (!afe)
		return ERR_PTR(-ENOMEM);
	ret = v4l2_device_register(dev, &afe->v4l2_dev);
	if (ret) {
		kfree(afe);
		return ERR_PTR(ret);
	}
	afe->v4l2_dev.release = afe_release;
	afe->dev = dev;
	mutex_init(&afe->lock);
	spin_lock_init(&afe->irq_lock);

	ret = devm_add_action_or_reset(dev, afe_put, afe);
	return ret ? ERR_PTR(ret) : afe;
}

static void afe_unregister(void *data)
{
	struct afe_grabber *afe = data;

	vb2_video_unregister_device(&afe->vdev);

	/* Waits for an ioctl in progress. The later ones get -ENODEV. */
	mutex_lock(&afe->lock);
	afe_reset(afe);
	mutex_unlock(&afe->lock);
}

static int afe_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct afe_grabber *afe;
	struct clk *clk;
	int irq, ret;

	afe = afe_create(dev);
	if (IS_ERR(afe))
		return PTR_ERR(afe);
	platform_set_drvdata(pdev, afe);

	afe->regs = devm_platform_ioremap_resource(pdev, 0);
	if (IS_ERR(afe->regs))
		return PTR_ERR(afe->regs);

	clk = devm_clk_get_optional_enabled(dev, NULL);
	if (IS_ERR(clk))
		return dev_err_probe(dev, PTR_ERR(clk), "cannot get the bus clock\n");

	irq = platform_get_irq(pdev, 0);
	if (irq < 0)
		return irq;

	ret = dma_set_mask_and_coherent(dev, DMA_BIT_MASK(32));
	if (ret)
		return dev_err_probe(dev, ret, "no memory within 32-bit addresses\n");
	dma_set_max_seg_size(dev, UINT_MAX);

	ret = afe_identify(afe, clk);
	if (ret)
		return ret;

	ret = afe_reset(afe);
	if (ret)
		return ret;

	ret = devm_request_irq(dev, irq, afe_interrupt, IRQF_SHARED, dev_name(dev), afe);
	if (ret)
		return dev_err_probe(dev, ret, "cannot get the interrupt\n");

	ret = afe_video_register(afe);
	if (ret)
		return dev_err_probe(dev, ret, "cannot register the video node\n");

	afe_write(afe, AFE_REG_IRQ_ENABLE, AFE_IRQ_DONE | AFE_IRQ_SYNC);
	return devm_add_action_or_reset(dev, afe_unregister, afe);
}

/* The gateware would go on writing into the memory of the next kernel. */
static void afe_shutdown(struct platform_device *pdev)
{
	afe_unregister(platform_get_drvdata(pdev));
}

static const struct of_device_id afe_of_match[] = {
	{ .compatible = "gst-afe,grabber" },
	{ }
};
MODULE_DEVICE_TABLE(of, afe_of_match);

static struct platform_driver afe_driver = {
	.probe = afe_probe,
	.shutdown = afe_shutdown,
	.driver = {
		.name = "afe-grabber",
		.of_match_table = afe_of_match,
	},
};
module_platform_driver(afe_driver);

MODULE_ALIAS("platform:afe-grabber");
MODULE_DESCRIPTION("FPGA grabber for analog video front ends");
MODULE_LICENSE("GPL");
