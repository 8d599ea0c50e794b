/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstColorBalance, as another view of the gain and offset properties. */

#include "gstafebalance.h"

#include <math.h>

/* Applications take the middle of a slider for neutral. */
#define FULL_SCALE 1000
#define FULL_SCALE_CODES 64.0

typedef struct {
  const char *label, *property;
  gboolean is_gain;
} Slider;

/* Players look for the first two labels as substrings, so the others must not contain them. */
static const Slider sliders[] = {
  { "BRIGHTNESS", "offset" },         { "CONTRAST", "gain", TRUE },
  { "RED_OFFSET", "offset-red" },     { "RED_GAIN", "gain-red", TRUE },
  { "GREEN_OFFSET", "offset-green" }, { "GREEN_GAIN", "gain-green", TRUE },
  { "BLUE_OFFSET", "offset-blue" },   { "BLUE_GAIN", "gain-blue", TRUE },
};

typedef struct {
  GList *channels;
  gint announced[G_N_ELEMENTS (sliders)]; /* Atomic. */
} Panel;

static GQuark panel_quark;

static Panel *
panel_of (GstColorBalance *balance)
{
  return g_object_get_qdata (G_OBJECT (balance), panel_quark);
}

static const Slider *
slider_of (const GstColorBalanceChannel *channel)
{
  for (guint i = 0; i < G_N_ELEMENTS (sliders); i++) {
    if (g_strcmp0 (channel->label, sliders[i].label) == 0)
      return &sliders[i];
  }
  return NULL;
}

static const GList *
list_channels (GstColorBalance *balance)
{
  return panel_of (balance)->channels;
}

static void
set_value (GstColorBalance *balance, GstColorBalanceChannel *channel, int value)
{
  const Slider *slider = slider_of (channel);
  double share = CLAMP (value, -FULL_SCALE, FULL_SCALE) / (double) FULL_SCALE;

  g_return_if_fail (slider != NULL);
  g_object_set (balance, slider->property,
                slider->is_gain ? exp2 (share) : share * FULL_SCALE_CODES, NULL);
}

static int
get_value (GstColorBalance *balance, GstColorBalanceChannel *channel)
{
  const Slider *slider = slider_of (channel);
  double setting, share;

  g_return_val_if_fail (slider != NULL, 0);
  g_object_get (balance, slider->property, &setting, NULL);
  share = slider->is_gain ? log2 (setting) : setting / FULL_SCALE_CODES;
  return (int) lround (CLAMP (share, -1, 1) * FULL_SCALE);
}

static GstColorBalanceType
get_balance_type (GstColorBalance *balance)
{
  return GST_COLOR_BALANCE_HARDWARE;
}

/* A slider follows its property, whoever sets that. */
static void
on_notify (GstColorBalance *balance, GParamSpec *spec, GstColorBalanceChannel *channel)
{
  gint *announced = &panel_of (balance)->announced[slider_of (channel) - sliders];
  int value = get_value (balance, channel);

  if (g_atomic_int_get (announced) == value)
    return;
  g_atomic_int_set (announced, value);
  gst_color_balance_value_changed (balance, channel, value);
}

static void
free_panel (gpointer data)
{
  Panel *panel = data;

  g_list_free_full (panel->channels, g_object_unref);
  g_free (panel);
}

void
gst_afe_color_balance_attach (GstColorBalance *balance)
{
  Panel *panel = g_new0 (Panel, 1);

  for (guint i = 0; i < G_N_ELEMENTS (sliders); i++) {
    GstColorBalanceChannel *channel = g_object_new (GST_TYPE_COLOR_BALANCE_CHANNEL, NULL);
    g_autofree char *signal = g_strconcat ("notify::", sliders[i].property, NULL);

    channel->label = g_strdup (sliders[i].label);
    channel->min_value = -FULL_SCALE;
    channel->max_value = FULL_SCALE;
    panel->channels = g_list_append (panel->channels, channel);
    g_signal_connect (balance, signal, G_CALLBACK (on_notify), channel);
  }
  g_object_set_qdata_full (G_OBJECT (balance), panel_quark, panel, free_panel);
}

void
gst_afe_color_balance_init (gpointer iface, gpointer data)
{
  GstColorBalanceInterface *balance = iface;

  panel_quark = g_quark_from_static_string ("gst-afe-color-balance");
  balance->list_channels = list_channels;
  balance->set_value = set_value;
  balance->get_value = get_value;
  balance->get_balance_type = get_balance_type;
}
