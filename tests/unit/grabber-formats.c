/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pixel formats, layouts, fields, and the subdev's pad. */

#include <linux/v4l2-subdev.h>

#include "grabber-bench.h"

#define ALL_FORMATS "formats=YUV24+NV16+UYVY+YUYV+RGBX32+BGRX32+XRGB32+XBGR32+BGR24+RGB24"
#define INTERLACED "mode=720x480i60,pattern=card-still"

/* The bytes in memory, from the V4L2 specification. */
static const struct {
  guint32 fourcc;
  const char *bytes;
} rgb_formats[] = {
  { V4L2_PIX_FMT_RGB24, "RGB" },   { V4L2_PIX_FMT_BGR24, "BGR" },   { V4L2_PIX_FMT_XBGR32, "BGRx" },
  { V4L2_PIX_FMT_RGBX32, "RGBx" }, { V4L2_PIX_FMT_XRGB32, "xRGB" }, { V4L2_PIX_FMT_BGRX32, "xBGR" },
  { V4L2_PIX_FMT_ABGR32, "BGRx" }, { V4L2_PIX_FMT_RGBA32, "RGBx" }, { V4L2_PIX_FMT_ARGB32, "xRGB" },
  { V4L2_PIX_FMT_BGRA32, "xBGR" }, { V4L2_PIX_FMT_BGR32, "BGRx" },  { V4L2_PIX_FMT_RGB32, "xRGB" },
};

#define N_RGB_FORMATS_ON_BOARD 6

GST_START_TEST (test_table_follows_the_specification)
{
  guint n_formats;
  const AfeFormat *formats = afe_formats (&n_formats);

  for (guint i = 0; i < G_N_ELEMENTS (rgb_formats); i++) {
    fail_unless_equals_int (formats[i].fourcc, rgb_formats[i].fourcc);
    fail_unless_equals_string (formats[i].name, rgb_formats[i].bytes);
    fail_unless_equals_int (formats[i].step, strlen (rgb_formats[i].bytes));
    for (guint c = 0; c < 3; c++)
      fail_unless (rgb_formats[i].bytes[formats[i].bytes[c]] == "RGB"[c]);
  }
  fail_unless (n_formats <= 32, "the grabber's offer is kept in 32 bits");
}
GST_END_TEST

GST_START_TEST (test_layouts)
{
  guint n_formats;
  const AfeFormat *rgb = afe_formats (&n_formats), *nv16 = rgb;
  AfeLayout layout = afe_layout_plain (rgb, 1366, 768), crop;

  fail_unless (layout.stride == 4100 && afe_layout_is_plain (&layout));
  fail_unless_equals_int (afe_layout_end (&layout), 4100 * 767 + 4098);
  crop = afe_layout_crop (&layout, 2, 3, 1000, 10);
  fail_unless (crop.offset[0] == 3 * 4100 + 6 && !afe_layout_is_plain (&crop));

  while (nv16->fourcc != V4L2_PIX_FMT_NV16)
    nv16++;
  layout = afe_layout_plain (nv16, 720, 576);
  fail_unless (afe_layout_end (&layout) == 2 * 720 * 576 && afe_layout_is_plain (&layout));
  crop = afe_layout_crop (&layout, 0, 2, 720, 570);
  fail_unless (crop.offset[1] == 720 * 578 && !afe_layout_is_plain (&crop));
}
GST_END_TEST

GST_START_TEST (test_offer_is_in_order_of_preference)
{
  g_autoptr (Bench) bench = bench_new ("formats=NV16+XBGR32+RGB24", SMALL_STILL);
  static const char *const names[] = { "RGB", "BGRx", "NV16" };

  fail_unless_equals_int (bench->grabber->formats->len, 3);
  for (guint i = 0; i < 3; i++)
    fail_unless_equals_string (((AfeFormat *) bench->grabber->formats->pdata[i])->name, names[i]);
  fail_unless (bench_set_standard (bench));
  fail_if (bench_set_format (bench, V4L2_PIX_FMT_BGR24, 0));
  expect_error (&bench->error, AFE_ERROR_UNSUPPORTED, "*cannot deliver progressive BGR frames*");
}
GST_END_TEST

