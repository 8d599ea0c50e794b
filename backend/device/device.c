/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "device/device.h"

#include <string.h>

#include "common/error.h"
#include "mode/modeline.h"
#include "mode/table.h"
#include "plan/sampling.h"
#include "sim/sim.h"

#define IS_FIELD(setting, field) ((setting)->offset == G_STRUCT_OFFSET (AfeSettings, field))

static void
override (char **field, const char *value)
{
  if (value) {
    g_free (*field);
    *field = g_strdup (value);
  }
}

static gboolean
is_virtual (const AfeBoard *board)
{
  return g_strcmp0 (board->device, AFE_SIM_DEVICE) == 0;
}

static void
move_to_virtual_nodes (AfeBoard *board)
{
  AfeBoardGpio *lines[] = { &board->reset, &board->power_down, &board->csync_invert };

  override (&board->chip, board->chip ? NULL : AFE_SIM_DEFAULT_CHIP);
  override (&board->i2c_device, AFE_SIM_I2C);
  g_clear_pointer (&board->timing_device, g_free);
  for (guint i = 0; i < G_N_ELEMENTS (lines); i++)
    override (&lines[i]->device, lines[i]->device ? AFE_SIM_GPIO : NULL);
}

static AfeBoard *
resolve_board (const AfeSettings *settings, GError **error)
{
  AfeBoard *board = settings->board ? afe_board_load (settings->board, error) : afe_board_new ();

  if (!board)
    return NULL;
  override (&board->device, settings->device);
  override (&board->device, board->device ? NULL : afe_setting_find ("device")->initial_text);
  if (is_virtual (board))
    move_to_virtual_nodes (board);
  override (&board->timing_device, settings->timing_device);
  override (&board->chip, settings->chip);
  override (&board->i2c_device, settings->i2c_device);
  if (settings->i2c_address)
    board->i2c_address = afe_board_plain_address (settings->i2c_address);
  if (!board->i2c_address)
    board->i2c_address = (guint) afe_setting_find ("i2c-address")->initial;
  return board;
}

static AfePort *
new_virtual_port (const AfeDevice *device, const AfeSettings *settings, GError **error)
{
  const char *parts[] = { device->board->sim_options, settings->sim_board };
  g_autoptr (GString) options = g_string_new ("chip=");
  AfePort *port;

  g_string_append (options, device->model->name);
  for (guint i = 0; i < G_N_ELEMENTS (parts); i++) {
    if (parts[i] && *parts[i])
      g_string_append_printf (options, ",%s", parts[i]);
  }
  port = afe_sim_new (options->str, error);
  if (port || !error || (*error)->code != AFE_ERROR_SETTINGS)
    return port;
  if (device->board->sim_options)
    g_prefix_error (error, "%s, [sim]%s: ", device->board->origin,
                    settings->sim_board ? ", or sim-board" : "");
  else
    g_prefix_error (error, "sim-board: ");
  return NULL;
}

/* A node that is missing is the first thing to mend, so that is reported before what is unnamed. */
static gboolean
fail_unnamed (const AfeDevice *device, AfePort *port, GError **error)
{
  g_autoptr (AfePort) own = port ? afe_port_ref (port) : afe_port_new_linux (error);
  g_autoptr (AfeGrabber) grabber =
      own ? afe_grabber_open (own, &(AfeGrabberOptions){ device->board->device }, error) : NULL;

  if (!grabber || !afe_chip_model_find (device->board->chip, error))
    return FALSE;
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "The %s's bus is not named, and buses are never scanned. Set board, or "
                   "i2c-device to a node such as /dev/i2c-1.",
                   device->board->chip);
}

