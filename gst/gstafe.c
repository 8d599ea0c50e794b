/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The plugin: registers the element and the device provider. */

#include "gstafedeviceprovider.h"
#include "gstafesrc.h"

static gboolean
plugin_init (GstPlugin *plugin)
{
  return GST_ELEMENT_REGISTER (afesrc, plugin) &&
         GST_DEVICE_PROVIDER_REGISTER (afedeviceprovider, plugin);
}

GST_PLUGIN_DEFINE (GST_VERSION_MAJOR, GST_VERSION_MINOR, afe,
                   "Analog video capture through a front end and a V4L2 grabber", plugin_init,
                   AFE_VERSION, "LGPL", PACKAGE, "Unknown package origin")
