/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Hands properties that were set on any thread to the capture, and takes back refused values. */

#include "gstafechanges.h"

#include "common/error.h"
#include "device/device.h"
#include "gstafedebug.h"
#include "gstafemessages.h"
#include "gstafeproperties.h"

#define DATA_KEY "GstAfeChanges"

/* One set of a property with AFE_SETTING_IS_ACTION. Of any other, only the last value counts. */
typedef struct {
  const AfeSetting *setting;
  AfeSettings value;
} Action;

static void
action_free (gpointer data)
{
  Action *action = data;

  afe_settings_clear (&action->value);
  g_free (action);
}

void
gst_afe_changes_init (GstAfeChanges *self, GstElement *element, GstAfeWake wake)
{
  *self = (GstAfeChanges){ .element = element, .wake = wake };
  afe_settings_init (&self->requested);
  g_object_set_data (G_OBJECT (element), DATA_KEY, self);
}

void
gst_afe_changes_clear (GstAfeChanges *self)
{
  afe_settings_clear (&self->requested);
  g_queue_clear_full (&self->warnings, g_free);
}

GstAfeChanges *
gst_afe_changes_of (gpointer element)
{
  return g_object_get_data (element, DATA_KEY);
}

void
gst_afe_changes_start (GstAfeChanges *self, AfeSettings *settings)
{
  afe_settings_copy (settings, &self->requested);
  self->recording = TRUE;
}

void
gst_afe_changes_stop (GstAfeChanges *self)
{
  g_queue_clear_full (&self->actions, action_free);
  self->recording = self->pending = FALSE;
}

void
gst_afe_changes_set (GstAfeChanges *self, const AfeSetting *setting, const GValue *value)
{
  gboolean was_due = gst_afe_changes_are_due (self);

  gst_afe_property_set (setting, &self->requested, value);
  self->pending = self->recording;
  if (self->recording && (setting->traits & AFE_SETTING_IS_ACTION)) {
    Action *action = g_new0 (Action, 1);

    action->setting = setting;
    afe_setting_copy (setting, &action->value, &self->requested);
    g_queue_push_tail (&self->actions, action);
  }
  if (!was_due && gst_afe_changes_are_due (self))
    self->wake (self->element);
}

gboolean
gst_afe_changes_are_due (const GstAfeChanges *self)
{
  return self->pending && self->n_open_batches == 0;
}

static void
apply (GstAfeChanges *self, AfeCapture *capture, const AfeSetting *setting,
       const AfeSettings *value)
{
  g_autoptr (GError) refusal = NULL, warning = NULL;
  GstElement *element = self->element;

  if (afe_capture_change (capture, setting, value, &refusal))
    return;

  /* The property may have been set again since. */
  GST_OBJECT_LOCK (element);
  if (afe_setting_equal (setting, &self->requested, value))
    afe_setting_copy (setting, &self->requested, &afe_capture_get_view (capture).device->settings);
  GST_OBJECT_UNLOCK (element);
  g_object_notify (G_OBJECT (element), setting->name);
  afe_fail (&warning, AFE_ERROR_SETTINGS, "%s The previous %s stays.", refusal->message,
            setting->name);
  gst_afe_post_failure (element, GST_MESSAGE_WARNING, warning);
}

void
gst_afe_changes_apply (GstAfeChanges *self, AfeCapture *capture)
{
  GstElement *element = self->element;
  const AfeSettings *applied = &afe_capture_get_view (capture).device->settings;
  g_auto (AfeSettings) requested = { 0 };
  guint n_settings;
  const AfeSetting *table = afe_settings_table (&n_settings);
  GQueue actions = G_QUEUE_INIT;
  gboolean due;

  GST_OBJECT_LOCK (element);
  due = gst_afe_changes_are_due (self);
  if (due) {
    afe_settings_copy (&requested, &self->requested);
    actions = self->actions;
    g_queue_init (&self->actions);
    self->pending = FALSE;
  }
  GST_OBJECT_UNLOCK (element);

  for (const AfeSetting *setting = table; due && setting < table + n_settings; setting++) {
    if (setting->effect != AFE_EFFECT_WIRING && !(setting->traits & AFE_SETTING_IS_ACTION) &&
        !afe_setting_equal (setting, &requested, applied))
      apply (self, capture, setting, &requested);
  }
  for (Action *action; (action = g_queue_pop_head (&actions)); action_free (action))
    apply (self, capture, action->setting, &action->value);
}

void
gst_afe_changes_begin_batch (GstAfeChanges *self)
{
  g_object_freeze_notify (G_OBJECT (self->element));
  GST_OBJECT_LOCK (self->element);
  self->n_open_batches++;
  GST_OBJECT_UNLOCK (self->element);
}

void
gst_afe_changes_end_batch (GstAfeChanges *self)
{
  GST_OBJECT_LOCK (self->element);
  self->n_open_batches--;
  self->wake (self->element);
  GST_OBJECT_UNLOCK (self->element);
  g_object_thaw_notify (G_OBJECT (self->element));
}

gboolean
gst_afe_changes_select_board (GstAfeChanges *self, const char *board)
{
  gboolean capturing;

  GST_OBJECT_LOCK (self->element);
  capturing = self->recording;
  GST_OBJECT_UNLOCK (self->element);
  if (!capturing)
    g_object_set (self->element, "board", board, "device", NULL, "timing-device", NULL, "chip",
                  NULL, "i2c-device", NULL, "i2c-address", 0, NULL);
  return !capturing;
}

void
gst_afe_changes_copy_settings (GstAfeChanges *self, AfeSettings *settings)
{
  GST_OBJECT_LOCK (self->element);
  afe_settings_copy (settings, &self->requested);
  GST_OBJECT_UNLOCK (self->element);
}

void
gst_afe_changes_post_warnings (GstAfeChanges *self)
{
  for (;;) {
    g_autofree char *text = NULL;

    GST_OBJECT_LOCK (self->element);
    text = g_queue_pop_head (&self->warnings);
    GST_OBJECT_UNLOCK (self->element);
    if (!text)
      return;
    GST_ELEMENT_WARNING (self->element, RESOURCE, SETTINGS, ("%s", text), (NULL));
  }
}

void
gst_afe_changes_warn (GstAfeChanges *self, const char *format, ...)
{
  g_autoptr (GstBus) bus = gst_element_get_bus (self->element);
  va_list args;
  char *text;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  if (!bus)
    GST_WARNING_OBJECT (self->element, "%s", text);
  GST_OBJECT_LOCK (self->element);
  g_queue_push_tail (&self->warnings, text);
  GST_OBJECT_UNLOCK (self->element);
  if (bus)
    gst_afe_changes_post_warnings (self);
}
