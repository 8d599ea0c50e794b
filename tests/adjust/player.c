/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "player.h"

#include <string.h>

#include "common/log.h"
#include "mode/modeline.h"
#include "sim/truth.h"

void
player_init (Player *player, const char *chip, const char *options, AfeAdjustFlags flags)
{
  g_autoptr (GError) error = NULL;
  g_auto (AfeSettings) settings = { 0 };

  afe_settings_init (&settings);
  settings.device = g_strdup (AFE_SIM_DEVICE);
  if (g_str_has_suffix (chip, ".board"))
    settings.board = g_strdup (chip);
  else
    settings.chip = g_strdup (chip);
  settings.sim_board = g_strconcat ("clock=virtual,", options, NULL);
  settings.auto_adjust = flags;
  *player = (Player){ .capture = afe_capture_open (&settings, NULL, NULL, &error) };
  if (!player->capture)
    g_error ("%s, %s: %s", chip, options, error->message);
  player->sim = afe_capture_get_view (player->capture).device->port;
  afe_sim_plug (player->sim, 1, "none", NULL, NULL);
  player_skip (player, G_MAXUINT, 300 * AFE_MILLISECOND);
}

void
player_clear (Player *player)
{
  afe_capture_free (player->capture);
}

static void
change_source (Player *player, const char *source)
{
  g_autoptr (GError) error = NULL;

  if (!afe_sim_plug (player->sim, 1, source, NULL, &error))
    g_error ("%s: %s", source, error->message);
  player->plugged_ns = afe_port_now (player->sim);
}

void
player_plug (Player *player, const char *source)
{
  change_source (player, "none");
  player_skip (player, G_MAXUINT, 300 * AFE_MILLISECOND);
  change_source (player, source);
}

void
player_show (Player *player, const char *source, Screen screen)
{
  g_autofree char *modeline = g_strndup (source, strcspn (source, ",")), *keys = NULL;
  g_autoptr (GError) error = NULL;
  AfeMode mode;
  char *path;

  if (!afe_modeline_parse (modeline + strlen ("mode="), &mode, &error))
    g_error ("%s: %s", source, error->message);
  path = screen_draw (screen, mode.width, mode.height);
  keys = g_strdup_printf ("%s,image=\"%s\"", source, path);
  change_source (player, keys);
  screen_remove (path);
}

gboolean
player_pull (Player *player, gint64 limit_ns, AfeFrame *frame)
{
  gint64 deadline_ns = afe_port_now (player->sim) + limit_ns;
  AfeEvent event;

  for (;;) {
    switch (afe_capture_next (player->capture, deadline_ns, &event)) {
      case AFE_EVENT_FRAME:
        *frame = event.frame;
        return TRUE;
      case AFE_EVENT_TIMEOUT:
        return FALSE;
      case AFE_EVENT_ERROR:
        g_error ("%s", event.error->message);
      default:
        player->n_probes += event.type == AFE_EVENT_PROGRESS;
        player->n_warnings += event.type == AFE_EVENT_WARNING;
    }
  }
}

void
player_skip (Player *player, guint count, gint64 limit_ns)
{
  AfeFrame frame;

  for (guint i = 0; i < count && player_pull (player, limit_ns, &frame); i++)
    afe_slot_give_back (frame.slot);
}

Likeness
player_compare (Player *player, const AfeFrame *frame)
{
  g_autofree guint8 *picture = afe_sim_get_picture (player->sim, 1, frame->time_ns);
  AfeSimSourceTruth truth;
  Likeness likeness;

  afe_sim_get_source (player->sim, 1, &truth);
  likeness = compare_frame (frame, picture, &truth.mode);
  afe_slot_give_back (frame->slot);
  return likeness;
}

double
player_time_since_plug (const Player *player)
{
  AfeSimSourceTruth truth;

  afe_sim_get_source (player->sim, 1, &truth);
  return (double) (afe_port_now (player->sim) - player->plugged_ns) / AFE_SECOND *
         afe_mode_frame_rate_hz (&truth.mode);
}

G_GNUC_PRINTF (5, 0)
static void
print_log (AfeLogLayer layer, const char *file, const char *function, int line, const char *format,
           va_list args)
{
  g_autofree char *text = g_strdup_vprintf (format, args);

  if (layer == AFE_LOG_TUNE || layer == AFE_LOG_CAPTURE)
    g_printerr ("    %s: %s\n", function, text);
}

void
player_be_verbose (void)
{
  afe_log_set_func (print_log);
}