GST_START_TEST (test_rgb_formats)
{
  g_autoptr (Bench) bench = bench_new (ALL_FORMATS, SMALL_STILL);

  fail_unless (bench_set_standard (bench) &&
               bench_set_format (bench, rgb_formats[__i__].fourcc, 0) &&
               bench_start (bench, NULL, 0));
  bench_expect_picture (bench, 0, 0);
}
GST_END_TEST

static const struct {
  guint32 fourcc;
  guint luma, cb, cr; /* Bytes of the first pixel, or pair; chroma is in the last plane. */
} ypbpr_formats[] = {
  { V4L2_PIX_FMT_YUYV, 0, 1, 3 },
  { V4L2_PIX_FMT_UYVY, 1, 0, 2 },
  { V4L2_PIX_FMT_NV16, 0, 0, 1 },
  { V4L2_PIX_FMT_YUV24, 0, 1, 2 },
};

/* On a black picture, the chip's offsets mark each wire. */
GST_START_TEST (test_ypbpr_formats)
{
  g_autoptr (Bench) bench =
      bench_new (__i__ % 2 ? ALL_FORMATS ",subdev,stride-pad=24" : ALL_FORMATS,
                 SMALL_MODE ",pattern=black,color-space=ypbpr");
  guint row = __i__ / 2;
  const AfeFormat *format;
  const guint8 *luma, *chroma;
  AfeRawFrame frame;

  fail_unless (bench_set_standard (bench) &&
               bench_set_format (bench, ypbpr_formats[row].fourcc, 0));
  format = bench->format.layout.format;
  fixture_write (bench->fixture, "05=04 09=a0 0a=90 0b=60");
  fixture_write (bench->fixture, format->chroma_422 ? "18=10" : "18=00");
  fail_unless (format->ypbpr && bench_start (bench, NULL, 0));
  frame = bench_next (bench);
  frame.layout = afe_layout_crop (&frame.layout, 638, 119, 2, 1);
  luma = frame.slot->data + frame.layout.offset[0];
  chroma = frame.slot->data + frame.layout.offset[format->n_planes - 1];
  fail_unless (format->bytes[1] == (int) ypbpr_formats[row].luma);
  fail_unless_equals_int (luma[format->bytes[1]], 0x10);
  fail_unless_equals_int (chroma[ypbpr_formats[row].cb], 0x60);
  fail_unless_equals_int (chroma[ypbpr_formats[row].cr], 0xa0);
}
GST_END_TEST

static const struct {
  const char *options;
  gsize asked_stride, stride;
  guint width;
} manners[] = {
  { "", 2048, 2048, 640 },
  { "stride-wishes=false", 2048, 1920, 640 },
  { "stride-align=256,stride-pad=1", 0, 2048, 640 },
  { "width-align=48,width-rounding=down", 0, 1872, 624 },
  { "planes=multi", 2000, 2000, 640 },
  { "planes=multi,data-offset=128", 0, 1920, 640 },
  { "subdev,width-align=48,width-rounding=down", 0, 1872, 624 },
};

GST_START_TEST (test_layout_is_the_drivers)
{
  g_autoptr (Bench) bench = bench_new (manners[__i__].options, SMALL_STILL);

  fail_unless (bench_set_standard (bench) &&
               bench_set_format (bench, V4L2_PIX_FMT_RGB24, manners[__i__].asked_stride) &&
               bench_start (bench, NULL, 0));
  fail_unless_equals_int (bench->format.layout.stride, manners[__i__].stride);
  fail_unless_equals_int (bench->format.layout.width, manners[__i__].width);
  bench_expect_picture (bench, 0, 0);
}
GST_END_TEST

