/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "player.h"

#include <errno.h>
#include <sys/mman.h>

#include "../tools/process.h"

#define PATIENCE_US (10 * G_TIME_SPAN_SECOND)
#define LOOK_US (10 * G_TIME_SPAN_MILLISECOND)
#define MAX_STALE_BUFFERS 100
#define MAX_DESCRIPTION 1500

#define KEPT_MESSAGES                                                                              \
  (GST_MESSAGE_ERROR | GST_MESSAGE_WARNING | GST_MESSAGE_INFO | GST_MESSAGE_ELEMENT |              \
   GST_MESSAGE_QOS | GST_MESSAGE_LATENCY)

#define LOCKED(player)                                                                             \
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&(player)->lock)

static guint descriptors_at_start;
static gboolean leaks_excused;

static void
set_up (void)
{
  for (GuestNode node = 0; node < GUEST_N_NODES; node++) {
    guest_select_item (node, "test_pattern", "100% Colorbar");
    guest_select_item (node, "osd_text_mode", "None");
    guest_plug (node, VGA_TIMINGS);
  }
  guest_write_register (GUEST_FIRST_CHIP, X980XX_STATUS, X980XX_LOCKED_TO_INPUT_1);
  guest_write_register (GUEST_SECOND_CHIP, X980XX_STATUS, X980XX_LOCKED_TO_INPUT_1);
  /* The system clock keeps descriptors for good. */
  gst_object_unref (gst_system_clock_obtain ());
  descriptors_at_start = count_descriptors ();
}

void
player_excuse_leaks (void)
{
  leaks_excused = TRUE;
}

static void
check_for_leaks (void)
{
  g_autofree char *maps = NULL;

  if (leaks_excused)
    return;

  fail_unless_equals_int (count_descriptors (), descriptors_at_start);
  fail_unless (g_file_get_contents ("/proc/self/maps", &maps, NULL, NULL));
  fail_if (strstr (maps, "/dev/video") || strstr (maps, "/dmabuf"), "A buffer is still mapped");
}

/* Virtual time leaps while the guest waits for a file, so all code is read before the tests. */
static void
load_elements (void)
{
  static const char *const factories[] = { "afesrc", "fakesink", "capsfilter", "v4l2sink" };
  for (guint i = 0; i < G_N_ELEMENTS (factories); i++) {
    g_autoptr (GstElementFactory) factory = gst_element_factory_find (factories[i]);
    g_autoptr (GstPluginFeature) loaded = gst_plugin_feature_load (GST_PLUGIN_FEATURE (factory));

    g_type_class_ref (gst_element_factory_get_element_type (GST_ELEMENT_FACTORY (loaded)));
  }
  /* The first of these reads the tables of character sets. */
  g_assert_nonnull (g_strerror (EINVAL));
  mlockall (MCL_CURRENT);
  munlockall ();
}

TCase *
player_add_tcase (Suite *suite, const char *name)
{
  TCase *tcase = guest_add_tcase (suite, name);

  tcase_add_unchecked_fixture (tcase, load_elements, NULL);
  tcase_add_checked_fixture (tcase, set_up, check_for_leaks);
  return tcase;
}

static void
take_buffer (Player *player, GstPad *pad, GstBuffer *buffer)
{
  g_autoptr (GstCaps) caps = gst_pad_get_current_caps (pad);
  g_autoptr (GstSample) sample = gst_sample_new (buffer, caps, NULL, NULL);
  Shot shot = {
    .pts = GST_BUFFER_PTS (buffer),
    .duration = GST_BUFFER_DURATION (buffer),
    .arrived = gst_element_get_current_running_time (player->src),
    .offset = GST_BUFFER_OFFSET (buffer),
    .flags = GST_BUFFER_FLAGS (buffer),
    .has_bars = bars_are_shown (sample),
  };
  LOCKED (player);

  g_array_append_val (player->shots, shot);
  if (player->wanted && !player->fetched)
    player->fetched = g_steal_pointer (&sample);
  g_cond_broadcast (&player->cond);
}

static GstPadProbeReturn
watch_pad (GstPad *pad, GstPadProbeInfo *info, gpointer user_data)
{
  Player *player = user_data;

  if (GST_IS_BUFFER (info->data)) {
    take_buffer (player, pad, info->data);
  } else if (GST_IS_EVENT (info->data) && GST_EVENT_TYPE (info->data) == GST_EVENT_CAPS) {
    g_atomic_int_inc (&player->n_caps);
  } else if (GST_IS_QUERY (info->data) && GST_QUERY_TYPE (info->data) == GST_QUERY_ALLOCATION &&
             player->reads_meta) {
    gst_query_add_allocation_meta (info->data, GST_VIDEO_META_API_TYPE, NULL);
    if (player->offered_pool)
      gst_query_add_allocation_pool (info->data, player->offered_pool, 0, 0, 0);
    return GST_PAD_PROBE_HANDLED;
  }
  return GST_PAD_PROBE_OK;
}

