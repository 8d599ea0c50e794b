/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "grabber/media.h"

#include <linux/media.h>
#include <sys/sysmacros.h>

#include "common/log.h"

/* Subdevs in a row. It also ends the walk in a graph that has a loop. */
#define MAX_DEPTH 8

/* What speaks for a link. A higher bit outweighs all below it. */
enum {
  LEADS_TO_DECODER = 1 << 0,
  IS_ENABLED = 1 << 1,
  LEADS_TO_WANTED = 1 << 2,
};

typedef struct {
  struct media_v2_topology size;
  struct media_v2_entity *entities;
  struct media_v2_interface *interfaces;
  struct media_v2_pad *pads;
  struct media_v2_link *links;
} Graph;

static void
graph_clear (Graph *graph)
{
  g_free (graph->entities);
  g_free (graph->interfaces);
  g_free (graph->pads);
  g_free (graph->links);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Graph, graph_clear)

static gboolean
read_graph (AfePort *port, int fd, Graph *graph)
{
  struct media_v2_topology *size = &graph->size;

  if (afe_port_ioctl (port, fd, MEDIA_IOC_G_TOPOLOGY, size) < 0)
    return FALSE;
  graph->entities = g_new0 (struct media_v2_entity, size->num_entities + 1);
  graph->interfaces = g_new0 (struct media_v2_interface, size->num_interfaces + 1);
  graph->pads = g_new0 (struct media_v2_pad, size->num_pads + 1);
  graph->links = g_new0 (struct media_v2_link, size->num_links + 1);
  size->ptr_entities = (guintptr) graph->entities;
  size->ptr_interfaces = (guintptr) graph->interfaces;
  size->ptr_pads = (guintptr) graph->pads;
  size->ptr_links = (guintptr) graph->links;
  return afe_port_ioctl (port, fd, MEDIA_IOC_G_TOPOLOGY, size) == 0;
}

/* The dev_t of the entity's node of @type, or -1. */
static gint64
node_of (const Graph *graph, guint32 entity, guint32 type)
{
  for (guint i = 0; i < graph->size.num_links; i++) {
    for (guint k = 0; graph->links[i].sink_id == entity && k < graph->size.num_interfaces; k++) {
      const struct media_v2_interface *interface = &graph->interfaces[k];

      if (interface->id == graph->links[i].source_id && interface->intf_type == type)
        return (gint64) makedev (interface->devnode.major, interface->devnode.minor);
    }
  }
  return -1;
}

/* For an id that is no pad's, this is the spare pad at the end, which belongs to no entity. */
static const struct media_v2_pad *
find_pad (const Graph *graph, guint32 id)
{
  guint i = 0;

  while (i < graph->size.num_pads && graph->pads[i].id != id)
    i++;
  return &graph->pads[i];
}

static guint32
source_of (const Graph *graph, const struct media_v2_link *link)
{
  return find_pad (graph, link->source_id)->entity_id;
}

static gboolean
enters (const Graph *graph, const struct media_v2_link *link, guint32 entity)
{
  return find_pad (graph, link->sink_id)->entity_id == entity;
}

static gboolean
is_decoder (const Graph *graph, guint32 entity)
{
  for (guint i = 0; i < graph->size.num_entities; i++) {
    if (graph->entities[i].id == entity)
      return graph->entities[i].function == MEDIA_ENT_F_ATV_DECODER ||
             graph->entities[i].function == MEDIA_ENT_F_DV_DECODER;
  }
  return FALSE;
}

/* What there is at @entity and upstream of it. */
static guint
look_upstream (const Graph *graph, guint32 entity, gint64 wanted)
{
  g_autoptr (GArray) found = g_array_new (FALSE, FALSE, sizeof entity);
  g_autofree gboolean *followed = g_new0 (gboolean, graph->size.num_links);
  guint merits = 0;

  g_array_append_val (found, entity);
  for (guint next = 0; next < found->len; next++) {
    entity = g_array_index (found, guint32, next);
    merits |= is_decoder (graph, entity) ? LEADS_TO_DECODER : 0;
    if (wanted >= 0 && node_of (graph, entity, MEDIA_INTF_T_V4L_SUBDEV) == wanted)
      merits |= LEADS_TO_WANTED;
    for (guint i = 0; i < graph->size.num_links; i++) {
      guint32 source = source_of (graph, &graph->links[i]);

      if (!followed[i] && enters (graph, &graph->links[i], entity)) {
        followed[i] = TRUE;
        g_array_append_val (found, source);
      }
    }
  }
  return merits;
}

