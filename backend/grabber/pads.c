/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "grabber/pads.h"

#include <errno.h>

#include "common/log.h"
#include "grabber/media.h"

typedef struct {
  char *path;
  int fd;
  guint index;
  gboolean is_sink;
  struct v4l2_mbus_framefmt format; /* As last read or set. */
} Pad;

struct AfePads {
  AfePort *port;
  GArray *pads; /* Source first. */
  gboolean from_graph;
};

static const struct {
  guint32 code;
  gboolean ypbpr, chroma_422;
} bus_codes[] = {
  { MEDIA_BUS_FMT_RGB888_1X24 },
  { MEDIA_BUS_FMT_RBG888_1X24 },
  { MEDIA_BUS_FMT_BGR888_1X24 },
  { MEDIA_BUS_FMT_GBR888_1X24 },
  { MEDIA_BUS_FMT_RGB888_1X32_PADHI },
  { MEDIA_BUS_FMT_ARGB8888_1X32 },
  { MEDIA_BUS_FMT_YUV8_1X24, TRUE },
  { MEDIA_BUS_FMT_VUY8_1X24, TRUE },
  { MEDIA_BUS_FMT_UYVY8_1X16, TRUE, TRUE },
  { MEDIA_BUS_FMT_YUYV8_1X16, TRUE, TRUE },
  { MEDIA_BUS_FMT_UYVY8_2X8, TRUE, TRUE },
  { MEDIA_BUS_FMT_YUYV8_2X8, TRUE, TRUE },
};

guint32
afe_bus_code (guint index)
{
  return index < G_N_ELEMENTS (bus_codes) ? bus_codes[index].code : 0;
}

AfeBusCodes
afe_bus_codes_for (const AfeFormat *format)
{
  AfeBusCodes codes = 0;

  for (guint i = 0; i < G_N_ELEMENTS (bus_codes); i++) {
    if (bus_codes[i].ypbpr == format->ypbpr && bus_codes[i].chroma_422 == format->chroma_422)
      codes |= 1U << i;
  }
  return codes;
}

static Pad *
nth_pad (const AfePads *self, guint index)
{
  return &g_array_index (self->pads, Pad, index);
}

static int
add_pad (AfePads *self, const char *path, guint index, gboolean is_sink)
{
  Pad pad = { NULL, self->port->ops->open (self->port, path), index, is_sink };

  AFE_LOG (GRABBER, "pad %u of %s: %s", index, path, g_strerror (MAX (-pad.fd, 0)));
  if (pad.fd < 0)
    return pad.fd;
  pad.path = g_strdup (path);
  g_array_append_val (self->pads, pad);
  return 0;
}

/* A subdev that cannot be opened is passed over: its owner may have set it up already. */
static void
add_graph_pads (AfePads *self, const GArray *found)
{
  AfePort *port = self->port;
  g_auto (GStrv) paths = port->ops->list_nodes (port, "v4l-subdev");

  for (guint i = 0; i < found->len; i++) {
    const AfeMediaPad *pad = &g_array_index (found, AfeMediaPad, i);
    char **path = paths;

    while (*path && port->ops->node_number (port, *path) != pad->node)
      path++;
    if (*path)
      add_pad (self, *path, pad->index, pad->is_sink);
  }
}

int
afe_pads_open (AfePort *port, const char *device, const char *subdev, guint pad, AfePads **pads)
{
  g_autoptr (GArray) found = g_array_new (FALSE, FALSE, sizeof (AfeMediaPad));
  AfePads *self = *pads = g_new0 (AfePads, 1);
  int result = afe_media_connect (port, port->ops->node_number (port, device),
                                  subdev ? port->ops->node_number (port, subdev) : -1, found);

  self->port = port;
  self->pads = g_array_new (FALSE, FALSE, sizeof (Pad));
  if (result < 0)
    return result;
  if (found->len)
    add_graph_pads (self, found);
  self->from_graph = self->pads->len > 0;
  return self->from_graph || !subdev ? 0 : add_pad (self, subdev, pad, FALSE);
}

void
afe_pads_free (AfePads *pads)
{
  for (guint i = 0; i < pads->pads->len; i++) {
    pads->port->ops->close (pads->port, nth_pad (pads, i)->fd);
    g_free (nth_pad (pads, i)->path);
  }
  g_array_unref (pads->pads);
  g_free (pads);
}

guint
afe_pads_count (const AfePads *pads)
{
  return pads->pads->len;
}

gboolean
afe_pads_are_from_graph (const AfePads *pads)
{
  return pads->from_graph;
}

/* A pad that has no format passes on what it is given. Only a pad that was named can be wrong. */
static int
exchange (AfePads *self, Pad *pad, unsigned long request, struct v4l2_mbus_framefmt *format)
{
  struct v4l2_subdev_format data = { V4L2_SUBDEV_FORMAT_ACTIVE, pad->index, *format };
  int result = afe_port_ioctl (self->port, pad->fd, request, &data);

  if (request == VIDIOC_SUBDEV_S_FMT && (result == -EPERM || result == -ENOTTY))
    result = afe_port_ioctl (self->port, pad->fd, VIDIOC_SUBDEV_G_FMT, &data);
  if (result == 0)
    *format = data.format;
  pad->format = *format;
  return result == -ENOTTY || (result == -EINVAL && self->from_graph) ? 0 : result;
}

int
afe_pads_get (AfePads *pads, struct v4l2_mbus_framefmt *format)
{
  *format = (struct v4l2_mbus_framefmt){ 0 };
  return exchange (pads, nth_pad (pads, pads->pads->len - 1), VIDIOC_SUBDEV_G_FMT, format);
}

/* Each subdev is asked to put out the code that is wanted at the end. Where a sink insists on
 * another, the pad before it is asked for that one. */
int
afe_pads_set (AfePads *pads, struct v4l2_mbus_framefmt *format)
{
  const guint32 wanted = format->code;
  int result = 0;

  for (guint i = 0; i < pads->pads->len && result == 0; i++) {
    Pad *pad = nth_pad (pads, i), *before = i > 0 && pad->is_sink ? pad - 1 : NULL;

    if (!pad->is_sink)
      format->code = wanted;
    result = exchange (pads, pad, VIDIOC_SUBDEV_S_FMT, format);
    if (result == 0 && before && before->format.code != format->code) {
      struct v4l2_mbus_framefmt again = *format;

      result = exchange (pads, before, VIDIOC_SUBDEV_S_FMT, &again);
    }
  }
  return result;
}

/* A bridge may give what it unpacks a code of its own, as the i.MX6's CSI does. */
gboolean
afe_pads_carry (const AfePads *pads, guint32 code)
{
  guint32 last = nth_pad (pads, pads->pads->len - 1)->format.code;

  for (guint i = 1; i < pads->pads->len; i++) {
    const Pad *pad = nth_pad (pads, i);

    if (pad->is_sink && pad->format.code != pad[-1].format.code)
      return FALSE;
  }
  for (guint i = 0; i < G_N_ELEMENTS (bus_codes); i++) {
    if (bus_codes[i].code == last)
      return last == code;
  }
  return nth_pad (pads, 0)->format.code == code;
}

char *
afe_pads_describe (const AfePads *pads)
{
  GString *text = g_string_new (NULL);

  for (guint i = 0; i < pads->pads->len; i++) {
    const Pad *pad = nth_pad (pads, i);

    g_string_append_printf (text, "%spad %u of %s has %ux%u in code %#x", i ? ", " : "", pad->index,
                            pad->path, pad->format.width, pad->format.height, pad->format.code);
  }
  return g_string_free (text, FALSE);
}
