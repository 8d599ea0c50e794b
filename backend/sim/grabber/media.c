/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The media graph: a source subdev, perhaps a bridge, and the video node. A camera that is not part
 * of the board may have a link to the same sink as the source. */

#include <errno.h>
#include <linux/media.h>
#include <linux/v4l2-subdev.h>

#include "sim/source/image.h"
#include "sim/state.h"

/* Each entity's interface, pads and links have ids that follow from its own. */
enum {
  VIDEO = 0x10,
  SOURCE = 0x20,
  BRIDGE = 0x30,
  CAMERA = 0x40,
  SINK_PAD = 1,
  SOURCE_PAD,
  INTERFACE,
  DATA_LINK,
  INTERFACE_LINK,
};

#define MAX_ENTITIES 4

typedef struct {
  struct media_v2_entity entities[MAX_ENTITIES];
  struct media_v2_interface interfaces[MAX_ENTITIES];
  struct media_v2_pad pads[2 * MAX_ENTITIES];
  struct media_v2_link links[2 * MAX_ENTITIES];
  guint n_entities, n_interfaces, n_pads, n_links;
} Graph;

static gboolean
has_bridge (const AfeSim *sim)
{
  return sim->options.driver.media == AFE_SIM_MEDIA_BRIDGE;
}

static gboolean
is_linked (const AfeSim *sim)
{
  return sim->link_was_set ? sim->link_enabled : sim->options.driver.link == AFE_SIM_LINK_ENABLED;
}

static gboolean
pads_agree (const struct v4l2_mbus_framefmt *a, const struct v4l2_mbus_framefmt *b)
{
  return a->width == b->width && a->height == b->height && a->code == b->code &&
         a->field == b->field;
}

int
afe_sim_media_validate (const AfeSim *sim)
{
  const struct v4l2_mbus_framefmt *pad = afe_sim_video_pad (sim);
  const AfeSimLayout *layout = &sim->layout;

  if (!pad || (is_linked (sim) && pads_agree (&sim->source_pad, pad) &&
               pad->width == layout->width && pad->height == layout->height &&
               (!sim->options.driver.pad_colorspace || pad->colorspace == layout->colorspace) &&
               afe_sim_video_takes_code (sim, pad->code) &&
               afe_sim_bus_code_find (pad->code)->bus == layout->format->bus))
    return 0;
  return sim->options.driver.mismatch == AFE_SIM_MISMATCH_EINVAL ? -EINVAL : -EPIPE;
}

/* NULL if the subdev has no such pad. */
static struct v4l2_mbus_framefmt *
find_pad (AfeSim *sim, const AfeSimFile *file, guint index)
{
  if (file->kind == AFE_SIM_FILE_BRIDGE)
    return index < 2 ? &sim->bridge_pad : NULL;
  return index == sim->options.driver.pad ? &sim->source_pad : NULL;
}

static int
get_pad_format (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_subdev_format *format = arg;
  const struct v4l2_mbus_framefmt *pad = find_pad (sim, file, format->pad);

  if (!pad)
    return -EINVAL;
  format->format = *pad;
  return 0;
}

/* The bridge's source pad only follows its sink pad. */
static int
set_pad_format (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_subdev_format *format = arg;
  struct v4l2_mbus_framefmt *frame = &format->format, *pad = find_pad (sim, file, format->pad);
  gboolean bridge = file->kind == AFE_SIM_FILE_BRIDGE;
  guint step = bridge ? sim->options.driver.bridge_align : 1;

  if (!pad || (bridge && format->pad == 1))
    return get_pad_format (sim, file, arg);
  frame->code = afe_sim_bus_code_find (frame->code)->code;
  frame->width = (CLAMP (frame->width, 2, AFE_SIM_MAX_SIZE) + step - 1) / step * step;
  frame->height = CLAMP (frame->height, 2, AFE_SIM_MAX_SIZE);
  frame->field = afe_sim_video_fit_field (sim, frame->field);
  if (sim->options.driver.pad_colorspace)
    frame->colorspace = V4L2_COLORSPACE_REC709;
  if (format->which != V4L2_SUBDEV_FORMAT_ACTIVE)
    return 0;
  if (sim->queue.streaming)
    return -EBUSY;
  *pad = *frame;
  return 0;
}

static int
enumerate_bus_codes (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct v4l2_subdev_mbus_code_enum *entry = arg;

  for (guint i = 0; find_pad (sim, file, entry->pad) && afe_sim_bus_codes[i].code; i++) {
    if (i == entry->index) {
      entry->code = afe_sim_bus_codes[i].code;
      return 0;
    }
  }
  return -EINVAL;
}

const AfeSimRequest afe_sim_subdev_requests[] = {
  { VIDIOC_SUBDEV_G_FMT, get_pad_format },
  { VIDIOC_SUBDEV_S_FMT, set_pad_format },
  { VIDIOC_SUBDEV_ENUM_MBUS_CODE, enumerate_bus_codes },
  { 0 },
};