/* The link by which a subdev is to feed @entity, or NULL. */
static const struct media_v2_link *
choose_link (const Graph *graph, guint32 entity, gint64 wanted)
{
  const struct media_v2_link *best = NULL;
  int best_merits = -1;

  for (guint i = 0; i < graph->size.num_links; i++) {
    const struct media_v2_link *link = &graph->links[i];
    guint32 source = source_of (graph, link);
    int merits = link->flags & MEDIA_LNK_FL_ENABLED ? IS_ENABLED : 0;

    if (!enters (graph, link, entity) || node_of (graph, source, MEDIA_INTF_T_V4L_SUBDEV) < 0)
      continue;
    merits |= (int) look_upstream (graph, source, wanted);
    if (merits > best_merits)
      best = link;
    else if (merits == best_merits && merits < IS_ENABLED)
      best = NULL;
    best_merits = MAX (best_merits, merits);
  }
  return best;
}

static int
toggle_link (AfePort *port, int fd, const Graph *graph, const struct media_v2_link *link)
{
  const struct media_v2_pad *source = find_pad (graph, link->source_id);
  const struct media_v2_pad *sink = find_pad (graph, link->sink_id);
  struct media_link_desc request = {
    .source = { source->entity_id, source->index, source->flags },
    .sink = { sink->entity_id, sink->index, sink->flags },
    .flags = link->flags ^ MEDIA_LNK_FL_ENABLED,
  };

  AFE_LOG (GRABBER, "link %u:%u to %u:%u: flags %#x", source->entity_id, source->index,
           sink->entity_id, sink->index, request.flags);
  return afe_port_ioctl (port, fd, MEDIA_IOC_SETUP_LINK, &request);
}

/* A receiver or a multiplexer takes one source at a time. */
static int
enable_link (AfePort *port, int fd, const Graph *graph, const struct media_v2_link *link)
{
  guint32 entity = find_pad (graph, link->sink_id)->entity_id;
  int result = 0;

  if (link->flags & MEDIA_LNK_FL_ENABLED)
    return 0;
  for (guint i = 0; i < graph->size.num_links && result == 0; i++) {
    const struct media_v2_link *other = &graph->links[i];

    if (enters (graph, other, entity) &&
        (other->flags & (MEDIA_LNK_FL_ENABLED | MEDIA_LNK_FL_IMMUTABLE)) == MEDIA_LNK_FL_ENABLED)
      result = toggle_link (port, fd, graph, other);
  }
  return result < 0 ? result : toggle_link (port, fd, graph, link);
}

static void
prepend_pad (const Graph *graph, guint32 id, GArray *pads)
{
  const struct media_v2_pad *pad = find_pad (graph, id);
  AfeMediaPad entry = { node_of (graph, pad->entity_id, MEDIA_INTF_T_V4L_SUBDEV), pad->index,
                        (pad->flags & MEDIA_PAD_FL_SINK) != 0 };

  if (entry.node >= 0)
    g_array_prepend_val (pads, entry);
}

static int
connect_entity (AfePort *port, int fd, const Graph *graph, guint32 entity, gint64 wanted,
                GArray *pads)
{
  int result = 0;

  for (guint depth = 0; depth < MAX_DEPTH && result == 0; depth++) {
    const struct media_v2_link *link = choose_link (graph, entity, wanted);

    if (!link)
      break;
    result = enable_link (port, fd, graph, link);
    prepend_pad (graph, link->sink_id, pads);
    prepend_pad (graph, link->source_id, pads);
    entity = source_of (graph, link);
  }
  return result;
}

int
afe_media_connect (AfePort *port, gint64 video, gint64 wanted, GArray *pads)
{
  g_auto (GStrv) paths = port->ops->list_nodes (port, "media");
  int result = 0;

  for (guint i = 0; video >= 0 && paths[i] && pads->len == 0; i++) {
    int fd = port->ops->open (port, paths[i]);
    g_auto (Graph) graph = { 0 };
    gboolean readable = fd >= 0 && read_graph (port, fd, &graph);

    if (!readable)
      AFE_LOG (GRABBER, "cannot read the graph of %s", paths[i]);
    for (guint k = 0; readable && k < graph.size.num_entities; k++) {
      if (node_of (&graph, graph.entities[k].id, MEDIA_INTF_T_V4L_VIDEO) == video)
        result = connect_entity (port, fd, &graph, graph.entities[k].id, wanted, pads);
    }
    if (fd >= 0)
      port->ops->close (port, fd);
  }
  return result;
}
