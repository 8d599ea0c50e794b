/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afe-ctl adjust: runs the adjustment, and shows what it found. */

#include <math.h>

#include "cli/output.h"
#include "cli/snapshot.h"
#include "mode/modeline.h"

#define PLOT_ROWS 8
#define PLOT_COLUMNS 64
#define PLOT_TICKS 4

typedef struct {
  AfeCli *cli;
  guint n_probes;
} Progress;

static void
show_progress (const AfeEvent *event, gpointer user_data)
{
  Progress *progress = user_data;
  const AfeCli *cli = progress->cli;

  afe_cli_print_warning (event, progress->cli);
  progress->n_probes += event->type == AFE_EVENT_PROGRESS;
  if (cli->json)
    return;
  if (event->type == AFE_EVENT_PROGRESS)
    afe_print (cli->err, "Adjusting %s on input %u: probe frame %u\n", event->status->mode.name,
               event->status->input, progress->n_probes);
  else if (event->type == AFE_EVENT_STATUS && !afe_state_has_signal (event->status->state))
    afe_print (cli->err, "Waiting for a usable signal (%s)\n",
               afe_state_name (event->status->state));
}

static void
plot_curve (FILE *stream, const AfeAdjustReport *report, double phase_degrees)
{
  int mark = (int) lround (phase_degrees / 360 * PLOT_COLUMNS) % PLOT_COLUMNS;

  afe_print (stream,
             "\nHow much the level moves at each phase; the pixel is settled where it is low:\n");
  for (int row = PLOT_ROWS - 1; row >= 0; row--) {
    char line[PLOT_COLUMNS + 1] = "";

    for (guint x = 0; x < PLOT_COLUMNS; x++) {
      double height =
          report->curve[x * G_N_ELEMENTS (report->curve) / PLOT_COLUMNS] * PLOT_ROWS - row;

      line[x] = height >= 0.75 ? '#' : height >= 0.25 ? '.' : ' ';
    }
    afe_print (stream, "  |%s\n", g_strchomp (line));
  }
  afe_print (stream, "  +");
  for (int x = 0; x < PLOT_COLUMNS; x++)
    afe_print (stream, "%c", x == mark ? '^' : '-');
  afe_print (stream, "\n   ");
  for (int tick = 0; tick < PLOT_TICKS; tick++)
    afe_print (stream, "%-*d", PLOT_COLUMNS / PLOT_TICKS, 360 * tick / PLOT_TICKS);
  afe_print (stream, "360 degrees\n\n");
}

/* The black trim needs no picture. */
static gboolean
found_anything (const AfeStatus *status)
{
  return (status->evidence & ~AFE_EVIDENCE_BLACK) != 0;
}

static const char *
explain_nothing (const AfeStatus *status, const AfeAdjustReport *report)
{
  if (found_anything (status))
    return NULL;
  if (report && report->unresponsive)
    return "The frames do not follow the chip, so the settings are nominal. Run 'afe-ctl check'.";
  return "The picture has no sharp detail, so the settings are nominal. Show text or a desktop.";
}

static void
print_text (const AfeCli *cli, const AfeStatus *status, const AfeAdjustReport *report)
{
  const AfeMode *mode = &status->mode;
  const double *gain = status->levels.gain, *offset = status->levels.offset;
  g_autofree char *modeline = afe_modeline_format (mode);
  g_autofree char *evidence = afe_evidence_describe (status->evidence);

  afe_print_row (cli, "Mode", "%s on input %u", mode->name, status->input);
  afe_print_row (cli, "Found", "%s", evidence);
  if (!found_anything (status))
    afe_print_row (cli, "", "%s", explain_nothing (status, report));
  afe_print_row (cli, "Clock", "%g pixels a line, %.3f MHz", mode->h_total,
                 mode->pixel_clock_hz / 1e6);
  afe_print_row (cli, "Phase", "%.1f degrees", status->phase_degrees);
  afe_print_row (cli, "Picture", "%ux%u, %u pixels and %u lines after the start of sync",
                 mode->width, mode->height, mode->h_sync + mode->h_back,
                 mode->v_sync + mode->v_back);
  afe_print_row (cli, "Levels", "gain %.3f/%.3f/%.3f, offset %g/%g/%g", gain[0], gain[1], gain[2],
                 offset[0], offset[1], offset[2]);
  if (report && report->has_curve)
    plot_curve (cli->out, report, status->phase_degrees);
  afe_print (cli->out, "Modeline %s\n", modeline);
}

static void
print_json (const AfeCli *cli, const AfeStatus *status, const AfeAdjustReport *report)
{
  static const char *const evidence_names[] = { AFE_EVIDENCE_NAMES };
  g_autoptr (JsonObject) root = json_object_new ();
  JsonObject *gain, *offset;
  JsonArray *list;

  afe_json_set_mode (root, &status->mode);
  json_object_set_int_member (root, "input-channel", status->input);
  json_object_set_double_member (root, "phase", status->phase_degrees);
  gain = afe_json_add_object (root, "gain");
  offset = afe_json_add_object (root, "offset");
  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    json_object_set_double_member (gain, afe_channel_names[c], status->levels.gain[c]);
    json_object_set_double_member (offset, afe_channel_names[c], status->levels.offset[c]);
  }
  list = afe_json_add_array (root, "evidence");
  for (guint i = 0; i < G_N_ELEMENTS (evidence_names); i++) {
    if (status->evidence & 1U << i)
      json_array_add_string_element (list, evidence_names[i]);
  }
  afe_json_set_text (root, "reason", explain_nothing (status, report));
  list = afe_json_add_array (root, "phase-curve");
  for (guint i = 0; report && report->has_curve && i < G_N_ELEMENTS (report->curve); i++)
    json_array_add_double_element (list, report->curve[i]);
  afe_json_set_text (root, "png", cli->png);
  afe_print_json (cli, root);
}

/* A remembered source, or auto-adjust=none, gives its first frame with no adjustment. */
static AfeExit
get_adjusted_frame (AfeCli *cli, AfeCapture *capture, AfeFrame *frame)
{
  Progress progress = { cli };
  AfeAwait await = afe_cli_await (cli);
  AfeExit result;

  await.on_event = show_progress;
  await.user_data = &progress;
  result = afe_cli_get_frame (cli, capture, &await, frame);
  if (result != AFE_EXIT_OK || afe_capture_get_report (capture))
    return result;
  afe_slot_give_back (frame->slot);
  afe_capture_request_adjust (capture);
  return afe_cli_get_frame (cli, capture, &await, frame);
}

AfeExit
afe_command_adjust (AfeCli *cli)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (AfeCapture) capture = afe_capture_open (&cli->settings, NULL, cli->port, &error);
  AfeStatus status;
  AfeFrame frame;
  AfeExit result;

  if (!capture)
    return afe_print_error (cli, error);
  result = get_adjusted_frame (cli, capture, &frame);
  if (result != AFE_EXIT_OK)
    return result;
  if (cli->png)
    afe_snapshot_save (&frame, cli->png, &error);
  afe_slot_give_back (frame.slot);
  if (error)
    return afe_print_error (cli, error);

  status = afe_capture_get_status (capture);
  if (cli->json)
    print_json (cli, &status, afe_capture_get_report (capture));
  else
    print_text (cli, &status, afe_capture_get_report (capture));
  return found_anything (&status) ? AFE_EXIT_OK : AFE_EXIT_FINDING;
}
