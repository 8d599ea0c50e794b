/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The pipeline and the clock that player.h describes. */

#include "player.h"

#include "gstafesrc.h"

typedef struct {
  GstClock parent;
  Player *player;
} PlayerClock;
typedef GstClockClass PlayerClockClass;

GType player_clock_get_type (void);
G_DEFINE_TYPE (PlayerClock, player_clock, GST_TYPE_CLOCK)

gint64
player_now (Player *player)
{
  return afe_port_now (player->sim);
}

static gint64
read_clock (Player *player)
{
  gint64 time = (gint64) ((double) player_now (player) * (1 + player->skew));

  return player->step_ns ? time - time % player->step_ns : time;
}

static GstClockTime
player_clock_get_internal_time (GstClock *clock)
{
  return read_clock (((PlayerClock *) clock)->player);
}

static GstClockReturn
player_clock_wait (GstClock *clock, GstClockEntry *entry, GstClockTimeDiff *jitter)
{
  Player *player = ((PlayerClock *) clock)->player;
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&player->lock);
  GstClockTimeDiff late;

  while (!player->n_granted && !player->unattended && entry->status != GST_CLOCK_UNSCHEDULED) {
    player->waiting = entry;
    g_cond_broadcast (&player->cond);
    g_cond_wait (&player->cond, &player->lock);
  }
  player->waiting = NULL;
  if (entry->status == GST_CLOCK_UNSCHEDULED)
    return GST_CLOCK_UNSCHEDULED;
  player->n_granted -= player->n_granted > 0;
  late = GST_CLOCK_DIFF (entry->time, read_clock (player));
  if (jitter)
    *jitter = late;
  afe_sim_advance (player->sim, MAX (-late, 0));
  return late > 0 ? GST_CLOCK_EARLY : GST_CLOCK_OK;
}

static void
player_clock_unschedule (GstClock *clock, GstClockEntry *entry)
{
  Player *player = ((PlayerClock *) clock)->player;

  g_mutex_lock (&player->lock);
  entry->status = GST_CLOCK_UNSCHEDULED;
  if (player->waiting == entry)
    player->waiting = NULL;
  g_cond_broadcast (&player->cond);
  g_mutex_unlock (&player->lock);
}

static void
player_clock_class_init (PlayerClockClass *klass)
{
  klass->get_internal_time = player_clock_get_internal_time;
  klass->wait = player_clock_wait;
  klass->unschedule = player_clock_unschedule;
}

static void
player_clock_init (PlayerClock *clock)
{
}

static GstBusSyncReply
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Player *player = data;

  g_mutex_lock (&player->lock);
  g_ptr_array_add (player->messages, gst_message_ref (message));
  player->failed |= GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR;
  player->latency_changed |= GST_MESSAGE_TYPE (message) == GST_MESSAGE_LATENCY;
  g_cond_broadcast (&player->cond);
  g_mutex_unlock (&player->lock);
  return GST_BUS_PASS;
}

static GstPadProbeReturn
on_arrival (GstPad *pad, GstPadProbeInfo *info, gpointer data)
{
  Player *player = data;
  Arrival arrival = {
    .arrived = read_clock (player) - (gint64) gst_element_get_base_time (player->src),
  };
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&player->lock);
  GstCaps *caps;

  if (GST_IS_BUFFER (info->data)) {
    GstBuffer *buffer = info->data;

    arrival.is_buffer = TRUE;
    arrival.pts = buffer->pts;
    arrival.duration = buffer->duration;
    arrival.offset = buffer->offset;
    arrival.flags = GST_BUFFER_FLAGS (buffer);
    gst_buffer_replace (&player->last, buffer);
    g_array_append_val (player->arrivals, arrival);
  } else if (GST_EVENT_TYPE (info->data) == GST_EVENT_GAP) {
    gst_event_parse_gap (info->data, &arrival.pts, &arrival.duration);
    g_array_append_val (player->arrivals, arrival);
  } else if (GST_EVENT_TYPE (info->data) == GST_EVENT_CAPS) {
    gst_event_parse_caps (info->data, &caps);
    gst_caps_replace (&player->caps, caps);
  }
  return GST_PAD_PROBE_OK;
}

Player *
player_new (const char *options, const char *source, const char *rest)
{
  g_autofree char *all = g_strjoin (",", "clock=virtual", options, NULL);
  g_autofree char *line = g_strconcat ("afesrc name=src device=sim ", rest, NULL);
  g_autoptr (GstClock) clock = gst_object_ref_sink (g_object_new (player_clock_get_type (), NULL));
  g_autoptr (GError) error = NULL;
  Player *player = g_new0 (Player, 1);

  player->sim = afe_sim_new (all, &error);
  fail_if (error, "%s", error ? error->message : "");
  player->pipeline = gst_object_ref_sink (gst_parse_launch (line, &error));
  fail_if (error, "%s", error ? error->message : "");
  player->src = gst_bin_get_by_name (GST_BIN (player->pipeline), "src");
  player->sink = gst_bin_get_by_name (GST_BIN (player->pipeline), "sink");
  player->arrivals = g_array_new (FALSE, FALSE, sizeof (Arrival));
  player->messages = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_message_unref);
  ((PlayerClock *) clock)->player = player;

  gst_afe_src_use_port (GST_AFE_SRC (player->src), player->sim);
  gst_pipeline_use_clock (GST_PIPELINE (player->pipeline), clock);
  gst_bus_set_sync_handler (GST_ELEMENT_BUS (player->pipeline), on_message, player, NULL);
  gst_pad_add_probe (player->sink->sinkpads->data, GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM, on_arrival,
                     player, NULL);
  player_plug (player, source);
  return player;
}