static GstBusSyncReply
take_message (GstBus *bus, GstMessage *message, gpointer user_data)
{
  Player *player = user_data;
  LOCKED (player);

  if (GST_MESSAGE_TYPE (message) & KEPT_MESSAGES)
    g_ptr_array_add (player->messages, gst_message_ref (message));
  gst_message_unref (message);
  return GST_BUS_DROP;
}

const char *
player_write_board (const char *keys)
{
  static const char path[] = "/run/player.board";
  g_autofree char *text = g_strconcat ("[board]\nversion=1\n", keys, NULL);

  fail_unless (g_file_set_contents (path, text, -1, NULL));
  return path;
}

Player *
player_new (GuestNode node, const char *properties, ...)
{
  Player *player = g_new0 (Player, 1);
  g_autoptr (GString) line = g_string_new (NULL);
  g_autoptr (GError) error = NULL;
  g_autoptr (GstPad) pad = NULL;
  g_autoptr (GstBus) bus = NULL;
  va_list arguments;

  g_string_printf (line, "afesrc name=src device=%s chip=x98021 i2c-device=%s ",
                   guest_video_path (node), guest_i2c_path ());
  va_start (arguments, properties);
  g_string_append_vprintf (line, properties, arguments);
  va_end (arguments);
  if (!strstr (line->str, "sink"))
    g_string_append (line, " ! fakesink async=false enable-last-sample=false");
  player->pipeline = gst_object_ref_sink (gst_parse_launch (line->str, &error));
  fail_if (error, "%s: %s", line->str, error ? error->message : "");

  player->src = gst_bin_get_by_name (GST_BIN (player->pipeline), "src");
  player->shots = g_array_new (FALSE, FALSE, sizeof (Shot));
  player->messages = g_ptr_array_new_with_free_func ((GDestroyNotify) gst_message_unref);
  pad = gst_element_get_static_pad (player->src, "src");
  gst_pad_add_probe (pad,
                     GST_PAD_PROBE_TYPE_PUSH | GST_PAD_PROBE_TYPE_DATA_DOWNSTREAM |
                         GST_PAD_PROBE_TYPE_QUERY_DOWNSTREAM,
                     watch_pad, player, NULL);
  bus = gst_element_get_bus (player->pipeline);
  gst_bus_set_sync_handler (bus, take_message, player, NULL);
  return player;
}

void
player_free (Player *player)
{
  player_stop (player);
  for (guint i = 0; i < player->shots->len; i++) {
    Shot shot = player_shot (player, i);

    fail_unless (shot.has_bars || player->any_picture || (shot.flags & GST_BUFFER_FLAG_GAP),
                 "Buffer %u of %u has a wrong picture", i, player->shots->len);
    fail_if (i > 0 && shot.offset > 0 && shot.pts <= player_shot (player, i - 1).pts,
             "Buffer %u goes back in time", i);
  }
  g_ptr_array_unref (player->messages);
  g_array_unref (player->shots);
  gst_object_unref (player->src);
  gst_object_unref (player->pipeline);
  gst_clear_object (&player->offered_pool);
  g_free (player);
}

gboolean
player_try_play (Player *player)
{
  return gst_element_set_state (player->pipeline, GST_STATE_PLAYING) != GST_STATE_CHANGE_FAILURE;
}

void
player_play (Player *player)
{
  fail_unless (player_try_play (player), "It does not start:\n%s", player_describe (player));
  player_skip (player, 1);
}

void
player_stop (Player *player)
{
  fail_unless_equals_int (gst_element_set_state (player->pipeline, GST_STATE_NULL),
                          GST_STATE_CHANGE_SUCCESS);
}

GstSample *
player_pull (Player *player)
{
  gint64 deadline_us = g_get_monotonic_time () + PATIENCE_US;
  GstSample *sample;

  g_mutex_lock (&player->lock);
  player->wanted = TRUE;
  while (!player->fetched && g_cond_wait_until (&player->cond, &player->lock, deadline_us))
    continue;
  player->wanted = FALSE;
  sample = g_steal_pointer (&player->fetched);
  g_mutex_unlock (&player->lock);
  if (!sample)
    ck_abort_msg ("No buffer comes:\n%s", player_describe (player));
  return sample;
}

void
player_skip (Player *player, guint count)
{
  for (guint i = 0; i < count; i++)
    gst_sample_unref (player_pull (player));
}

void
player_await_caps (Player *player, const char *caps)
{
  g_autofree char *text = g_strconcat ("video/x-raw,", caps, NULL);
  g_autoptr (GstCaps) wanted = gst_caps_from_string (text);

  for (guint i = 0;; i++) {
    g_autoptr (GstSample) sample = player_pull (player);

    if (gst_caps_is_subset (gst_sample_get_caps (sample), wanted) &&
        !GST_BUFFER_FLAG_IS_SET (gst_sample_get_buffer (sample), GST_BUFFER_FLAG_GAP))
      return;
    if (i == MAX_STALE_BUFFERS)
      ck_abort_msg ("The caps are %s, not %s", gst_caps_to_string (gst_sample_get_caps (sample)),
                    caps);
  }
}

