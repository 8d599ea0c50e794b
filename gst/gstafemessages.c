/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Turns the capture's status, failures and losses into bus messages. */

#include "gstafemessages.h"

#include <math.h>

#include "common/error.h"
#include "gstafedebug.h"
#include "mode/modeline.h"

GstStructure *
gst_afe_status_to_structure (const AfeStatus *status)
{
  static const char *const gains[] = { "gain-red", "gain-green", "gain-blue" };
  static const char *const offsets[] = { "offset-red", "offset-green", "offset-blue" };
  g_autofree char *modeline = status->mode.width ? afe_modeline_format (&status->mode) : NULL;
  g_autofree char *evidence = afe_evidence_describe (status->evidence);
  AfeSyncSource source = status->sync.source;
  /* clang-format off */
  GstStructure *structure = gst_structure_new ("afe-status",
      "state", G_TYPE_STRING, afe_state_name (status->state),
      "input-channel", G_TYPE_INT, (int) status->input,
      "sync-source", G_TYPE_STRING, source ? afe_sync_source_name (source) : "none",
      "mode", G_TYPE_STRING, status->mode.name,
      "modeline", G_TYPE_STRING, modeline ? modeline : "",
      "line-rate", G_TYPE_DOUBLE, status->sync.line_rate_hz,
      "lines", G_TYPE_INT, (int) status->sync.lines,
      "h-total", G_TYPE_INT, (int) lround (status->mode.h_total),
      "phase", G_TYPE_DOUBLE, status->phase_degrees,
      "adjustment", G_TYPE_STRING, afe_adjustment_name (status->adjustment),
      "evidence", G_TYPE_STRING, evidence,
      "frames-to-lock", G_TYPE_INT, (int) status->frames_to_lock,
      "dropped", G_TYPE_UINT64, status->dropped,
      "reason", G_TYPE_STRING, status->reason,
      NULL);
  /* clang-format on */

  for (guint c = 0; c < AFE_N_CHANNELS; c++)
    gst_structure_set (structure, gains[c], G_TYPE_DOUBLE, status->levels.gain[c], offsets[c],
                       G_TYPE_DOUBLE, status->levels.offset[c], NULL);
  return structure;
}

/* Of an info message, gst-launch-1.0 shows only the debug text. */
void
gst_afe_post_status (GstElement *element, const AfeStatus *status, gboolean had_signal,
                     gboolean *lost)
{
  gboolean has_signal = afe_state_has_signal (status->state);

  gst_element_post_message (
      element,
      gst_message_new_element (GST_OBJECT (element), gst_afe_status_to_structure (status)));
  if (had_signal && !has_signal)
    GST_ELEMENT_WARNING (element, RESOURCE, READ, ("Signal lost"), ("%s", status->reason));
  else if (*lost && has_signal)
    GST_ELEMENT_INFO (element, RESOURCE, READ, ("Signal recovered"),
                      ("Signal recovered: %s on input %u", status->mode.name, status->input));
  *lost = !has_signal && (*lost || had_signal);

  if (status->state == AFE_STATE_UNSUPPORTED)
    GST_ELEMENT_WARNING (element, STREAM, FORMAT, ("%s", status->reason), (NULL));
  else if (!has_signal && !*lost)
    GST_ELEMENT_INFO (element, RESOURCE, NOT_FOUND, ("%s", status->reason), ("%s", status->reason));
}

void
gst_afe_post_failure (GstElement *element, GstMessageType type, const GError *error)
{
  static const GstResourceError codes[] = {
    [AFE_ERROR_NOT_FOUND] = GST_RESOURCE_ERROR_NOT_FOUND,
    [AFE_ERROR_PERMISSION] = GST_RESOURCE_ERROR_NOT_AUTHORIZED,
    [AFE_ERROR_BUSY] = GST_RESOURCE_ERROR_BUSY,
    [AFE_ERROR_SETTINGS] = GST_RESOURCE_ERROR_SETTINGS,
    [AFE_ERROR_UNSUPPORTED] = GST_RESOURCE_ERROR_SETTINGS,
    [AFE_ERROR_IO] = GST_RESOURCE_ERROR_READ,
    [AFE_ERROR_GONE] = GST_RESOURCE_ERROR_READ,
  };
  GQuark domain = GST_RESOURCE_ERROR;
  int code = error->domain == AFE_ERROR ? (int) codes[error->code] : GST_RESOURCE_ERROR_FAILED;

  if (g_error_matches (error, AFE_ERROR, AFE_ERROR_FORMAT)) {
    domain = GST_CORE_ERROR;
    code = GST_CORE_ERROR_NEGOTIATION;
  } else if (type == GST_MESSAGE_WARNING && code == GST_RESOURCE_ERROR_READ) {
    /* Applications know that warning as the loss of the signal. */
    code = GST_RESOURCE_ERROR_FAILED;
  }
  gst_element_message_full (element, type, domain, code, g_strdup (error->message), NULL, __FILE__,
                            GST_FUNCTION, __LINE__);
}

void
gst_afe_post_loss (GstElement *element, const GstBuffer *buffer, guint lost, guint64 processed,
                   guint64 dropped)
{
  GstClockTime length = MIN (lost * GST_BUFFER_DURATION (buffer), GST_BUFFER_PTS (buffer));
  GstClockTime start = GST_BUFFER_PTS (buffer) - length;
  GstMessage *message =
      gst_message_new_qos (GST_OBJECT (element), TRUE, start, start, start, length);

  GST_INFO_OBJECT (element, "lost %u frames at %" GST_TIME_FORMAT, lost, GST_TIME_ARGS (start));
  gst_message_set_qos_stats (message, GST_FORMAT_BUFFERS, processed, dropped);
  gst_element_post_message (element, message);
}
