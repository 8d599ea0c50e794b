/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Properties are set from many threads and handlers at once. ThreadSanitizer is the main judge. */

#include "fixture.h"

#define N_MEDDLERS 3
#define N_CYCLES 12

static const char *const changes[][2] = {
  { "gain", "1.1" },         { "gain", "1" },          { "offset-red", "4" },
  { "phase", "100" },        { "phase", "-1" },        { "h-position", "2" },
  { "no-signal", "freeze" }, { "no-signal", "black" }, { "clamp-width", "12" },
  { "timeout", "1" },
};

static const char *const upsets[][2] = {
  { "sim-input1", "mode=" SMALL_MODE },
  { "sim-input1", "mode=" OTHER_SMALL_MODE },
  { "sim-input1", "none" },
  { "input-channel", "2" },
  { "input-channel", "0" },
  { "auto-adjust", "phase+track" },
  { "auto-adjust", "clock+phase+position" },
};

typedef struct {
  GstElement *pipeline, *src;
  GAsyncQueue *arrivals, *returns;
  gint done, errors, handled, seeds;
} Party;

static void
meddle_once (Party *party, guint pick)
{
  const char *const *change = changes[pick % G_N_ELEMENTS (changes)];
  g_autoptr (GstStructure) status = NULL;
  gboolean signal;

  gst_util_set_object_arg (G_OBJECT (party->src), change[0], change[1]);
  g_object_get (party->src, "status", &status, "signal", &signal, NULL);
  if (!gst_structure_has_field (status, "state"))
    g_atomic_int_inc (&party->errors);
}

/* Buffers are released on these threads too. */
static gpointer
meddle (gpointer data)
{
  Party *party = data;
  g_autoptr (GRand) dice = g_rand_new_with_seed (g_atomic_int_add (&party->seeds, 1));

  while (!g_atomic_int_get (&party->done)) {
    G_GNUC_UNUSED g_autoptr (GstBuffer) buffer = g_async_queue_try_pop (party->returns);
    g_autoptr (GstQuery) query = gst_query_new_latency ();

    meddle_once (party, g_rand_int (dice));
    gst_element_query (party->src, query);
    g_thread_yield ();
  }
  return NULL;
}

static void
on_notify (GObject *src, GParamSpec *pspec, Party *party)
{
  meddle_once (party, g_atomic_int_add (&party->handled, 1));
}

static GstBusSyncReply
on_message (GstBus *bus, GstMessage *message, gpointer data)
{
  Party *party = data;

  if (GST_MESSAGE_TYPE (message) == GST_MESSAGE_ERROR) {
    g_atomic_int_inc (&party->errors);
    g_async_queue_push (party->arrivals, party);
  }
  meddle_once (party, g_atomic_int_add (&party->handled, 1));
  gst_message_unref (message);
  return GST_BUS_DROP;
}

static void
on_handoff (GstElement *sink, GstBuffer *buffer, GstPad *pad, Party *party)
{
  if (g_async_queue_length (party->returns) < 4)
    g_async_queue_push (party->returns, gst_buffer_ref (buffer));
  if (g_async_queue_length (party->arrivals) < 1)
    g_async_queue_push (party->arrivals, party);
}

static void
await_buffers (Party *party, guint count)
{
  for (guint i = 0; i < count && !g_atomic_int_get (&party->errors); i++)
    g_async_queue_pop (party->arrivals);
}

static void
run_cycle (Party *party, GRand *dice)
{
  static const GstState rests[] = { GST_STATE_PAUSED, GST_STATE_READY, GST_STATE_NULL };

  fail_if (gst_element_set_state (party->pipeline, GST_STATE_PLAYING) == GST_STATE_CHANGE_FAILURE);
  for (guint i = 0; i < 4; i++) {
    const char *const *upset = upsets[g_rand_int_range (dice, 0, G_N_ELEMENTS (upsets))];

    await_buffers (party, 12);
    gst_util_set_object_arg (G_OBJECT (party->src), upset[0], upset[1]);
    if (i == 1)
      g_signal_emit_by_name (party->src, "adjust");
  }
  fail_if (gst_element_set_state (party->pipeline, rests[g_rand_int_range (dice, 0, 3)]) ==
           GST_STATE_CHANGE_FAILURE);
}

GST_START_TEST (test_meddling_during_changes_of_state_and_mode)
{
  GstElement *sink = gst_element_factory_make ("fakesink", NULL);
  g_autoptr (GRand) dice = g_rand_new_with_seed (__i__);
  Party party = { gst_pipeline_new (NULL), fixture_new_element (NULL), g_async_queue_new (),
                  g_async_queue_new_full ((GDestroyNotify) gst_buffer_unref) };
  GThread *meddlers[N_MEDDLERS];

  g_object_set (party.src, "sim-board", "clock=virtual", "sim-input1", upsets[0][1], "sim-input2",
                upsets[1][1], NULL);
  gst_util_set_object_arg (G_OBJECT (party.src), "no-signal", "black");
  g_object_set (sink, "signal-handoffs", TRUE, NULL);
  gst_bin_add_many (GST_BIN (party.pipeline), party.src, sink, NULL);
  fail_unless (gst_element_link (party.src, sink));
  g_signal_connect (party.src, "notify::signal", G_CALLBACK (on_notify), &party);
  g_signal_connect (party.src, "notify::status", G_CALLBACK (on_notify), &party);
  g_signal_connect (sink, "handoff", G_CALLBACK (on_handoff), &party);
  gst_bus_set_sync_handler (GST_ELEMENT_BUS (party.pipeline), on_message, &party, NULL);

  for (guint i = 0; i < N_MEDDLERS; i++)
    meddlers[i] = g_thread_new ("meddler", meddle, &party);
  for (guint i = 0; i < N_CYCLES; i++)
    run_cycle (&party, dice);
  gst_element_set_state (party.pipeline, GST_STATE_NULL);
  g_atomic_int_set (&party.done, TRUE);
  for (guint i = 0; i < N_MEDDLERS; i++)
    g_thread_join (meddlers[i]);

  fail_unless_equals_int (party.errors, 0);
  fail_unless (party.handled > N_CYCLES);
  gst_object_unref (party.pipeline);
  g_async_queue_unref (party.arrivals);
  g_async_queue_unref (party.returns);
}
GST_END_TEST;

static Suite *
threads_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("threads", &tcase);

  tcase_add_loop_test (tcase, test_meddling_during_changes_of_state_and_mode, 0, 2);
  return suite;
}

GST_CHECK_MAIN (threads);