static void
add_entity (Graph *graph, guint id, const char *name, guint32 function)
{
  struct media_v2_entity *entity = &graph->entities[graph->n_entities++];

  *entity = (struct media_v2_entity){ .id = id, .function = function };
  g_strlcpy (entity->name, name, sizeof entity->name);
}

static void
add_node (Graph *graph, guint entity, guint32 type, AfeSimFileKind kind)
{
  graph->interfaces[graph->n_interfaces++] = (struct media_v2_interface){
    .id = entity + INTERFACE, .intf_type = type, .devnode = { AFE_SIM_MAJOR, kind }
  };
  graph->links[graph->n_links++] =
      (struct media_v2_link){ entity + INTERFACE_LINK, entity + INTERFACE, entity,
                              MEDIA_LNK_FL_INTERFACE_LINK | MEDIA_LNK_FL_ENABLED };
}

static void
add_sink (Graph *graph, guint entity)
{
  graph->pads[graph->n_pads++] =
      (struct media_v2_pad){ entity + SINK_PAD, entity, MEDIA_PAD_FL_SINK };
}

static void
add_source (Graph *graph, guint entity, guint index, guint sink, guint32 flags)
{
  graph->pads[graph->n_pads++] =
      (struct media_v2_pad){ entity + SOURCE_PAD, entity, MEDIA_PAD_FL_SOURCE, index };
  graph->links[graph->n_links++] =
      (struct media_v2_link){ entity + DATA_LINK, entity + SOURCE_PAD, sink + SINK_PAD, flags };
}

static void
draw_graph (const AfeSim *sim, Graph *graph)
{
  guint receiver = has_bridge (sim) ? BRIDGE : VIDEO;

  add_entity (graph, VIDEO, "sim capture", MEDIA_ENT_F_IO_V4L);
  add_node (graph, VIDEO, MEDIA_INTF_T_V4L_VIDEO, AFE_SIM_FILE_VIDEO);
  add_sink (graph, VIDEO);
  if (has_bridge (sim)) {
    add_entity (graph, BRIDGE, "sim bridge", MEDIA_ENT_F_VID_IF_BRIDGE);
    add_node (graph, BRIDGE, MEDIA_INTF_T_V4L_SUBDEV, AFE_SIM_FILE_BRIDGE);
    add_sink (graph, BRIDGE);
    add_source (graph, BRIDGE, 1, VIDEO, MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE);
  }
  if (sim->options.driver.link == AFE_SIM_LINK_AMBIGUOUS) {
    add_entity (graph, CAMERA, "sim camera", MEDIA_ENT_F_CAM_SENSOR);
    add_source (graph, CAMERA, 0, receiver, 0);
  }
  add_entity (graph, SOURCE, "sim source", MEDIA_ENT_F_ATV_DECODER);
  add_node (graph, SOURCE, MEDIA_INTF_T_V4L_SUBDEV, AFE_SIM_FILE_SUBDEV);
  add_source (graph, SOURCE, sim->options.driver.pad, receiver,
              is_linked (sim) ? MEDIA_LNK_FL_ENABLED : 0);
}

/* Returns FALSE if the user's array, where there is one, is too short. */
static gboolean
copy_out (guint64 address, guint32 room, const void *items, guint count, gsize size)
{
  if (address && room >= count)
    memcpy (GSIZE_TO_POINTER (address), items, count * size); // NOLINT(performance-no-int-to-ptr)
  return !address || room >= count;
}

#define COPY_OUT(topology, graph, kind)                                                            \
  copy_out ((topology)->ptr_##kind, (topology)->num_##kind, (graph).kind, (graph).n_##kind,        \
            sizeof *(graph).kind)

static int
get_topology (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct media_v2_topology *topology = arg;
  Graph graph = { 0 };

  draw_graph (sim, &graph);
  if (!COPY_OUT (topology, graph, entities) || !COPY_OUT (topology, graph, interfaces) ||
      !COPY_OUT (topology, graph, pads) || !COPY_OUT (topology, graph, links))
    return -ENOSPC;
  topology->num_entities = graph.n_entities;
  topology->num_interfaces = graph.n_interfaces;
  topology->num_pads = graph.n_pads;
  topology->num_links = graph.n_links;
  return 0;
}

static int
set_up_link (AfeSim *sim, AfeSimFile *file, void *arg)
{
  const struct media_link_desc *link = arg;

  if (link->source.entity != SOURCE || link->source.index != sim->options.driver.pad ||
      link->sink.entity != (has_bridge (sim) ? BRIDGE : VIDEO) || link->sink.index != 0 ||
      (link->flags & ~MEDIA_LNK_FL_ENABLED))
    return -EINVAL;
  if (sim->queue.streaming)
    return -EBUSY;
  sim->link_was_set = TRUE;
  sim->link_enabled = link->flags != 0;
  return 0;
}

const AfeSimRequest afe_sim_media_requests[] = {
  { MEDIA_IOC_G_TOPOLOGY, get_topology },
  { MEDIA_IOC_SETUP_LINK, set_up_link },
  { 0 },
};
