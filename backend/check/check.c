/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs the steps of the check in their order. */

#include "check/steps.h"
#include "common/error.h"

static gboolean
is_busy (const GError *failure, GError **error)
{
  if (!g_error_matches (failure, AFE_ERROR, AFE_ERROR_BUSY))
    return FALSE;
  g_propagate_error (error, g_error_copy (failure));
  return TRUE;
}

/* Unlike a capture, this goes on with either half of the board when the other is missing. */
static gboolean
check_parts (AfeCheck *check, gboolean *sound, GError **error)
{
  AfeDevice *device = check->device;
  const AfeBoard *board = device->board;
  g_autoptr (GError) no_grabber = NULL;
  g_autoptr (GError) no_chip = NULL;

  afe_device_open_grabber (device, &no_grabber);
  if (is_busy (no_grabber, error))
    return FALSE;
  device->frontend = afe_frontend_open (device->port, board, device->model, &no_chip);
  if (is_busy (no_chip, error))
    return FALSE;

  *sound = afe_check_chip (check, no_chip);
  *sound &= afe_check_grabber (check, no_grabber);
  g_clear_pointer (&device->frontend, afe_frontend_free);
  g_clear_pointer (&device->grabber, afe_grabber_free);
  return TRUE;
}

static gboolean
check_capture (AfeCheck *check, GError **error)
{
  g_autoptr (GError) failure = NULL;
  AfeAttempt attempt;
  AfeAwaited awaited;
  AfeFrame frame;

  /* Without a lock bit, only the adjustment can tell that the clock follows the source's. */
  check->settings.auto_adjust =
      check->device->model->family->has_sync_processor ? 0 : AFE_ADJUST_DEFAULT;
  afe_setting_set_text (afe_setting_find ("calibration-file"), &check->settings, NULL);
  check->capture = afe_capture_open (&check->settings, NULL, check->device->port, &failure);
  if (!check->capture && is_busy (failure, error))
    return FALSE;
  if (!check->capture) {
    afe_check_fail_with (check, AFE_STEP_SYNC, "io", failure);
    return TRUE;
  }

  awaited = afe_inspect_await (check->capture, &check->await, &frame, &failure);
  if (awaited == AFE_AWAITED_FRAME)
    afe_slot_give_back (frame.slot);
  attempt = (AfeAttempt){ awaited == AFE_AWAITED_FRAME, failure };
  if (awaited != AFE_AWAITED_STOP && afe_check_sync (check, &attempt) &&
      afe_check_stream (check, &attempt) &&
      afe_check_window (check, afe_inspect_window (check->capture)))
    afe_check_bus (check);
  g_clear_pointer (&check->capture, afe_capture_free);
  return !g_atomic_int_get (check->await.stop);
}

gboolean
afe_check_run (const AfeSettings *settings, AfePort *port, const AfeAwait *await,
               AfeFindingFunc func, gpointer user_data, AfeBusReport *bus, GError **error)
{
  g_autoptr (AfeDevice) device = afe_device_new (settings, port, error);
  AfeCheck check = {
    .await = *await, .device = device, .bus = bus, .func = func, .user_data = user_data
  };
  gboolean ran, sound = FALSE;

  if (!device)
    return FALSE;
  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    bus->arrives_as[c] = -1;
    for (guint bit = 0; bit < AFE_BITS; bit++)
      bus->bits[c][bit] = AFE_BIT_UNTESTED;
  }
  afe_settings_copy (&check.settings, settings);
  ran = check_parts (&check, &sound, error) && (!sound || check_capture (&check, error));
  if (ran)
    afe_check_skip_to (&check, AFE_N_STEPS);
  afe_settings_clear (&check.settings);
  return ran;
}
