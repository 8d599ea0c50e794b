// SPDX-License-Identifier: LGPL-2.1-or-later
/*
 * A source subdev that stands for an analog front end driven from user space.
 *
 * The receivers of most SoCs stream only once a subdev is bound to their input.
 * This one has a single pad, whose format is whatever user space says that the
 * chip puts out. It is no I2C client, so i2c-dev can still reach the chip.
 */

#include <linux/mod_devicetable.h>
#include <linux/module.h>
#include <linux/mutex.h>
#include <linux/platform_device.h>
#include <linux/property.h>
#include <media/v4l2-async.h>
#include <media/v4l2-common.h>
#include <media/v4l2-fwnode.h>
#include <media/v4l2-subdev.h>

#define AFE_SOURCE_MAX_SIZE	16384

#ifdef v4l2_subdev_state_get_format /* From Linux 6.8 on. */
#define afe_source_try_format(sd, state) v4l2_subdev_state_get_format(state, 0)
#else
#define afe_source_try_format(sd, state) v4l2_subdev_get_try_format(sd, state, 0)
#endif

struct afe_source {
	struct v4l2_subdev sd;
	struct media_pad pad;
	struct v4l2_fwnode_endpoint endpoint;
	const u32 *codes;
	unsigned int num_codes;

	/*
	 * Not the core's active state: some receivers pass a scratch state
	 * along with V4L2_SUBDEV_FORMAT_ACTIVE.
	 */
	struct v4l2_mbus_framefmt format;
	struct mutex lock; /* Protects format. */
};

/*
 * The wiring decides the order of the components, so every order is offered.
 * A receiver without pads of its own takes the first code that it knows.
 */
static const u32 afe_source_codes[] = {
	MEDIA_BUS_FMT_RGB888_1X24,
	MEDIA_BUS_FMT_RBG888_1X24,
	MEDIA_BUS_FMT_BGR888_1X24,
	MEDIA_BUS_FMT_GBR888_1X24,
	MEDIA_BUS_FMT_RGB888_1X32_PADHI,
	MEDIA_BUS_FMT_ARGB8888_1X32,
	MEDIA_BUS_FMT_YUV8_1X24,
	MEDIA_BUS_FMT_VUY8_1X24,
#define AFE_SOURCE_NUM_WIDE_CODES 8
	MEDIA_BUS_FMT_UYVY8_1X16,
	MEDIA_BUS_FMT_YUYV8_1X16,
	MEDIA_BUS_FMT_VYUY8_1X16,
	MEDIA_BUS_FMT_YVYU8_1X16,
	MEDIA_BUS_FMT_UYVY8_2X8,
	MEDIA_BUS_FMT_YUYV8_2X8,
	MEDIA_BUS_FMT_VYUY8_2X8,
	MEDIA_BUS_FMT_YVYU8_2X8,
};

static struct afe_source *to_afe_source(struct v4l2_subdev *sd)
{
	return container_of(sd, struct afe_source, sd);
}

static void afe_source_adjust(const struct afe_source *source,
			      struct v4l2_mbus_framefmt *format)
{
	u32 code = source->codes[0];
	unsigned int i;

	for (i = 0; i < source->num_codes; i++)
		if (source->codes[i] == format->code)
			code = format->code;
	format->code = code;
	format->width = clamp_t(u32, format->width, 1, AFE_SOURCE_MAX_SIZE);
	format->height = clamp_t(u32, format->height, 1, AFE_SOURCE_MAX_SIZE);

	if (format->field == V4L2_FIELD_ANY || format->field > V4L2_FIELD_INTERLACED_BT)
		format->field = V4L2_FIELD_NONE;
	if (!v4l2_is_colorspace_valid(format->colorspace))
		format->colorspace = V4L2_COLORSPACE_SRGB;
	if (!v4l2_is_ycbcr_enc_valid(format->ycbcr_enc))
		format->ycbcr_enc = V4L2_YCBCR_ENC_DEFAULT;
	if (!v4l2_is_quant_valid(format->quantization))
		format->quantization = V4L2_QUANTIZATION_DEFAULT;
	if (!v4l2_is_xfer_func_valid(format->xfer_func))
		format->xfer_func = V4L2_XFER_FUNC_DEFAULT;
	format->flags = 0;
}

static void afe_source_init_format(const struct afe_source *source,
				   struct v4l2_mbus_framefmt *format)
{
	*format = (struct v4l2_mbus_framefmt){ .width = 640, .height = 480 };
	afe_source_adjust(source, format);
}

static struct v4l2_mbus_framefmt *afe_source_format(struct v4l2_subdev *sd,
						    struct v4l2_subdev_state *state, u32 which)
{
	if (which == V4L2_SUBDEV_FORMAT_TRY)
		return afe_source_try_format(sd, state);
	return &to_afe_source(sd)->format;
}

static int afe_source_enum_mbus_code(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
				     struct v4l2_subdev_mbus_code_enum *code)
{
	struct afe_source *source = to_afe_source(sd);

	if (code->index >= source->num_codes)
		return -EINVAL;
	code->code = source->codes[code->index];
	return 0;
}

