/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "rig.h"

#include <unistd.h>

#include "gstafesrc.h"

#define PULL_LIMIT_NS (5 * AFE_SECOND)

/* Far from the board's own time, so that a stamp which is merely passed on shows. */
#define CLOCK_OFFSET_NS (77777 * AFE_SECOND)

typedef struct {
  GstSystemClock parent;
  AfePort *sim;
} RigClock;
typedef GstSystemClockClass RigClockClass;

GType rig_clock_get_type (void);
G_DEFINE_TYPE (RigClock, rig_clock, GST_TYPE_SYSTEM_CLOCK)

static GstClockTime
rig_clock_get_internal_time (GstClock *clock)
{
  return afe_port_now (((RigClock *) clock)->sim) + CLOCK_OFFSET_NS;
}

static void
rig_clock_class_init (RigClockClass *klass)
{
  GST_CLOCK_CLASS (klass)->get_internal_time = rig_clock_get_internal_time;
}

static void
rig_clock_init (RigClock *clock)
{
}

gint64
rig_now (Rig *rig)
{
  return afe_port_now (rig->sim);
}

static Rig *
rig_of (AfePort *port)
{
  return (Rig *) ((char *) port->ops - G_STRUCT_OFFSET (Rig, ops));
}

static void
noted_wake (AfePort *port)
{
  Rig *rig = rig_of (port);

  rig->real_ops->wake (port);
  g_mutex_lock (&rig->lock);
  rig->woken = rig->stopping;
  g_cond_broadcast (&rig->cond);
  g_mutex_unlock (&rig->lock);
}

static int
gated_poll (AfePort *port, struct pollfd *fds, guint n_fds, gint64 deadline_ns)
{
  Rig *rig = rig_of (port);

  if (g_thread_self () != rig->tester) {
    g_mutex_lock (&rig->lock);
    if (rig_now (rig) >= rig->horizon_ns || rig->shots->len >= rig->wanted_shots) {
      rig->running = FALSE;
      g_cond_broadcast (&rig->cond);
    }
    while (!rig->running && !rig->woken)
      g_cond_wait (&rig->cond, &rig->lock);
    deadline_ns = rig->woken ? deadline_ns : MIN (deadline_ns, rig->horizon_ns);
    g_mutex_unlock (&rig->lock);
  }
  return rig->real_ops->poll (port, fds, n_fds, deadline_ns);
}

static void
run (Rig *rig, guint count, gint64 duration_ns)
{
  g_mutex_lock (&rig->lock);
  rig->horizon_ns = rig_now (rig) + duration_ns;
  rig->wanted_shots = count ? rig->shots->len + count : G_MAXUINT;
  rig->running = TRUE;
  g_cond_broadcast (&rig->cond);
  while (rig->running && !rig->failed)
    g_cond_wait (&rig->cond, &rig->lock);
  g_mutex_unlock (&rig->lock);
}

static GstBusSyncReply
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Rig *rig = data;

  if (GST_MESSAGE_TYPE (message) &
      (GST_MESSAGE_STATE_CHANGED | GST_MESSAGE_STREAM_STATUS | GST_MESSAGE_STRUCTURE_CHANGE)) {
    gst_message_unref (message);
    return GST_BUS_DROP;
  }
  g_mutex_lock (&rig->lock);
  g_ptr_array_add (rig->messages, message);
  rig->failed |= GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR;
  g_cond_broadcast (&rig->cond);
  g_mutex_unlock (&rig->lock);
  return GST_BUS_DROP;
}

static int
judge (Rig *rig, GstBuffer *buffer)
{
  guint input = (guint) rig_status_number (rig, "input-channel");
  g_autofree guint8 *picture = NULL;
  AfeSimSourceTruth truth;

  if (!afe_sim_get_source (rig->sim, input, &truth) || (int) truth.mode.width != rig->info.width ||
      (int) truth.mode.height != rig->info.height)
    return 255;
  picture = afe_sim_get_picture (rig->sim, input, rig->base_ns + (gint64) GST_BUFFER_PTS (buffer));
  return judge_picture (buffer, &rig->info, picture);
}

