/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "check/inspect.h"

#define STOP_LATENCY_NS (50 * AFE_MILLISECOND)

/* More than the capture needs to adjust the slowest mode, or to give a stalled stream up. */
#define LOCKING_NS (15 * AFE_SECOND)

#define SAME_RATE 0.005

const char *const afe_channel_names[AFE_N_CHANNELS] = { "red", "green", "blue" };

AfeDevice *
afe_inspect_device (AfeCapture *capture)
{
  return afe_capture_get_view (capture).device;
}

const AfeWindow *
afe_inspect_window (const AfeCapture *capture)
{
  return afe_capture_get_view (capture).window;
}

gboolean
afe_inspect (AfeCapture *capture, AfeInspection *inspection, GError **error)
{
  const AfeCaptureView view = afe_capture_get_view (capture);
  const AfeDevice *device = view.device;
  const AfeSource *source = view.source;
  AfeSyncDetector detector = *view.detector; /* A copy, as measuring moves its timers. */

  *inspection = (AfeInspection){
    .status = afe_capture_get_status (capture),
    .input = device->frontend->config.input,
    .has_activity = device->model->family->has_sync_processor,
  };
  if (inspection->has_activity &&
      !afe_chip_read_status (device->frontend->chips[0], TRUE, &inspection->chip, error))
    return FALSE;
  inspection->measured = afe_sync_detector_measure (&detector, &inspection->sync, error);
  if (inspection->measured == AFE_MEASURED_NOTHING)
    inspection->sync = (AfeSync){ 0 };
  if (inspection->measured == AFE_MEASURED &&
      afe_sync_equal (&inspection->sync, &source->signal.sync, SAME_RATE)) {
    inspection->candidates = source->candidates;
    inspection->ypbpr = source->ypbpr;
    inspection->tri_level = source->tri_level;
  }
  return inspection->measured != AFE_MEASURING_FAILED;
}

/* Before its first word a capture reads as having no signal, but gives no reason. */
static gboolean
lacks_signal (AfeCapture *capture)
{
  AfeStatus status = afe_capture_get_status (capture);

  return !afe_state_has_signal (status.state) && status.reason[0];
}

AfeAwaited
afe_inspect_await (AfeCapture *capture, const AfeAwait *await, AfeFrame *frame, GError **error)
{
  gint64 end_ns = afe_capture_now (capture) + await->patience_ns;

  while (!g_atomic_int_get (await->stop)) {
    gint64 now_ns = afe_capture_now (capture);
    AfeEvent event;

    if (now_ns >= end_ns + (lacks_signal (capture) ? 0 : LOCKING_NS))
      return AFE_AWAITED_NOTHING;
    switch (afe_capture_next (capture, now_ns + STOP_LATENCY_NS, &event)) {
      case AFE_EVENT_FRAME:
        *frame = event.frame;
        return AFE_AWAITED_FRAME;
      case AFE_EVENT_ERROR:
        g_propagate_error (error, g_error_copy (event.error));
        return AFE_AWAITED_ERROR;
      default:
        if (await->on_event)
          await->on_event (&event, await->user_data);
    }
  }
  return AFE_AWAITED_STOP;
}

gboolean
afe_inspect_registers (const AfeDevice *device, guint index, const gboolean wanted[AFE_N_REGISTERS],
                       guint8 values[AFE_N_REGISTERS], GError **error)
{
  const AfeBoard *board = device->board;
  guint address = index ? board->second.i2c_address : board->i2c_address;
  g_autoptr (AfeChip) own = device->frontend
                                ? NULL
                                : afe_chip_open (device->port, device->model, &board->wiring,
                                                 board->i2c_device, address, error);
  AfeChip *chip = device->frontend ? device->frontend->chips[index] : own;
  const AfeFamily *family;

  if (!chip)
    return FALSE;
  family = afe_chip_recognise (chip);
  if (family && family != device->model->family)
    return afe_chip_refuse_family (chip, family, error);
  for (guint reg = 0; reg < AFE_N_REGISTERS; reg++)
    values[reg] = wanted[reg] ? afe_registers_read (&chip->regs, reg) : 0;
  return afe_chip_finish (chip, error);
}
