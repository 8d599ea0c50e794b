/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afe-ctl edid: an EDID of the modes that a board can capture, for a file or for the grabber. It
 * claims nothing, so it also works during a capture. */

#include <errno.h>

#include "cli/edid-block.h"
#include "cli/output.h"
#include "common/error.h"
#include "mode/table.h"
#include "plan/sampling.h"
#include "sim/sim.h"

#define MAX_INPUTS 16

static gboolean
can_capture (const AfeMode *mode, gconstpointer data)
{
  const AfeDevice *device = data;
  AfeSampling sampling;

  return afe_sampling_choose (device->model, device->board, device->settings.alternate_sampling,
                              mode, afe_mode_line_rate_hz (mode), &sampling, NULL);
}

/* Unless one is named: the largest of the usual desktops that is captured at its full rate. */
static AfeMode
choose_preferred (const AfeDevice *device)
{
  static const char *const names[] = { "1920x1080p60", "1280x1024p60", "1024x768p60" };
  AfeMode mode = device->forced_mode;
  AfeSampling sampling;

  for (guint i = 0; i < G_N_ELEMENTS (names) && !device->mode_is_forced; i++) {
    if (afe_mode_lookup (names[i], NULL, &mode, NULL) &&
        afe_sampling_choose (device->model, device->board, FALSE, &mode,
                             afe_mode_line_rate_hz (&mode), &sampling, NULL))
      break;
  }
  return mode;
}

static AfeEdid *
describe_board (const AfeDevice *device, GError **error)
{
  const AfeWiring *wiring = &device->board->wiring;
  gboolean in_chip = device->model->family->has_sync_processor;
  /* A board that drives COAST has a sync separator of its own. */
  gboolean separates_sync = in_chip || wiring->external_coast != AFE_PIN_UNUSED;
  const AfeEdidRequest request = {
    .name = device->model->name,
    .preferred = choose_preferred (device),
    .composite_sync = separates_sync,
    .sync_on_green = in_chip || (separates_sync && wiring->sync_stripper),
    .can_capture = can_capture,
    .data = device,
  };

  return afe_edid_new (&request, error);
}

/* The path may be a pipe or an EEPROM's file in sysfs, which cannot be replaced by renaming. */
static gboolean
save (const AfeEdid *edid, const char *path, GError **error)
{
  FILE *file = fopen (path, "wbe");
  gboolean written = file && fwrite (edid->bytes, sizeof edid->bytes, 1, file) == 1;

  if (file && fclose (file) != 0)
    written = FALSE;
  return written ||
         afe_fail (error, AFE_ERROR_IO, "Cannot write %s: %s. Give --output another path.", path,
                   g_strerror (errno));
}

/* Gives @edid to each input, or each pad of a subdev, that takes one, and counts them. */
static gboolean
load_node (AfePort *port, const char *path, const char *setting, AfeEdid *edid, guint *n_inputs,
           GError **error)
{
  int fd = afe_port_open (port, path, setting, "video", error), failure = 0;

  if (fd < 0)
    return FALSE;
  for (guint input = 0; input < MAX_INPUTS && !failure; input++) {
    struct v4l2_edid request = { .pad = input, .blocks = 1, .edid = edid->bytes };
    int result = afe_port_ioctl (port, fd, VIDIOC_S_EDID, &request);

    if (result == 0)
      ++*n_inputs;
    else if (result != -EINVAL && result != -ENOTTY && result != -ENODATA)
      failure = -result;
  }
  port->ops->close (port, fd);
  return !failure || afe_fail (error, failure == EBUSY ? AFE_ERROR_BUSY : AFE_ERROR_IO,
                               "%s failed to take the EDID: %s. Stop any capture and try again.",
                               path, g_strerror (failure));
}

static gboolean
load (const AfeDevice *device, AfeEdid *edid, guint *n_inputs, GError **error)
{
  const AfeBoard *board = device->board;

  if (!load_node (device->port, board->device, "device", edid, n_inputs, error))
    return FALSE;
  if (*n_inputs == 0 && board->timing_device &&
      !load_node (device->port, board->timing_device, "timing-device", edid, n_inputs, error))
    return FALSE;
  return *n_inputs > 0 ||
         afe_fail (error, AFE_ERROR_IO,
                   "%s takes no EDID. Save it with --output, and write that file to an EEPROM on "
                   "the connector's DDC pins.",
                   board->device);
}

static void
print_json (const AfeCli *cli, const AfeEdid *edid, guint n_inputs)
{
  g_autoptr (JsonObject) root = json_object_new ();
  JsonArray *list;

  afe_json_set_mode (afe_json_add_object (root, "preferred"),
                     &g_array_index (edid->modes, AfeMode, 0));
  list = afe_json_add_array (root, "modes");
  for (guint i = 0; i < edid->modes->len; i++)
    afe_json_set_mode (afe_json_append_object (list), &g_array_index (edid->modes, AfeMode, i));
  afe_json_set_text (root, "output", cli->output);
  json_object_set_int_member (root, "inputs-loaded", n_inputs);
  afe_print_json (cli, root);
}

static void
print_text (const AfeCli *cli, const AfeEdid *edid, guint n_inputs)
{
  g_autoptr (GString) others = g_string_new (NULL);

  for (guint i = 1; i < edid->modes->len; i++)
    g_string_append_printf (others, "%s%s", i > 1 ? ", " : "",
                            g_array_index (edid->modes, AfeMode, i).name);
  afe_print_row (cli, "Preferred", "%s", g_array_index (edid->modes, AfeMode, 0).name);
  afe_print_row (cli, "Others", "%s", others->str);
  if (cli->output)
    afe_print_row (cli, "Saved", "%s", cli->output);
  if (n_inputs > 0)
    afe_print_row (cli, "Loaded", "Into %u input%s. Plug the source in again, so that it reads it.",
                   n_inputs, n_inputs > 1 ? "s" : "");
  if (!cli->output && n_inputs == 0)
    afe_print_row (cli, "Saved", "Nowhere. Give --output FILE, or --load for the grabber.");
}

AfeExit
afe_command_edid (AfeCli *cli)
{
  AfeSettings *settings = &cli->settings;
  g_autoptr (GError) error = NULL;
  g_autoptr (AfeDevice) device = NULL;
  g_autoptr (AfeEdid) edid = NULL;
  guint n_inputs = 0;

  /* The chip's name is enough: its bus is never opened. */
  if (!settings->board && g_strcmp0 (settings->device, AFE_SIM_DEVICE) != 0) {
    if (!afe_chip_model_find (settings->chip, &error))
      return afe_print_error (cli, error);
    afe_setting_set_text (afe_setting_find ("i2c-device"), settings, "unused");
  }
  device = afe_device_new (settings, cli->port, &error);
  edid = device ? describe_board (device, &error) : NULL;
  if (!edid || (cli->output && !save (edid, cli->output, &error)) ||
      (cli->load && !load (device, edid, &n_inputs, &error)))
    return afe_print_error (cli, error);
  (cli->json ? print_json : print_text) (cli, edid, n_inputs);
  return AFE_EXIT_OK;
}