static const struct {
  const char *options;
  AfeFields fields;
  guint height;
} weaves[] = {
  { "fields=top-first", AFE_FIELDS_TOP_FIRST, 480 },
  { "fields=bottom-first", AFE_FIELDS_BOTTOM_FIRST, 480 },
  { "fields=interlaced", AFE_FIELDS_TOP_FIRST, 480 },
  { "fields=alternate", AFE_FIELDS_ALTERNATE, 240 },
  { "fields=alternate,subdev", AFE_FIELDS_ALTERNATE, 240 },
  { "fields=alternate,timings=none,planes=multi", AFE_FIELDS_ALTERNATE, 240 },
};

GST_START_TEST (test_fields)
{
  g_autoptr (Bench) bench = bench_new_streaming (weaves[__i__].options, INTERLACED);
  guint n_bottom = 0;

  fail_unless_equals_int (bench->format.fields, weaves[__i__].fields);
  fail_unless_equals_int (bench->format.layout.height, weaves[__i__].height);
  for (guint i = 0; i < 2; i++) {
    AfeRawFrame frame = bench_next (bench);

    n_bottom += frame.bottom_field;
    /* The nominal window suits only a grabber that has field 1 on top. */
    if (bench->format.fields != AFE_FIELDS_BOTTOM_FIRST)
      fail_unless_equals_int (bench_error (bench, &frame, 0, 0), 0);
  }
  fail_unless_equals_int (n_bottom, bench->format.fields == AFE_FIELDS_ALTERNATE);
}
GST_END_TEST

static const struct v4l2_pix_format answers[] = {
  { 640, 120, V4L2_PIX_FMT_RGB24, V4L2_FIELD_NONE, 1919, 230400 },
  { 640, 120, V4L2_PIX_FMT_RGB24, V4L2_FIELD_NONE, 1920, 230399 },
  { 640, 120, V4L2_PIX_FMT_RGB24, V4L2_FIELD_NONE, 0, 0 },
  { 0, 120, V4L2_PIX_FMT_RGB24, V4L2_FIELD_NONE, 1920, 230400 },
  { 640, 0, V4L2_PIX_FMT_RGB24, V4L2_FIELD_NONE, 1920, 230400 },
  { 640, G_MAXUINT32, V4L2_PIX_FMT_RGB24, V4L2_FIELD_NONE, 1920, 230400 },
  { 640, 129, V4L2_PIX_FMT_RGB24, V4L2_FIELD_NONE, 1U << 31, 230400 },
  { 640, 120, V4L2_PIX_FMT_RGB24, V4L2_FIELD_NONE, 1920, G_MAXUINT32 },
};

static const struct v4l2_pix_format *answer;

static int
give_answer (AfePort *port, int fd, unsigned long request, void *arg)
{
  ((struct v4l2_format *) arg)->fmt.pix = *answer;
  return 0;
}

GST_START_TEST (test_nonsense_is_refused)
{
  g_autoptr (Bench) bench = bench_new_formatted ("", SMALL_STILL);

  bench_set_quirk (bench, give_answer);
  for (answer = answers; answer < answers + G_N_ELEMENTS (answers); answer++) {
    fail_if (bench_set_format (bench, V4L2_PIX_FMT_RGB24, 0));
    expect_error (&bench->error, AFE_ERROR_IO, "*impossible format*");
  }
}
GST_END_TEST

static const guint32 unusable_fields[] = { V4L2_FIELD_NONE, V4L2_FIELD_TOP, V4L2_FIELD_SEQ_TB };

GST_START_TEST (test_unusable_fields_are_refused)
{
  g_autoptr (Bench) bench = bench_new_formatted ("", INTERLACED);
  struct v4l2_pix_format pix = { 720,  480,       V4L2_PIX_FMT_RGB24, unusable_fields[__i__],
                                 2160, 2160 * 480 };

  answer = &pix;
  bench_set_quirk (bench, give_answer);
  fail_if (bench_set_format (bench, V4L2_PIX_FMT_RGB24, 0));
  expect_error (&bench->error, AFE_ERROR_UNSUPPORTED, "*cannot deliver interlaced RGB frames*");
}
GST_END_TEST

