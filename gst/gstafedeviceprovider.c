/* SPDX-License-Identifier: LGPL-2.1-or-later */

/**
 * SECTION:provider-afedeviceprovider
 * @title: afedeviceprovider
 *
 * Offers a `Video/Source` for each file in the board folders. It opens no device, so a listed board
 * may be absent or busy. The built-in virtual boards have no file and are left out: an application
 * that takes the first camera must not get a test card.
 */

#include "gstafedeviceprovider.h"

#include "board/board.h"
#include "gstafecaps.h"
#include "gstafechanges.h"
#include "gstafedebug.h"
#include "gstafesrc.h"

G_DECLARE_FINAL_TYPE (GstAfeDevice, gst_afe_device, GST, AFE_DEVICE, GstDevice)
G_DECLARE_FINAL_TYPE (GstAfeDeviceProvider, gst_afe_device_provider, GST, AFE_DEVICE_PROVIDER,
                      GstDeviceProvider)

struct _GstAfeDevice {
  GstDevice parent;
};

struct _GstAfeDeviceProvider {
  GstDeviceProvider parent;
};

G_DEFINE_TYPE (GstAfeDevice, gst_afe_device, GST_TYPE_DEVICE)
G_DEFINE_TYPE_WITH_CODE (GstAfeDeviceProvider, gst_afe_device_provider, GST_TYPE_DEVICE_PROVIDER,
                         gst_afe_debug_init ())
GST_DEVICE_PROVIDER_REGISTER_DEFINE (afedeviceprovider, "afedeviceprovider", GST_RANK_SECONDARY,
                                     gst_afe_device_provider_get_type ());

static gboolean
gst_afe_device_reconfigure_element (GstDevice *device, GstElement *element)
{
  g_autoptr (GstStructure) properties = gst_device_get_properties (device);

  return GST_IS_AFE_SRC (element) &&
         gst_afe_changes_select_board (gst_afe_changes_of (element),
                                       gst_structure_get_string (properties, "afe.board"));
}

static GstElement *
gst_afe_device_create_element (GstDevice *device, const char *name)
{
  GstElement *element = gst_element_factory_make ("afesrc", name);

  if (element)
    gst_afe_device_reconfigure_element (device, element);
  return element;
}

static void
gst_afe_device_class_init (GstAfeDeviceClass *klass)
{
  GST_DEVICE_CLASS (klass)->create_element = gst_afe_device_create_element;
  GST_DEVICE_CLASS (klass)->reconfigure_element = gst_afe_device_reconfigure_element;
}

static void
gst_afe_device_init (GstAfeDevice *self)
{
}

static GstDevice *
new_device (const AfeBoard *board)
{
  const char *const fields[][2] = {
    { "device.api", "afe" },
    { "device.path", board->device },
    { "afe.board", board->name },
    { "afe.chip", board->chip },
    { "afe.i2c-device", board->i2c_device },
  };
  g_autoptr (GstStructure) properties = gst_structure_new_empty ("afe-proplist");
  g_autoptr (GstCaps) caps = gst_afe_caps_new_template ();

  for (guint i = 0; i < G_N_ELEMENTS (fields); i++) {
    if (fields[i][1])
      gst_structure_set (properties, fields[i][0], G_TYPE_STRING, fields[i][1], NULL);
  }
  return g_object_new (gst_afe_device_get_type (), "display-name",
                       board->description ?: board->name, "device-class", "Video/Source", "caps",
                       caps, "properties", properties, NULL);
}

static GList *
gst_afe_device_provider_probe (GstDeviceProvider *provider)
{
  g_auto (GStrv) names = afe_board_list_files ();
  GList *devices = NULL;

  for (char **name = names; *name; name++) {
    g_autoptr (GError) error = NULL;
    g_autoptr (AfeBoard) board = afe_board_load (*name, &error);

    if (board)
      devices = g_list_prepend (devices, new_device (board));
    else
      GST_WARNING_OBJECT (provider, "%s", error->message);
  }
  return g_list_reverse (devices);
}

static void
gst_afe_device_provider_class_init (GstAfeDeviceProviderClass *klass)
{
  GstDeviceProviderClass *provider_class = GST_DEVICE_PROVIDER_CLASS (klass);

  provider_class->probe = gst_afe_device_provider_probe;
  gst_device_provider_class_set_static_metadata (
      provider_class, "Analog video boards", "Source/Video",
      "Lists the capture boards that board files describe", "The gst-afe developers");
}

static void
gst_afe_device_provider_init (GstAfeDeviceProvider *self)
{
}