void
player_free (Player *player)
{
  gst_element_set_state (player->pipeline, GST_STATE_NULL);
  gst_bus_set_sync_handler (GST_ELEMENT_BUS (player->pipeline), NULL, NULL, NULL);
  g_ptr_array_unref (player->messages);
  gst_object_unref (player->src);
  gst_object_unref (player->sink);
  gst_object_unref (player->pipeline);
  gst_clear_buffer (&player->last);
  gst_clear_caps (&player->caps);
  g_array_unref (player->arrivals);
  afe_port_unref (player->sim);
  g_free (player);
}

void
player_play (Player *player)
{
  fail_if (gst_element_set_state (player->pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE);
}

void
player_plug (Player *player, const char *source)
{
  g_autoptr (GError) error = NULL;

  if (!afe_sim_plug (player->sim, 1, source, NULL, &error))
    fail ("%s: %s", source, error->message);
}

const Arrival *
player_arrival (Player *player, guint index)
{
  fail_unless (index < player->arrivals->len);
  return &g_array_index (player->arrivals, Arrival, index);
}

/* Answers latency messages, as an application must. */
static gboolean
await_sink (Player *player, guint n_granted)
{
  gboolean failed, latency_changed;

  g_mutex_lock (&player->lock);
  player->n_granted = n_granted;
  g_cond_broadcast (&player->cond);
  while (!player->failed && (player->n_granted || !player->waiting))
    g_cond_wait (&player->cond, &player->lock);
  failed = player->failed;
  latency_changed = player->latency_changed;
  player->latency_changed = FALSE;
  g_mutex_unlock (&player->lock);
  if (latency_changed)
    gst_bin_recalculate_latency (GST_BIN (player->pipeline));
  return !failed;
}

const Arrival *
player_try_show (Player *player, guint count)
{
  for (guint i = 0; i <= count; i++) {
    if (!await_sink (player, i > 0))
      return NULL;
  }
  return player_arrival (player, player->arrivals->len - 1);
}

static void
assert_no_error (Player *player)
{
  g_autoptr (GstMessage) message =
      gst_bus_pop_filtered (GST_ELEMENT_BUS (player->pipeline), GST_MESSAGE_ERROR);

  fail_if (message, "%s",
           message ? gst_structure_to_string (gst_message_get_structure (message)) : "");
}

const Arrival *
player_show (Player *player, guint count)
{
  const Arrival *arrival = player_try_show (player, count);

  assert_no_error (player);
  fail_unless (arrival != NULL);
  return arrival;
}

const Arrival *
player_run (Player *player, gint64 duration_ns)
{
  const Arrival *arrival = player_show (player, 0);

  for (gint64 end_ns = player_now (player) + duration_ns; player_now (player) < end_ns;)
    arrival = player_show (player, 1);
  return arrival;
}

void
player_finish (Player *player)
{
  g_autoptr (GstMessage) end = NULL;

  g_mutex_lock (&player->lock);
  player->unattended = TRUE;
  g_cond_broadcast (&player->cond);
  g_mutex_unlock (&player->lock);
  gst_element_send_event (player->pipeline, gst_event_new_eos ());
  end = gst_bus_timed_pop_filtered (GST_ELEMENT_BUS (player->pipeline), GST_CLOCK_TIME_NONE,
                                    GST_MESSAGE_EOS | GST_MESSAGE_ERROR);
  fail_unless_equals_string (GST_MESSAGE_TYPE_NAME (end), "eos");
  gst_element_set_state (player->pipeline, GST_STATE_NULL);
}

void
player_set_filter (Player *player, const char *caps)
{
  g_autoptr (GstElement) filter = gst_bin_get_by_name (GST_BIN (player->pipeline), "filter");

  gst_util_set_object_arg (G_OBJECT (filter), "caps", caps);
}

guint
player_count (Player *player, GstMessageType type, const char *part)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&player->lock);

  return fixture_count_among (player->messages, type, part);
}

void
assert_caps (const GstCaps *caps, const char *expected)
{
  g_autoptr (GstCaps) wanted = gst_caps_from_string (expected);
  g_autofree char *text = gst_caps_to_string (caps);

  fail_unless (caps && !gst_caps_is_empty (caps) && gst_caps_is_subset (caps, wanted),
               "%s is not %s", text, expected);
}

Suite *
player_suite_new (const char *name, TCase **tcase)
{
  GST_ELEMENT_REGISTER (afesrc, NULL);
  return fixture_suite_new (name, tcase);
}