static struct v4l2_mbus_framefmt pad_format;
static guint32 node_colorspace;

/* Xilinx's DMA stores the colorspace that it is given, and its cores call RGB "RBG". */
static int
play_xilinx (AfePort *port, int fd, unsigned long request, void *arg)
{
  struct v4l2_format *format = arg;
  struct v4l2_subdev_format *pad = arg;
  int result;

  if (request == VIDIOC_S_FMT)
    node_colorspace = format->fmt.pix.colorspace;
  if (request == VIDIOC_SUBDEV_S_FMT)
    pad_format = pad->format;
  result = honest->ioctl (port, fd, request, arg);
  if (request == VIDIOC_S_FMT)
    format->fmt.pix.colorspace = node_colorspace;
  if (request == VIDIOC_SUBDEV_G_FMT)
    pad->format.code = MEDIA_BUS_FMT_RBG888_1X24;
  return result;
}

GST_START_TEST (test_pad_suits_xilinx)
{
  g_autoptr (Bench) bench = bench_new_formatted ("subdev", SMALL_STILL);

  bench_set_quirk (bench, play_xilinx);
  fail_unless (bench_set_format (bench, V4L2_PIX_FMT_RGB24, 0));
  fail_unless_equals_int (pad_format.code, MEDIA_BUS_FMT_RBG888_1X24);
  fail_unless_equals_int (node_colorspace, V4L2_COLORSPACE_SRGB);
  fail_unless_equals_int (pad_format.colorspace, node_colorspace);
  fail_unless (bench_set_format (bench, V4L2_PIX_FMT_YUYV, 0));
  fail_unless_equals_int (pad_format.code, MEDIA_BUS_FMT_UYVY8_1X16);
}
GST_END_TEST

GST_START_TEST (test_wrong_pad_and_missing_subdev)
{
  g_autoptr (Bench) bench = bench_new ("subdev,pad=2", SMALL_STILL);

  fail_unless (bench_set_standard (bench));
  fail_if (bench_set_format (bench, V4L2_PIX_FMT_RGB24, 0));
  expect_error (&bench->error, AFE_ERROR_SETTINGS, "sim-subdev has no pad 0*timing-pad*");

  bench_close (bench);
  bench->grabber = afe_grabber_open (
      bench->fixture->port, &(AfeGrabberOptions){ AFE_SIM_DEVICE, AFE_SIM_SUBDEV, 2 }, NULL);
  fail_unless (bench_set_format (bench, V4L2_PIX_FMT_RGB24, 0) && bench_start (bench, NULL, 0));
  bench_expect_picture (bench, 0, 0);
}
GST_END_TEST

static Suite *
grabber_formats_suite (void)
{
  Suite *suite = suite_create ("grabber-formats");
  TCase *tc = tcase_create ("formats");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_table_follows_the_specification);
  tcase_add_test (tc, test_layouts);
  tcase_add_test (tc, test_offer_is_in_order_of_preference);
  tcase_add_loop_test (tc, test_rgb_formats, 0, N_RGB_FORMATS_ON_BOARD);
  tcase_add_loop_test (tc, test_ypbpr_formats, 0, 2 * G_N_ELEMENTS (ypbpr_formats));
  tcase_add_loop_test (tc, test_layout_is_the_drivers, 0, G_N_ELEMENTS (manners));
  tcase_add_loop_test (tc, test_fields, 0, G_N_ELEMENTS (weaves));
  tcase_add_test (tc, test_nonsense_is_refused);
  tcase_add_loop_test (tc, test_unusable_fields_are_refused, 0, G_N_ELEMENTS (unusable_fields));
  tcase_add_test (tc, test_pad_suits_xilinx);
  tcase_add_test (tc, test_wrong_pad_and_missing_subdev);
  return suite;
}

GST_CHECK_MAIN (grabber_formats)
