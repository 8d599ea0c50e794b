/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Routes the backend's log to GStreamer's debug categories. */

#include "gstafedebug.h"

#include "common/log.h"

GST_DEBUG_CATEGORY (gst_afe_debug);

#ifndef GST_DISABLE_GST_DEBUG
static GstDebugCategory *categories[AFE_N_LOG_LAYERS];

static void G_GNUC_PRINTF (5, 0) forward (AfeLogLayer layer, const char *file, const char *function,
                                          int line, const char *format, va_list args)
{
  if (gst_debug_category_get_threshold (categories[layer]) >= GST_LEVEL_DEBUG)
    gst_debug_log_valist (categories[layer], GST_LEVEL_DEBUG, file, function, line, NULL, format,
                          args);
}
#endif

void
gst_afe_debug_init (void)
{
#ifndef GST_DISABLE_GST_DEBUG
  static const char *const layers[AFE_N_LOG_LAYERS][2] = {
    [AFE_LOG_CAPTURE] = { "afecapture", "afesrc: sync, modes and recovery" },
    [AFE_LOG_REGISTERS] = { "aferegisters", "afesrc: each transfer to and from the chip" },
    [AFE_LOG_GRABBER] = { "afegrabber", "afesrc: windows, formats and buffers" },
    [AFE_LOG_TUNE] = { "afetune", "afesrc: automatic adjustment" },
    [AFE_LOG_SIM] = { "afesim", "afesrc: the virtual board" },
  };

  GST_DEBUG_CATEGORY_INIT (gst_afe_debug, "afesrc", 0, "afesrc: caps, buffers and time stamps");
  for (guint i = 0; i < AFE_N_LOG_LAYERS; i++)
    GST_DEBUG_CATEGORY_INIT (categories[i], layers[i][0], 0, layers[i][1]);
  afe_log_set_func (forward);
#endif
}
