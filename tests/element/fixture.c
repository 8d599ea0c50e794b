/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The sink, the clock and the gate on the streaming thread that fixture.h describes. */

#include "fixture.h"

#include <unistd.h>

#include "gstafesrc.h"

#define PULL_LIMIT_NS (5 * AFE_SECOND)

/* Far from the board's own time, so that a stamp which is merely passed on shows. */
#define CLOCK_OFFSET_NS (77777 * AFE_SECOND)

typedef struct {
  GstSystemClock parent;
  AfePort *sim;
} FixtureClock;
typedef GstSystemClockClass FixtureClockClass;

GType fixture_clock_get_type (void);
G_DEFINE_TYPE (FixtureClock, fixture_clock, GST_TYPE_SYSTEM_CLOCK)

static GstClockTime
fixture_clock_get_internal_time (GstClock *clock)
{
  return afe_port_now (((FixtureClock *) clock)->sim) + CLOCK_OFFSET_NS;
}

static void
fixture_clock_class_init (FixtureClockClass *klass)
{
  GST_CLOCK_CLASS (klass)->get_internal_time = fixture_clock_get_internal_time;
}

static void
fixture_clock_init (FixtureClock *clock)
{
}

gint64
fixture_now (Fixture *fixture)
{
  return afe_port_now (fixture->sim);
}

static Fixture *
fixture_of (AfePort *port)
{
  return (Fixture *) ((char *) port->ops - G_STRUCT_OFFSET (Fixture, ops));
}

static void
noted_wake (AfePort *port)
{
  Fixture *fixture = fixture_of (port);

  fixture->real_ops->wake (port);
  g_mutex_lock (&fixture->lock);
  fixture->woken = fixture->stopping;
  g_cond_broadcast (&fixture->cond);
  g_mutex_unlock (&fixture->lock);
}

static int
gated_poll (AfePort *port, struct pollfd *fds, guint n_fds, gint64 deadline_ns)
{
  Fixture *fixture = fixture_of (port);

  if (g_thread_self () != fixture->tester) {
    g_mutex_lock (&fixture->lock);
    if (fixture_now (fixture) >= fixture->horizon_ns ||
        fixture->shots->len >= fixture->wanted_shots) {
      fixture->running = FALSE;
      g_cond_broadcast (&fixture->cond);
    }
    while (!fixture->running && !fixture->woken)
      g_cond_wait (&fixture->cond, &fixture->lock);
    deadline_ns = fixture->woken ? deadline_ns : MIN (deadline_ns, fixture->horizon_ns);
    g_mutex_unlock (&fixture->lock);
  }
  return fixture->real_ops->poll (port, fds, n_fds, deadline_ns);
}

static void
run (Fixture *fixture, guint count, gint64 duration_ns)
{
  g_mutex_lock (&fixture->lock);
  fixture->horizon_ns = fixture_now (fixture) + duration_ns;
  fixture->wanted_shots = count ? fixture->shots->len + count : G_MAXUINT;
  fixture->running = TRUE;
  g_cond_broadcast (&fixture->cond);
  while (fixture->running && !fixture->failed)
    g_cond_wait (&fixture->cond, &fixture->lock);
  g_mutex_unlock (&fixture->lock);
}

static GstBusSyncReply
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Fixture *fixture = data;

  if (GST_MESSAGE_TYPE (message) &
      (GST_MESSAGE_STATE_CHANGED | GST_MESSAGE_STREAM_STATUS | GST_MESSAGE_STRUCTURE_CHANGE)) {
    gst_message_unref (message);
    return GST_BUS_DROP;
  }
  g_mutex_lock (&fixture->lock);
  g_ptr_array_add (fixture->messages, message);
  fixture->failed |= GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR;
  g_cond_broadcast (&fixture->cond);
  g_mutex_unlock (&fixture->lock);
  return GST_BUS_DROP;
}

static int
judge (Fixture *fixture, GstBuffer *buffer)
{
  guint input = (guint) fixture_status_number (fixture, "input-channel");
  g_autofree guint8 *picture = NULL;
  AfeSimSourceTruth truth;

  if (!afe_sim_get_source (fixture->sim, input, &truth) ||
      (int) truth.mode.width != fixture->info.width ||
      (int) truth.mode.height != fixture->info.height)
    return 255;
  picture = afe_sim_get_picture (fixture->sim, input,
                                 fixture->base_ns + (gint64) GST_BUFFER_PTS (buffer));
  return judge_picture (buffer, &fixture->info, picture);
}

