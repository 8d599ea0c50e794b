/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pixel formats of the virtual grabber, and how a frame lies in a buffer. */

#pragma once

#include <glib.h>
#include <linux/videodev2.h>

typedef enum {
  AFE_SIM_BUS_RGB,
  AFE_SIM_BUS_YUV444,
  AFE_SIM_BUS_YUV422,
} AfeSimBusFormat;

typedef struct {
  guint32 fourcc;
  AfeSimBusFormat bus;
  guint pixel_bytes; /* In each plane. */
  guint n_planes;    /* One after the other in one buffer. */
  /* From pixels of four bytes (red, green, blue, 0) to a row of each plane, back to back. */
  void (*pack) (const guint8 *bus, guint width, guint8 *out);
} AfeSimFormat;

/* Both in one order; the names end with NULL. */
extern const char *const afe_sim_format_names[];
extern const AfeSimFormat afe_sim_formats[];

typedef struct {
  guint32 code;
  AfeSimBusFormat bus;
} AfeSimBusCode;

/* What the pads take. It ends with an empty row. */
extern const AfeSimBusCode afe_sim_bus_codes[];

/* The first row, for a code that is not there. */
const AfeSimBusCode *afe_sim_bus_code_find (guint32 code);

typedef struct {
  const AfeSimFormat *format;
  guint width, height; /* Of a buffer: one field, if they alternate. */
  enum v4l2_field field;
  guint stride, data_offset;
  guint size; /* With data_offset. */
  enum v4l2_colorspace colorspace;
} AfeSimLayout;