static gboolean
check_chip_has (const AfeDevice *device, const AfeSetting *setting, const AfeSettings *settings,
                GError **error)
{
  const AfeFamily *family = device->model->family;
  const char *chip = device->model->name;

  if ((((setting->traits & AFE_SETTING_NEEDS_FILTER) && !family->has_filter) ||
       ((setting->traits & AFE_SETTING_NEEDS_SYNC_PROCESSOR) && !family->has_sync_processor)) &&
      afe_setting_get_number (setting, settings) >= 0)
    return afe_fail (error, AFE_ERROR_SETTINGS, "The %s has no %s. Leave it at -1.", chip,
                     setting->name);
  if (IS_FIELD (setting, input) && settings->input > family->n_inputs)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "The %s has only one input. Set input-channel to 0 or 1.", chip);
  if (IS_FIELD (setting, color_space) && settings->color_space == AFE_COLOR_YPBPR &&
      !family->has_ypbpr)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "The %s cannot digitize YPbPr: it has no mid-scale clamp. Use an RGB source, "
                     "and set color-space to auto or rgb.",
                     chip);
  if (IS_FIELD (setting, sync_source) && settings->sync_source == AFE_SYNC_GREEN &&
      !family->has_sync_processor && !device->board->wiring.sync_stripper)
    return afe_fail (
        error, AFE_ERROR_SETTINGS,
        "The %s takes sync on green only where the board routes its sync stripper. Set "
        "sync-stripper in the board file, or another sync-source.",
        chip);
  return TRUE;
}

static gboolean
check_mode_is_named (const AfeDevice *device, gboolean forced, GError **error)
{
  if (forced || !device->grabber || device->grabber->has_timings)
    return TRUE;
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "%s has no DV timings, so it cannot measure the signal. Set mode, or "
                   "timing-device if a subdev has them.",
                   device->grabber->timing_device);
}

static gboolean
resolve_mode (AfeDevice *device, const char *text, const GArray *user_modes, gboolean may_alternate,
              GError **error)
{
  gboolean forced = text && g_ascii_strcasecmp (text, "auto") != 0;
  AfeMode mode = { 0 }, parsed;
  AfeSampling sampling;

  if (!check_mode_is_named (device, forced, error))
    return FALSE;
  if (forced && !(afe_mode_lookup (text, user_modes, &mode, error) &&
                  afe_sampling_choose (device->model, device->board, may_alternate, &mode,
                                       afe_mode_line_rate_hz (&mode), &sampling, error)))
    return FALSE;
  device->mode_is_forced = forced;
  device->mode_is_modeline = forced && afe_modeline_parse (text, &parsed, NULL);
  device->forced_mode = mode;
  return TRUE;
}

static gboolean
load_mode_file (AfeDevice *device, const char *path, GError **error)
{
  GArray *modes = path ? afe_mode_file_load (path, error) : NULL;

  if (path && !modes)
    return FALSE;
  g_clear_pointer (&device->user_modes, g_array_unref);
  device->user_modes = modes;
  return TRUE;
}

static gboolean
change_virtual_board (AfeDevice *device, const AfeSetting *setting, const AfeSettings *settings,
                      GError **error)
{
  gboolean done = TRUE;

  if (IS_FIELD (setting, sim_board) && settings->sim_board)
    done = afe_sim_configure (device->port, settings->sim_board, error);
  for (guint i = 0; i < G_N_ELEMENTS (settings->sim_inputs); i++) {
    const char *source = settings->sim_inputs[i];

    if (afe_setting_field (setting, settings) == &settings->sim_inputs[i])
      done =
          afe_sim_plug (device->port, i + 1, source ? source : "none", device->user_modes, error);
  }
  if (!done)
    g_prefix_error (error, "%s: ", setting->name);
  return done;
}

gboolean
afe_device_change (AfeDevice *device, const AfeSetting *setting, const AfeSettings *settings,
                   GError **error)
{
  if (!check_chip_has (device, setting, settings, error))
    return FALSE;
  if (IS_FIELD (setting, mode_file) && !load_mode_file (device, settings->mode_file, error))
    return FALSE;
  if (IS_FIELD (setting, mode) && !resolve_mode (device, settings->mode, device->user_modes,
                                                 device->settings.alternate_sampling, error))
    return FALSE;
  if (device->port && afe_port_is_sim (device->port) &&
      !change_virtual_board (device, setting, settings, error))
    return FALSE;
  afe_setting_copy (setting, &device->settings, settings);
  return TRUE;
}

static gboolean
find_model (AfeDevice *device, GError **error)
{
  device->model = afe_chip_model_find (device->board->chip, error);
  return device->model && afe_board_check (device->board, device->model, error);
}