static GstStructure *
get_status (Player *player)
{
  GstStructure *status;

  g_object_get (player->src, "status", &status, NULL);
  return status;
}

void
player_await_state (Player *player, const char *state)
{
  for (gint64 waited_us = 0; waited_us < PATIENCE_US; waited_us += LOOK_US) {
    g_autoptr (GstStructure) status = NULL;

    g_usleep (LOOK_US);
    status = get_status (player);
    if (g_str_equal (gst_structure_get_string (status, "state"), state)) {
      /* The messages follow the property. */
      g_usleep (LOOK_US);
      return;
    }
  }
  ck_abort_msg ("The state does not become %s:\n%s", state, player_describe (player));
}

guint
player_count_shots (Player *player)
{
  LOCKED (player);

  return player->shots->len;
}

Shot
player_shot (Player *player, guint index)
{
  LOCKED (player);

  g_assert_cmpuint (index, <, player->shots->len);
  return g_array_index (player->shots, Shot, index);
}

guint
player_count_flagged (Player *player, guint from, GstBufferFlags flag)
{
  guint count = 0;

  for (guint i = from; i < player_count_shots (player); i++)
    count += (player_shot (player, i).flags & flag) == flag;
  return count;
}

guint
player_count_caps (Player *player)
{
  return g_atomic_int_get (&player->n_caps);
}

void
player_assert_status (Player *player, const char *fields)
{
  g_autofree char *text = g_strconcat ("afe-status,", fields, NULL);
  g_autoptr (GstStructure) wanted = gst_structure_from_string (text, NULL);
  g_autoptr (GstStructure) status = get_status (player);

  if (!gst_structure_is_subset (status, wanted))
    ck_abort_msg ("The status lacks %s: %s", fields, gst_structure_to_string (status));
}

guint64
player_status_number (Player *player, const char *field)
{
  g_autoptr (GstStructure) status = get_status (player);
  g_auto (GValue) number = G_VALUE_INIT;

  g_value_init (&number, G_TYPE_UINT64);
  fail_unless (g_value_transform (gst_structure_get_value (status, field), &number));
  return g_value_get_uint64 (&number);
}

static char *
text_of (GstMessage *message)
{
  const GstStructure *structure = gst_message_get_structure (message);
  g_autoptr (GError) error = NULL;

  if (structure && gst_structure_get (structure, "gerror", G_TYPE_ERROR, &error, NULL))
    return g_strdup (error->message);
  if (structure && gst_structure_has_name (structure, "afe-status"))
    return g_strdup_printf ("%s %s", gst_structure_get_string (structure, "state"),
                            gst_structure_get_string (structure, "mode"));
  return g_strdup ("");
}

guint
player_count_messages (Player *player, GstMessageType type, const char *part)
{
  guint count = 0;
  LOCKED (player);

  for (guint i = 0; i < player->messages->len; i++) {
    GstMessage *message = player->messages->pdata[i];
    g_autofree char *text = text_of (message);

    count += GST_MESSAGE_TYPE (message) == type &&
             GST_MESSAGE_SRC (message) == GST_OBJECT (player->src) && strstr (text, part);
  }
  return count;
}

guint
player_await_messages (Player *player, GstMessageType type, const char *part, guint count)
{
  for (gint64 waited_us = 0;
       waited_us < PATIENCE_US && player_count_messages (player, type, part) < count;
       waited_us += LOOK_US)
    g_usleep (LOOK_US);
  return player_count_messages (player, type, part);
}

char *
player_describe (Player *player)
{
  GString *all = g_string_new (NULL);
  LOCKED (player);

  for (guint i = 0; i < player->messages->len && all->len < MAX_DESCRIPTION; i++) {
    GstMessage *message = player->messages->pdata[i];
    g_autofree char *text = text_of (message);

    g_string_append_printf (all, "  %s: %s\n", GST_MESSAGE_TYPE_NAME (message), text);
  }
  return g_string_free (all, FALSE);
}

static GError *
first_error (Player *player)
{
  GError *error = NULL;
  LOCKED (player);

  for (guint i = 0; i < player->messages->len && !error; i++) {
    if (GST_MESSAGE_TYPE (player->messages->pdata[i]) == GST_MESSAGE_ERROR)
      gst_message_parse_error (player->messages->pdata[i], &error, NULL);
  }
  return error;
}

void
player_assert_error (Player *player, GstResourceError code, const char *part)
{
  g_autoptr (GError) error = first_error (player);

  for (gint64 waited_us = 0; !error && waited_us < PATIENCE_US; waited_us += LOOK_US) {
    g_usleep (LOOK_US);
    error = first_error (player);
  }
  if (!error || !g_error_matches (error, GST_RESOURCE_ERROR, code) ||
      !strstr (error->message, part))
    ck_abort_msg ("No error %d with '%s' comes first (it has code %d):\n%s", code, part,
                  error ? error->code : 0, player_describe (player));
}