static GstFlowReturn
on_buffer (GstPad *pad, GstObject *parent, GstBuffer *buffer)
{
  Fixture *fixture = GST_PAD_ELEMENT_PRIVATE (pad);
  gboolean real = !GST_BUFFER_FLAG_IS_SET (buffer, GST_BUFFER_FLAG_GAP);
  Shot shot = {
    .pts = GST_BUFFER_PTS (buffer),
    .duration = GST_BUFFER_DURATION (buffer),
    .arrived_ns = fixture_now (fixture),
    .flags = GST_BUFFER_FLAGS (buffer),
    .width = fixture->info.width,
    .height = fixture->info.height,
    .error = fixture->judges && real ? judge (fixture, buffer) : -1,
  };

  g_mutex_lock (&fixture->lock);
  if (!fixture->stopping) {
    g_array_append_val (fixture->shots, shot);
    gst_buffer_replace (&fixture->last, buffer);
    if (fixture->held)
      g_ptr_array_add (fixture->held, gst_buffer_ref (buffer));
  }
  g_mutex_unlock (&fixture->lock);
  gst_buffer_unref (buffer);
  afe_sim_advance (fixture->sim, fixture->busy_ns);
  return GST_FLOW_OK;
}

static gboolean
on_event (GstPad *pad, GstObject *parent, GstEvent *event)
{
  Fixture *fixture = GST_PAD_ELEMENT_PRIVATE (pad);
  GstCaps *caps;

  if (GST_EVENT_TYPE (event) == GST_EVENT_CAPS) {
    gst_event_parse_caps (event, &caps);
    fixture->n_caps += gst_video_info_from_caps (&fixture->info, caps);
  }
  gst_event_unref (event);
  return TRUE;
}

static gboolean
on_query (GstPad *pad, GstObject *parent, GstQuery *query)
{
  Fixture *fixture = GST_PAD_ELEMENT_PRIVATE (pad);

  if (GST_QUERY_TYPE (query) == GST_QUERY_CAPS) {
    gst_query_set_caps_result (query, fixture->accepted ? fixture->accepted : GST_CAPS_ANY);
    return TRUE;
  }
  if (GST_QUERY_TYPE (query) != GST_QUERY_ALLOCATION)
    return gst_pad_query_default (pad, parent, query);
  if (fixture->reads_meta)
    gst_query_add_allocation_meta (query, GST_VIDEO_META_API_TYPE, NULL);
  if (fixture->offered_pool)
    gst_query_add_allocation_pool (query, fixture->offered_pool, fixture->info.size, 1, 0);
  return TRUE;
}

void
fixture_set (Fixture *fixture, const char *properties)
{
  g_auto (GStrv) words = NULL;

  if (!properties || !*properties)
    return;
  fail_unless (g_shell_parse_argv (properties, NULL, &words, NULL));
  for (char **word = words; *word; word++) {
    char *value = strchr (*word, '=');

    *value++ = '\0';
    fail_unless (g_object_class_find_property (G_OBJECT_GET_CLASS (fixture->src), *word) != NULL);
    gst_util_set_object_arg (G_OBJECT (fixture->src), *word, value);
  }
}

GstElement *
fixture_new_element (Fixture *fixture)
{
  GstElement *src = g_object_new (GST_TYPE_AFE_SRC, "device", AFE_SIM_DEVICE, NULL);

  /* The sink takes no time, and buffers in reserve would slow every start. */
  if (fixture) {
    gst_afe_src_use_port (GST_AFE_SRC (src), fixture->sim);
    g_object_set (src, "max-latency", G_GINT64_CONSTANT (0), NULL);
  }
  return src;
}

Fixture *
fixture_new (const char *options, const char *properties)
{
  g_autofree char *all =
      g_strconcat ("clock=virtual", options && *options ? "," : NULL, options, NULL);
  g_autoptr (GstBus) bus = gst_bus_new ();
  g_autoptr (GError) error = NULL;
  Fixture *fixture = g_new0 (Fixture, 1);

  fixture->sim = afe_sim_new (all, &error);
  fail_unless (fixture->sim != NULL, "%s", error ? error->message : "");
  fixture->real_ops = fixture->sim->ops;
  fixture->ops = *fixture->real_ops;
  fixture->ops.poll = gated_poll;
  fixture->ops.wake = noted_wake;
  fixture->sim->ops = &fixture->ops;
  fixture->tester = g_thread_self ();
  fixture->judges = TRUE;
  fixture->texts = g_string_chunk_new (256);
  fixture->shots = g_array_new (FALSE, FALSE, sizeof (Shot));
  fixture->messages = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_message_unref);
  fixture->clock = gst_object_ref_sink (g_object_new (fixture_clock_get_type (), NULL));
  ((FixtureClock *) fixture->clock)->sim = fixture->sim;

  fixture->src = gst_object_ref_sink (fixture_new_element (fixture));
  gst_element_set_clock (fixture->src, fixture->clock);
  gst_bus_set_sync_handler (bus, on_message, fixture, NULL);
  gst_element_set_bus (fixture->src, bus);
  fixture_set (fixture, properties);

  fixture->sink = gst_object_ref_sink (gst_pad_new ("sink", GST_PAD_SINK));
  gst_pad_set_element_private (fixture->sink, fixture);
  gst_pad_set_chain_function (fixture->sink, on_buffer);
  gst_pad_set_event_function (fixture->sink, on_event);
  gst_pad_set_query_function (fixture->sink, on_query);
  gst_pad_set_active (fixture->sink, TRUE);
  fail_unless (gst_pad_link (GST_BASE_SRC_PAD (fixture->src), fixture->sink) == GST_PAD_LINK_OK);
  return fixture;
}

