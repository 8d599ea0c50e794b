// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * For tests only: binds afe-source through a firmware graph, as an SoC's
 * receiver does, and shows its subdev node. The guest has no device tree, so
 * the graph is made of software nodes. It cannot be removed.
 */

#include <linux/module.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <media/media-device.h>
#include <media/v4l2-async.h>
#include <media/v4l2-device.h>

enum { SOURCE, SOURCE_PORT, SOURCE_END, RECEIVER, RECEIVER_PORT, RECEIVER_END, NUM_NODES };

static const struct software_node nodes[NUM_NODES];

static const struct property_entry source_end[] = {
	PROPERTY_ENTRY_REF("remote-endpoint", &nodes[RECEIVER_END]),
	PROPERTY_ENTRY_U32("bus-width", 24),
	{ }
};

static const struct property_entry receiver_end[] = {
	PROPERTY_ENTRY_REF("remote-endpoint", &nodes[SOURCE_END]),
	{ }
};

static const struct software_node nodes[NUM_NODES] = {
	[SOURCE] = { "afe-source" },
	[SOURCE_PORT] = { "port@0", &nodes[SOURCE] },
	[SOURCE_END] = { "endpoint@0", &nodes[SOURCE_PORT], source_end },
	[RECEIVER] = { "afe-test-receiver" },
	[RECEIVER_PORT] = { "port@0", &nodes[RECEIVER] },
	[RECEIVER_END] = { "endpoint@0", &nodes[RECEIVER_PORT], receiver_end },
};

static struct media_device media;
static struct v4l2_device v4l2 = { .name = "afe-test-receiver", .mdev = &media };
static struct v4l2_async_notifier notifier;

static int receiver_complete(struct v4l2_async_notifier *unused)
{
	struct v4l2_subdev *source = list_first_entry(&v4l2.subdevs, struct v4l2_subdev, list);
	struct v4l2_subdev_format format = { .which = V4L2_SUBDEV_FORMAT_ACTIVE };
	struct v4l2_mbus_config config = { };

	/* What receivers ask of a source before they stream. */
	if (v4l2_subdev_call(source, pad, get_mbus_config, 0, &config) ||
	    config.bus.parallel.bus_width != 24 ||
	    v4l2_subdev_call(source, pad, get_fmt, NULL, &format) ||
	    v4l2_subdev_call(source, video, s_stream, 1) ||
	    v4l2_subdev_call(source, video, s_stream, 0))
		return -EINVAL;
	return v4l2_device_register_subdev_nodes(&v4l2);
}

static const struct v4l2_async_notifier_operations receiver_ops = {
	.complete = receiver_complete,
};

static struct platform_device *receiver_add_device(unsigned int node)
{
	const struct platform_device_info info = {
		.name = nodes[node].name,
		.id = PLATFORM_DEVID_NONE,
		.fwnode = software_node_fwnode(&nodes[node]),
	};

	return platform_device_register_full(&info);
}

static int receiver_listen(void)
{
	struct fwnode_handle *endpoint = software_node_fwnode(&nodes[RECEIVER_END]);

	notifier.ops = &receiver_ops;
#ifdef v4l2_subdev_state_get_format /* Linux 6.12, as against 6.1. */
	v4l2_async_nf_init(&notifier, &v4l2);
	return PTR_ERR_OR_ZERO(v4l2_async_nf_add_fwnode_remote(&notifier, endpoint,
							       struct v4l2_async_connection)) ?:
	       v4l2_async_nf_register(&notifier);
#else
	v4l2_async_nf_init(&notifier);
	return PTR_ERR_OR_ZERO(v4l2_async_nf_add_fwnode_remote(&notifier, endpoint,
							       struct v4l2_async_subdev)) ?:
	       v4l2_async_nf_register(&v4l2, &notifier);
#endif
}

static int receiver_probe(struct platform_device *pdev)
{
	media.dev = &pdev->dev;
	strscpy(media.model, v4l2.name, sizeof(media.model));
	media_device_init(&media);
	return v4l2_device_register(&pdev->dev, &v4l2) ?: media_device_register(&media) ?:
	       receiver_listen();
}

static struct platform_driver receiver_driver = {
	.probe = receiver_probe,
	.driver.name = "afe-test-receiver",
	.driver.suppress_bind_attrs = true,
};

static int __init receiver_init(void)
{
	int node, ret = 0;

	for (node = 0; node < NUM_NODES && !ret; node++)
		ret = software_node_register(&nodes[node]);
	return ret ?: PTR_ERR_OR_ZERO(receiver_add_device(SOURCE)) ?:
	       PTR_ERR_OR_ZERO(receiver_add_device(RECEIVER)) ?:
	       platform_driver_register(&receiver_driver);
}
module_init(receiver_init);

MODULE_DESCRIPTION("Test receiver for the gst-afe source subdev");
MODULE_LICENSE("GPL");
