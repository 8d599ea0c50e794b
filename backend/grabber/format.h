/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pixel formats, and where a picture lies in memory. */

#pragma once

#include <glib.h>

#define AFE_MAX_PLANES 2
#define AFE_MAX_FORMATS 32

typedef struct {
  const char *name; /* As in video/x-raw caps. */
  guint32 fourcc;
  guint step;     /* Bytes per pixel in each plane. */
  gint8 bytes[3]; /* Within a pixel, of the red, green and blue wire; -1 for shared chroma. */
  gboolean ypbpr, chroma_422;
  guint n_planes;
} AfeFormat;

typedef struct {
  const AfeFormat *format;
  guint width, height;
  gsize stride; /* Of every plane. */
  gsize offset[AFE_MAX_PLANES];
} AfeLayout;

typedef enum {
  AFE_FIELDS_NONE,
  AFE_FIELDS_TOP_FIRST,
  AFE_FIELDS_BOTTOM_FIRST,
  AFE_FIELDS_ALTERNATE, /* One field a buffer. */
} AfeFields;

/* Most wanted first. Several V4L2 formats can share a name. */
const AfeFormat *afe_formats (guint *n_formats);

/* Lines padded to four bytes, and planes back to back: what a consumer assumes unless told. */
AfeLayout afe_layout_plain (const AfeFormat *format, guint width, guint height);
gboolean afe_layout_is_plain (const AfeLayout *layout);

/* The offset just past the last pixel. */
gsize afe_layout_end (const AfeLayout *layout);

/* The same memory, from column @x of line @y on. */
AfeLayout afe_layout_crop (const AfeLayout *layout, guint x, guint y, guint width, guint height);