gboolean
fixture_try_play (Fixture *fixture)
{
  fixture->failed = fixture->stopping = fixture->woken = FALSE;
  fixture->running = TRUE;
  fixture->horizon_ns = 0;
  if (gst_element_set_state (fixture->src, GST_STATE_PAUSED) == GST_STATE_CHANGE_FAILURE)
    return FALSE;
  fixture->base_ns = fixture_now (fixture);
  gst_element_set_base_time (fixture->src, fixture->base_ns + CLOCK_OFFSET_NS);
  gst_element_set_state (fixture->src, GST_STATE_PLAYING);
  g_mutex_lock (&fixture->lock);
  while (fixture->running && !fixture->failed)
    g_cond_wait (&fixture->cond, &fixture->lock);
  g_mutex_unlock (&fixture->lock);
  return TRUE;
}

Fixture *
fixture_play (const char *options, const char *properties, const char *source)
{
  Fixture *fixture = fixture_new (options, properties);

  fixture_plug (fixture, 1, source);
  fail_unless (fixture_try_play (fixture), "%s", fixture_describe_messages (fixture));
  return fixture;
}

void
fixture_stop (Fixture *fixture)
{
  gint64 began_ns = fixture_now (fixture);

  g_mutex_lock (&fixture->lock);
  fixture->stopping = TRUE;
  fixture->busy_ns = 0;
  g_mutex_unlock (&fixture->lock);
  fail_unless (gst_element_set_state (fixture->src, GST_STATE_NULL) == GST_STATE_CHANGE_SUCCESS);
  fail_unless (fixture_now (fixture) - began_ns < 100 * MS);
}

void
fixture_teach (Fixture *fixture, const char *const *modelines)
{
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; modelines[i]; i++)
    g_string_append_printf (text, "Modeline \"taught-%u\" %s\n", i, modelines[i]);
  close (g_file_open_tmp ("XXXXXX.modes", &fixture->mode_file, NULL));
  fail_unless (g_file_set_contents_full (fixture->mode_file, text->str, -1, 0, 0600, NULL));
  g_object_set (fixture->src, "mode-file", fixture->mode_file, NULL);
}

void
fixture_hold (Fixture *fixture)
{
  fixture->held = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_buffer_unref);
}

void
fixture_forget (Fixture *fixture)
{
  g_mutex_lock (&fixture->lock);
  g_array_set_size (fixture->shots, 0);
  g_ptr_array_set_size (fixture->messages, 0);
  g_mutex_unlock (&fixture->lock);
}

const char *
fixture_take_writes (Fixture *fixture)
{
  g_autoptr (GArray) transfers = afe_sim_take_transfers (fixture->sim);
  g_autoptr (GString) text = g_string_new (NULL);

  for (guint i = 0; i < transfers->len; i++) {
    const AfeSimTransfer *transfer = &g_array_index (transfers, AfeSimTransfer, i);

    if (transfer->write)
      g_string_append_printf (text, "%s%02x", text->len ? " " : "", transfer->reg);
  }
  return g_string_chunk_insert_const (fixture->texts, text->str);
}

void
fixture_free (Fixture *fixture)
{
  AfeSimCounters counters;

  fixture_stop (fixture);
  g_ptr_array_unref (fixture->messages);
  gst_element_set_bus (fixture->src, NULL);
  ASSERT_OBJECT_REFCOUNT (fixture->src, "afesrc", 1);
  gst_object_unref (fixture->src);
  gst_pad_set_active (fixture->sink, FALSE);
  gst_object_unref (fixture->sink);
  gst_clear_buffer (&fixture->last);
  g_clear_pointer (&fixture->held, g_ptr_array_unref);
  gst_clear_caps (&fixture->accepted);
  gst_clear_object (&fixture->offered_pool);
  gst_object_unref (fixture->clock);
  g_array_unref (fixture->shots);
  g_string_chunk_free (fixture->texts);
  if (fixture->mode_file)
    unlink (fixture->mode_file);
  g_free (fixture->mode_file);

  counters = afe_sim_get_counters (fixture->sim);
  fail_unless_equals_int (counters.descriptors, 0);
  fail_unless_equals_int (counters.mappings, 0);
  fixture->sim->ops = fixture->real_ops;
  afe_port_unref (fixture->sim);
  g_free (fixture);
}