static GstFlowReturn
on_buffer (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  Rig *rig = GST_PAD_ELEMENT_PRIVATE (pad);
  gboolean real = !GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP);
  Shot shot = {
    .pts = GST_BUFFER_PTS (buffer),
    .duration = GST_BUFFER_DURATION (buffer),
    .arrived_ns = rig_now (rig),
    .flags = GST_BUFFER_FLAGS (buffer),
    .width = rig->info.width,
    .height = rig->info.height,
    .error = rig->judges && real ? judge (rig, buffer) : -1,
  };

  g_mutex_lock (&rig->lock);
  if (!rig->stopping) {
    g_array_append_val (rig->shots, shot);
    gst_buffer_replace (&rig->last, buffer);
    if (rig->held)
      g_ptr_array_add (rig->held, gst_buffer_ref (buffer));
  }
  g_mutex_unlock (&rig->lock);
  gst_buffer_unref (buffer);
  afe_sim_advance (rig->sim, rig->busy_ns);
  return GST_FLOW_OK;
}

static gboolean
on_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  Rig *rig = GST_PAD_ELEMENT_PRIVATE (pad);
  GstCaps *caps;

  if (GST_EVENT_TYPE (event) == GST_EVENT_CAPS) {
    gst_event_parse_caps (event, &caps);
    rig->n_caps += gst_video_info_from_caps (&rig->info, caps);
  }
  gst_event_unref (event);
  return TRUE;
}

static gboolean
on_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  Rig *rig = GST_PAD_ELEMENT_PRIVATE (pad);

  if (GST_QUERY_TYPE (query) == GST_QUERY_CAPS) {
    gst_query_set_caps_result (query, rig->accepted ? rig->accepted : GST_CAPS_ANY);
    return TRUE;
  }
  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return gst_pad_query_default (pad, parent, query);
  if (rig->reads_meta)
    gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  if (rig->offered_pool)
    gst_query_add_allocation_pool (query, rig->offered_pool, rig->info.size, 1, 0);
  return TRUE;
}

void
rig_set (Rig *rig, const char *properties)
{
  g_auto (GStrv) words = NULL;

  if (!properties || !*properties)
    return;
  fail_unless (g_shell_parse_argv (properties, NULL, &words, NULL));
  for (char **word = words; *word; word++) {
    char *value = strchr (*word, '=');

    *value++ = '\0';
    fail_unless (g_object_class_find_property (G_OBJECT_GET_CLASS (rig->src), *word) != NULL);
    gst_util_set_object_arg (G_OBJECT (rig->src), *word, value);
  }
}

GstElement *
rig_new_element (Rig *rig)
{
  GstElement *src = g_object_new (GST_TYPE_AFE_SRC, "device", AFE_SIM_DEVICE, NULL);

  if (rig)
    gst_afe_src_use_port (GST_AFE_SRC (src), rig->sim);
  return src;
}

Rig *
rig_new (const char *options, const char *properties)
{
  g_autofree char *all =
      g_strconcat ("clock=virtual", options && *options ? "," : NULL, options, NULL);
  g_autoptr (GstBus) bus = gst_bus_new ();
  g_autoptr (GError) error = NULL;
  Rig *rig = g_new0 (Rig, 1);

  rig->sim = afe_sim_new (all, &error);
  fail_unless (rig->sim != NULL, "%s", error ? error->message : "");
  rig->real_ops = rig->sim->ops;
  rig->ops = *rig->real_ops;
  rig->ops.poll = gated_poll;
  rig->ops.wake = noted_wake;
  rig->sim->ops = &rig->ops;
  rig->tester = g_thread_self ();
  rig->judges = TRUE;
  rig->texts = g_string_chunk_new (256);
  rig->shots = g_array_new (FALSE, FALSE, sizeof (Shot));
  rig->messages = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_message_unref);
  rig->clock = gst_object_ref_sink (g_object_new (rig_clock_get_type (), NULL));
  ((RigClock *) rig->clock)->sim = rig->sim;

  rig->src = gst_object_ref_sink (rig_new_element (rig));
  gst_element_set_clock (rig->src, rig->clock);
  gst_bus_set_sync_handler (bus, on_message, rig, NULL);
  gst_element_set_bus (rig->src, bus);
  rig_set (rig, properties);

  rig->sink = gst_object_ref_sink (gst_pad_new ("sink", GST_PAD_SINK));
  gst_pad_set_element_private (rig->sink, rig);
  gst_pad_set_chain_function (rig->sink, on_buffer);
  gst_pad_set_event_function (rig->sink, on_event);
  gst_pad_set_query_function (rig->sink, on_query);
  gst_pad_set_active (rig->sink, TRUE);
  fail_unless (gst_pad_link (GST_BASE_SRC_PAD (rig->src), rig->sink) == GST_PAD_LINK_OK);
  return rig;
}

