/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afe-ctl modes: the known modes that a board can sample. It opens no device. */

#include "cli/output.h"
#include "mode/modeline.h"
#include "mode/table.h"
#include "plan/sampling.h"

static const struct {
  const char *name, *note;
} lanes[] = {
  [AFE_LANES_ONE] = { "direct", "" },
  [AFE_LANES_TWO_CHIPS] = { "two-chips", ", two chips" },
  [AFE_LANES_BY_PIN] = { "alternate", ", alternate pixels" },
  [AFE_LANES_BY_PHASE] = { "alternate", ", alternate pixels" },
};

/* The text is a mode file, so any of its lines can be copied into one and changed. */
static void
print_mode (const AfeCli *cli, const AfeMode *mode, const AfeSampling *sampling)
{
  g_autofree char *modeline = afe_modeline_format (mode);

  afe_print (cli->out, "Modeline %-80s # %s, %.2f kHz%s", modeline,
             afe_mode_origin_name (mode->origin), afe_mode_line_rate_hz (mode) / 1e3,
             lanes[sampling->lanes].note);
  if (sampling->factor > 1)
    afe_print (cli->out, ", %u samples a pixel", sampling->factor);
  afe_print (cli->out, "\n");
}

static void
add_mode (JsonArray *list, const AfeMode *mode, const AfeSampling *sampling)
{
  JsonObject *object = afe_json_append_object (list);

  afe_json_set_mode (object, mode);
  json_object_set_double_member (object, "line-rate", afe_mode_line_rate_hz (mode));
  afe_json_set_text (object, "sampling", lanes[sampling->lanes].name);
  json_object_set_int_member (object, "samples-per-pixel", sampling->factor);
  json_object_set_double_member (
      object, "delivered-rate", afe_mode_frame_rate_hz (mode) / afe_lanes_frames (sampling->lanes));
}

static void
list_modes (const AfeCli *cli, const AfeDevice *device)
{
  g_autoptr (JsonObject) root = json_object_new ();
  guint n_table, n_user = device->user_modes ? device->user_modes->len : 0, n_beyond = 0;
  const AfeMode *table = afe_mode_table (&n_table);
  JsonArray *list;

  afe_json_set_text (root, "chip", device->model->name);
  list = afe_json_add_array (root, "modes");
  for (guint i = 0; i < n_user + n_table; i++) {
    const AfeMode *mode =
        i < n_user ? &g_array_index (device->user_modes, AfeMode, i) : &table[i - n_user];
    AfeSampling sampling;

    if (!afe_sampling_choose (device->model, device->board, device->settings.alternate_sampling,
                              mode, afe_mode_line_rate_hz (mode), &sampling, NULL))
      n_beyond++;
    else if (cli->json)
      add_mode (list, mode, &sampling);
    else
      print_mode (cli, mode, &sampling);
  }
  if (cli->json)
    afe_print_json (cli, root);
  else
    afe_print (cli->out, "# %u modes for the %s; %u more are beyond it.\n",
               n_user + n_table - n_beyond, device->model->name, n_beyond);
}

AfeExit
afe_command_modes (AfeCli *cli)
{
  AfeSettings *settings = &cli->settings;
  g_autoptr (GError) error = NULL;
  g_autoptr (AfeDevice) device = NULL;

  device = afe_device_describe (settings, &error);
  if (!device)
    return afe_print_error (cli, error);
  list_modes (cli, device);
  return AFE_EXIT_OK;
}