void
fixture_plug (Fixture *fixture, guint input, const char *source)
{
  g_autoptr (GError) error = NULL;

  if (!afe_sim_plug (fixture->sim, input, source, NULL, &error))
    fail ("%s: %s", source, error->message);
}

void
fixture_configure (Fixture *fixture, const char *options)
{
  g_autoptr (GError) error = NULL;

  if (!afe_sim_configure (fixture->sim, options, &error))
    fail ("%s: %s", options, error->message);
}

void
fixture_run (Fixture *fixture, gint64 duration_ns)
{
  run (fixture, 0, duration_ns);
}

const Shot *
fixture_shot (Fixture *fixture, guint index)
{
  fail_unless (index < fixture->shots->len);
  return &g_array_index (fixture->shots, Shot, index);
}

const Shot *
fixture_try_pull (Fixture *fixture, guint count, gint64 limit_ns)
{
  guint wanted = fixture->shots->len + count;

  run (fixture, count, limit_ns);
  return fixture->shots->len >= wanted ? fixture_shot (fixture, wanted - 1) : NULL;
}

const Shot *
fixture_pull (Fixture *fixture, guint count)
{
  const Shot *shot = fixture_try_pull (fixture, count, PULL_LIMIT_NS + count * (100 * MS));

  if (!shot)
    fail ("No buffer came:\n%s", fixture_describe_messages (fixture));
  return shot;
}

void
fixture_assert_exact_since (Fixture *fixture, guint from, int tolerance)
{
  for (guint i = from; i < fixture->shots->len; i++) {
    const Shot *shot = &g_array_index (fixture->shots, Shot, i);

    if (shot->error > tolerance)
      fail ("Buffer %u of %u, %ux%u, is off by %d codes:\n%s", i, fixture->shots->len, shot->width,
            shot->height, shot->error, fixture_describe_messages (fixture));
  }
}

const Shot *
fixture_pull_exact (Fixture *fixture, int tolerance)
{
  guint from = fixture->shots->len;
  const Shot *shot = fixture_pull (fixture, 1);

  fail_unless (shot->error >= 0);
  fixture_assert_exact_since (fixture, from, tolerance);
  return shot;
}

const char *
fixture_status_text (Fixture *fixture, const char *field)
{
  g_autoptr (GstStructure) status = NULL;
  const char *text;

  g_object_get (fixture->src, "status", &status, NULL);
  text = gst_structure_get_string (status, field);
  return text ? g_string_chunk_insert_const (fixture->texts, text) : NULL;
}

double
fixture_status_number (Fixture *fixture, const char *field)
{
  g_autoptr (GstStructure) status = NULL;
  g_auto (GValue) number = G_VALUE_INIT;

  g_object_get (fixture->src, "status", &status, NULL);
  g_value_transform (gst_structure_get_value (status, field),
                     g_value_init (&number, G_TYPE_DOUBLE));
  return g_value_get_double (&number);
}

char *
fixture_text_of_message (GstMessage *message)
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
fixture_count_among (const GPtrArray *messages, GstMessageType type, const char *part)
{
  guint count = 0;

  for (guint i = 0; i < messages->len; i++) {
    GstMessage *message = messages->pdata[i];
    g_autofree char *text =
        GST_MESSAGE_TYPE (message) == type ? fixture_text_of_message (message) : NULL;

    count += text && strstr (text, part);
  }
  return count;
}

guint
fixture_count (Fixture *fixture, GstMessageType type, const char *part)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&fixture->lock);

  return fixture_count_among (fixture->messages, type, part);
}

/* The last few, which is what fits into a failure's report. */
char *
fixture_describe_messages (Fixture *fixture)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&fixture->lock);
  static char description[2048];

  description[0] = '\0';
  for (guint i = MAX (fixture->messages->len, 5) - 5; i < fixture->messages->len; i++) {
    GstMessage *message = fixture->messages->pdata[i];
    g_autofree char *text = fixture_text_of_message (message);
    g_autofree char *line =
        g_strdup_printf ("  %s: %.380s\n", GST_MESSAGE_TYPE_NAME (message), text);

    g_strlcat (description, line, sizeof description);
  }
  return description;
}

Suite *
fixture_suite_new (const char *name, TCase **tcase)
{
  Suite *suite = suite_create (name);

  *tcase = tcase_create (name);
  tcase_set_timeout (*tcase, 240);
  suite_add_tcase (suite, *tcase);
  return suite;
}