static gboolean
attach_port (AfeDevice *device, const AfeSettings *settings, AfePort *port, GError **error)
{
  if (port)
    device->port = afe_port_ref (port);
  else if (is_virtual (device->board))
    device->port = new_virtual_port (device, settings, error);
  else
    device->port = afe_port_new_linux (error);
  if (!device->port)
    return FALSE;
  if (afe_port_is_sim (device->port) && afe_sim_has_subdev (device->port) &&
      !device->board->timing_device)
    override (&device->board->timing_device, AFE_SIM_SUBDEV);
  return TRUE;
}

/* The virtual board was made with sim-board, whose faults must not strike a second time. */
static gboolean
take_settings (AfeDevice *device, const AfeSettings *settings, GError **error)
{
  guint n_settings;
  const AfeSetting *table = afe_settings_table (&n_settings);

  afe_setting_copy (afe_setting_find ("sim-board"), &device->settings, settings);
  for (guint i = 0; i < n_settings; i++) {
    if (!afe_setting_equal (&table[i], &device->settings, settings) &&
        !afe_device_change (device, &table[i], settings, error))
      return FALSE;
  }
  return TRUE;
}

static AfeDevice *
new_with_board (const AfeSettings *settings, GError **error)
{
  g_autoptr (AfeDevice) device = g_new0 (AfeDevice, 1);

  afe_settings_init (&device->settings);
  device->board = resolve_board (settings, error);
  return device->board ? g_steal_pointer (&device) : NULL;
}

AfeDevice *
afe_device_describe (const AfeSettings *settings, GError **error)
{
  g_autoptr (AfeDevice) device = new_with_board (settings, error);

  if (!device || !find_model (device, error) || !take_settings (device, settings, error))
    return NULL;
  return g_steal_pointer (&device);
}

AfeDevice *
afe_device_new (const AfeSettings *settings, AfePort *port, GError **error)
{
  g_autoptr (AfeDevice) device = new_with_board (settings, error);

  if (!device)
    return NULL;
  if (!device->board->chip || !device->board->i2c_device) {
    fail_unnamed (device, port, error);
    return NULL;
  }
  if (!find_model (device, error) || !attach_port (device, settings, port, error) ||
      !take_settings (device, settings, error))
    return NULL;
  return g_steal_pointer (&device);
}

gboolean
afe_device_open_grabber (AfeDevice *device, GError **error)
{
  const AfeBoard *board = device->board;
  const AfeGrabberOptions options = {
    .device = board->device,
    .timing_device = board->timing_device,
    .timing_pad = board->timing_pad,
    .selects_input = board->video_input >= 0,
    .input = MAX (board->video_input, 0),
    .cached_buffers = board->cached_buffers,
    .stores_raster = board->window == AFE_BOARD_WINDOW_RASTER,
  };

  device->grabber = afe_grabber_open (device->port, &options, error);
  return device->grabber != NULL;
}

gboolean
afe_device_open (AfeDevice *device, GError **error)
{
  if (!afe_device_open_grabber (device, error) ||
      !check_mode_is_named (device, device->mode_is_forced, error))
    return FALSE;
  device->frontend = afe_frontend_open (device->port, device->board, device->model, error);
  return device->frontend != NULL;
}

void
afe_device_free (AfeDevice *device)
{
  g_clear_pointer (&device->frontend, afe_frontend_free);
  g_clear_pointer (&device->grabber, afe_grabber_free);
  g_clear_pointer (&device->port, afe_port_unref);
  g_clear_pointer (&device->board, afe_board_free);
  g_clear_pointer (&device->user_modes, g_array_unref);
  afe_settings_clear (&device->settings);
  g_free (device);
}

AfeConditions
afe_device_get_conditions (const AfeDevice *device)
{
  return (AfeConditions){
    .model = device->model,
    .board = device->board,
    .settings = &device->settings,
    .user_modes = device->user_modes,
    .forced_mode = device->mode_is_forced ? &device->forced_mode : NULL,
    .mode_is_modeline = device->mode_is_modeline,
  };
}