gboolean
rig_try_play (Rig *rig)
{
  rig->failed = rig->stopping = rig->woken = FALSE;
  rig->running = TRUE;
  rig->horizon_ns = 0;
  if (gst_element_set_state (rig->src, GST_STATE_PAUSED) == GST_STATE_CHANGE_FAILURE)
    return FALSE;
  rig->base_ns = rig_now (rig);
  gst_element_set_base_time (rig->src, rig->base_ns + CLOCK_OFFSET_NS);
  gst_element_set_state (rig->src, GST_STATE_PLAYING);
  g_mutex_lock (&rig->lock);
  while (rig->running && !rig->failed)
    g_cond_wait (&rig->cond, &rig->lock);
  g_mutex_unlock (&rig->lock);
  return TRUE;
}

Rig *
rig_play (const char *options, const char *properties, const char *source)
{
  Rig *rig = rig_new (options, properties);

  rig_plug (rig, 1, source);
  fail_unless (rig_try_play (rig), "%s", rig_describe_messages (rig));
  return rig;
}

void
rig_stop (Rig *rig)
{
  gint64 began_ns = rig_now (rig);

  g_mutex_lock (&rig->lock);
  rig->stopping = TRUE;
  rig->busy_ns = 0;
  g_mutex_unlock (&rig->lock);
  fail_unless (gst_element_set_state (rig->src, GST_STATE_NULL) == GST_STATE_CHANGE_SUCCESS);
  fail_unless (rig_now (rig) - began_ns < 100 * MS);
}

void
rig_teach (Rig *rig, const char *const *modelines)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; modelines[i]; i++)
    g_string_append_printf (text, "Modeline \"taught-%u\" %s\n", i, modelines[i]);
  close (g_file_open_tmp ("XXXXXX.modes", &rig->mode_file, NULL));
  fail_unless (g_file_set_contents_full (rig->mode_file, text->str, -1, 0, 0600, NULL));
  g_object_set (rig->src, "mode-file", rig->mode_file, NULL);
}

void
rig_hold (Rig *rig)
{
  rig->held = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_buffer_unref);
}

void
rig_forget (Rig *rig)
{
  g_mutex_lock (&rig->lock);
  g_array_set_size (rig->shots, 0);
  g_ptr_array_set_size (rig->messages, 0);
  g_mutex_unlock (&rig->lock);
}

const char *
rig_take_writes (Rig *rig)
{
  g_autoptr (GArray) transfers = afe_sim_take_transfers (rig->sim);
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < transfers->len; i++) {
    const AfeSimTransfer *transfer = &g_array_index (transfers, AfeSimTransfer, i);

    if (transfer->write)
      g_string_append_printf (text, "%s%02x", text->len ? " " : "", transfer->reg);
  }
  return g_string_chunk_insert_const (rig->texts, text->str);
}

void
rig_free (Rig *rig)
{
  AfeSimCounters counters;

  rig_stop (rig);
  g_ptr_array_unref (rig->messages);
  gst_element_set_bus (rig->src, NULL);
  ASSERT_OBJECT_REFCOUNT (rig->src, "afesrc", 1);
  gst_object_unref (rig->src);
  gst_pad_set_active (rig->sink, FALSE);
  gst_object_unref (rig->sink);
  gst_clear_buffer (&rig->last);
  g_clear_pointer (&rig->held, g_ptr_array_unref);
  gst_clear_caps (&rig->accepted);
  gst_clear_object (&rig->offered_pool);
  gst_object_unref (rig->clock);
  g_array_unref (rig->shots);
  g_string_chunk_free (rig->texts);
  if (rig->mode_file)
    unlink (rig->mode_file);
  g_free (rig->mode_file);

  counters = afe_sim_get_counters (rig->sim);
  fail_unless_equals_int (counters.descriptors, 0);
  fail_unless_equals_int (counters.mappings, 0);
  rig->sim->ops = rig->real_ops;
  afe_port_unref (rig->sim);
  g_free (rig);
}

void
rig_plug (Rig *rig, guint input, const char *source)
{
  g_autoptr (GError) error = NULL;

  if (!afe_sim_plug (rig->sim, input, source, NULL, &error))
    fail ("%s: %s", source, error->message);
}