static int afe_source_get_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
			      struct v4l2_subdev_format *format)
{
	struct afe_source *source = to_afe_source(sd);

	mutex_lock(&source->lock);
	format->format = *afe_source_format(sd, state, format->which);
	mutex_unlock(&source->lock);
	return 0;
}

static int afe_source_set_fmt(struct v4l2_subdev *sd, struct v4l2_subdev_state *state,
			      struct v4l2_subdev_format *format)
{
	struct afe_source *source = to_afe_source(sd);

	afe_source_adjust(source, &format->format);
	mutex_lock(&source->lock);
	*afe_source_format(sd, state, format->which) = format->format;
	mutex_unlock(&source->lock);
	return 0;
}

static int afe_source_get_mbus_config(struct v4l2_subdev *sd, unsigned int pad,
				      struct v4l2_mbus_config *config)
{
	struct afe_source *source = to_afe_source(sd);

	config->type = V4L2_MBUS_PARALLEL;
	config->bus.parallel = source->endpoint.bus.parallel;
	return 0;
}

/* The chip runs all the time, but some receivers insist on this operation. */
static int afe_source_s_stream(struct v4l2_subdev *sd, int enable)
{
	return 0;
}

static int afe_source_open(struct v4l2_subdev *sd, struct v4l2_subdev_fh *fh)
{
	afe_source_init_format(to_afe_source(sd), afe_source_try_format(sd, fh->state));
	return 0;
}

static const struct v4l2_subdev_video_ops afe_source_video_ops = {
	.s_stream = afe_source_s_stream,
};

static const struct v4l2_subdev_pad_ops afe_source_pad_ops = {
	.enum_mbus_code = afe_source_enum_mbus_code,
	.get_fmt = afe_source_get_fmt,
	.set_fmt = afe_source_set_fmt,
	.get_mbus_config = afe_source_get_mbus_config,
};

static const struct v4l2_subdev_ops afe_source_ops = {
	.video = &afe_source_video_ops,
	.pad = &afe_source_pad_ops,
};

static const struct v4l2_subdev_internal_ops afe_source_internal_ops = {
	.open = afe_source_open,
};

static int afe_source_parse_endpoint(struct afe_source *source, struct device *dev)
{
	struct fwnode_handle *node = fwnode_graph_get_next_endpoint(dev_fwnode(dev), NULL);
	unsigned int width, skipped;
	int ret = 0;

	source->endpoint.bus_type = V4L2_MBUS_PARALLEL;
	if (node)
		ret = v4l2_fwnode_endpoint_parse(node, &source->endpoint);
	fwnode_handle_put(node);
	if (ret)
		return dev_err_probe(dev, ret, "the endpoint is not a parallel bus\n");

	width = source->endpoint.bus.parallel.bus_width;
	skipped = width && width < 24 ? AFE_SOURCE_NUM_WIDE_CODES : 0;
	source->codes = afe_source_codes + skipped;
	source->num_codes = ARRAY_SIZE(afe_source_codes) - skipped;
	return 0;
}

static void afe_source_unregister(void *data)
{
	struct v4l2_subdev *sd = data;

	v4l2_async_unregister_subdev(sd);
	media_entity_cleanup(&sd->entity);
}

static int afe_source_probe(struct platform_device *pdev)
{
	struct device *dev = &pdev->dev;
	struct afe_source *source;
	struct v4l2_subdev *sd;
	int ret;

	source = devm_kzalloc(dev, sizeof(*source), GFP_KERNEL);
	if (!source)
		return -ENOMEM;

	ret = afe_source_parse_endpoint(source, dev);
	if (ret)
		return ret;
	mutex_init(&source->lock);
	afe_source_init_format(source, &source->format);

	sd = &source->sd;
	v4l2_subdev_init(sd, &afe_source_ops);
	strscpy(sd->name, dev_name(dev), sizeof(sd->name));
	sd->owner = THIS_MODULE;
	sd->dev = dev;
	sd->internal_ops = &afe_source_internal_ops;
	sd->flags |= V4L2_SUBDEV_FL_HAS_DEVNODE;
	sd->entity.function = MEDIA_ENT_F_ATV_DECODER;
	source->pad.flags = MEDIA_PAD_FL_SOURCE;
	ret = media_entity_pads_init(&sd->entity, 1, &source->pad);
	if (ret)
		return ret;

	ret = v4l2_async_register_subdev(sd);
	if (ret) {
		media_entity_cleanup(&sd->entity);
		return dev_err_probe(dev, ret, "the receiver refused the subdev\n");
	}
	return devm_add_action_or_reset(dev, afe_source_unregister, sd);
}

static const struct of_device_id afe_source_of_match[] = {
	{ .compatible = "gst-afe,source" },
	{ }
};
MODULE_DEVICE_TABLE(of, afe_source_of_match);

static struct platform_driver afe_source_driver = {
	.probe = afe_source_probe,
	.driver = {
		.name = "afe-source",
		.of_match_table = afe_source_of_match,
	},
};
module_platform_driver(afe_source_driver);

MODULE_ALIAS("platform:afe-source");
MODULE_DESCRIPTION("Source subdev for an analog front end driven from user space");
MODULE_LICENSE("GPL");