void
rig_configure (Rig *rig, const char *options)
{
  g_autoptr (GError) error = NULL;

  if (!afe_sim_configure (rig->sim, options, &error))
    fail ("%s: %s", options, error->message);
}

void
rig_run (Rig *rig, gint64 duration_ns)
{
  run (rig, 0, duration_ns);
}

const Shot *
rig_shot (Rig *rig, guint index)
{
  fail_unless (index < rig->shots->len);
  return &g_array_index (rig->shots, Shot, index);
}

const Shot *
rig_try_pull (Rig *rig, guint count, gint64 limit_ns)
{
  guint wanted = rig->shots->len + count;

  run (rig, count, limit_ns);
  return rig->shots->len >= wanted ? rig_shot (rig, wanted - 1) : NULL;
}

const Shot *
rig_pull (Rig *rig, guint count)
{
  const Shot *shot = rig_try_pull (rig, count, PULL_LIMIT_NS + count * (100 * MS));

  if (!shot)
    fail ("No buffer came:\n%s", rig_describe_messages (rig));
  return shot;
}

void
rig_assert_exact_since (Rig *rig, guint from, int tolerance)
{
  for (guint i = from; i < rig->shots->len; i++) {
    const Shot *shot = &g_array_index (rig->shots, Shot, i);

    if (shot->error > tolerance)
      fail ("Buffer %u of %u, %ux%u, is off by %d codes:\n%s", i, rig->shots->len, shot->width,
            shot->height, shot->error, rig_describe_messages (rig));
  }
}

const Shot *
rig_pull_exact (Rig *rig, int tolerance)
{
  guint from = rig->shots->len;
  const Shot *shot = rig_pull (rig, 1);

  fail_unless (shot->error >= 0);
  rig_assert_exact_since (rig, from, tolerance);
  return shot;
}

const char *
rig_status_text (Rig *rig, const char *field)
{
  g_autoptr (GstStructure) status = NULL;
  const char *text;

  g_object_get (rig->src, "status", &status, NULL);
  text = gst_structure_get_string (status, field);
  return text ? g_string_chunk_insert_const (rig->texts, text) : NULL;
}

double
rig_status_number (Rig *rig, const char *field)
{
  g_autoptr (GstStructure) status = NULL;
  g_auto (GValue) number = G_VALUE_INIT;

  g_object_get (rig->src, "status", &status, NULL);
  g_value_transform (gst_structure_get_value (status, field),
                     g_value_init (&number, G_TYPE_DOUBLE));
  return g_value_get_double (&number);
}

static char *
text_of (GstMessage *message)
{
  const GstStructure *structure = gst_message_get_structure (message);
  g_autoptr (GError) error = NULL;
  g_autofree char *debug = NULL;

  if (!structure)
    return g_strdup ("");
  if (!gst_structure_get (structure, "gerror", G_TYPE_ERROR, &error, "debug", G_TYPE_STRING, &debug,
                          NULL))
    return gst_structure_to_string (structure);
  return g_strdup_printf ("%s (%s)", error->message,
                          debug && strchr (debug, '\n') ? strchr (debug, '\n') + 1 : "");
}

guint
rig_count (Rig *rig, GstMessageType type, const char *part)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&rig->lock);
  guint count = 0;

  for (guint i = 0; i < rig->messages->len; i++) {
    GstMessage *message = rig->messages->pdata[i];
    g_autofree char *text = GST_MESSAGE_TYPE (message) == type ? text_of (message) : NULL;

    count += text && strstr (text, part);
  }
  return count;
}

/* The last few, which is what fits into a failure's report. */
char *
rig_describe_messages (Rig *rig)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&rig->lock);
  static char description[2048];

  description[0] = '\0';
  for (guint i = MAX (rig->messages->len, 5) - 5; i < rig->messages->len; i++) {
    GstMessage *message = rig->messages->pdata[i];
    g_autofree char *text = text_of (message);
    g_autofree char *line =
        g_strdup_printf ("  %s: %.380s\n", GST_MESSAGE_TYPE_NAME (message), text);

    g_strlcat (description, line, sizeof description);
  }
  return description;
}

Suite *
rig_suite_new (const char *name, TCase **tcase)
{
  Suite *suite = suite_create (name);

  *tcase = tcase_create (name);
  tcase_set_timeout (*tcase, 240);
  suite_add_tcase (suite, *tcase);
  return suite;
}
