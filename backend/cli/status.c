/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afe-ctl status: what is on the inputs, and what is made of it. */

#include <math.h>

#include "cli/output.h"
#include "mode/modeline.h"

#define WATCH_NS (100 * AFE_MILLISECOND)
#define MAX_RUNNERS_UP 4

typedef struct {
  const AfeDevice *device;
  AfeInspection seen;
  const char *state, *reason;
  const AfeMode *mode; /* NULL if none has been chosen. */
  const AfeCandidate *chosen, *runners_up[MAX_RUNNERS_UP];
  guint n_runners_up;
} Report;

static const char *
polarity_name (AfePolarity polarity)
{
  return polarity == AFE_POLARITY_UNKNOWN    ? NULL
         : polarity == AFE_POLARITY_POSITIVE ? "positive"
                                             : "negative";
}

/* A picture alone can pass for sync on green, so that counts only without HSYNC and VSYNC. */
static gboolean
has_sync_on_green (const AfeActivity *activity)
{
  return activity->sog && !activity->hsync && !activity->vsync;
}

static gboolean
is_active (const Report *report, guint index)
{
  const AfeActivity *activity = &report->seen.chip.inputs[index];

  if (!report->seen.has_activity)
    return report->device->grabber->has_timings ? report->seen.measured != AFE_MEASURED_NOTHING
                                                : afe_state_has_signal (report->seen.status.state);
  return activity->hsync || activity->vsync || activity->sog;
}

static void
rank_candidates (Report *report)
{
  const AfeCandidates *candidates = &report->seen.candidates;
  const AfeStatus *status = &report->seen.status;

  if (afe_state_has_signal (status->state))
    report->mode = &status->mode;
  else if (candidates->count)
    report->mode = &candidates->items[0].mode;
  for (guint i = 0; i < candidates->count; i++) {
    const AfeCandidate *candidate = &candidates->items[i];

    if (!report->chosen && g_str_equal (candidate->mode.name, report->mode->name))
      report->chosen = candidate;
    else if (report->n_runners_up < MAX_RUNNERS_UP)
      report->runners_up[report->n_runners_up++] = candidate;
  }
}

static char *
explain_choice (const Report *report)
{
  const AfeInspection *seen = &report->seen;
  gboolean by_picture = (seen->status.evidence & AFE_EVIDENCE_CLOCK) != 0, shares_sync = FALSE;
  g_autofree char *fit = NULL;

  if (report->device->mode_is_forced)
    return g_strdup ("It is set by hand.");
  if (!report->chosen)
    return g_strdup (by_picture ? "The picture shows it; no listed mode has its clock and size."
                                : "It is the best guess from sync.");
  for (guint i = 0; i < report->n_runners_up; i++)
    shares_sync |= report->runners_up[i]->same_sync;
  fit = afe_candidate_explain (report->chosen, &seen->sync);
  return g_strdup_printf ("Sync: %s. %s", fit,
                          by_picture ? "The clock was measured in the picture."
                          : shares_sync
                              ? "Another mode has the same sync, and the picture has not decided."
                              : "The clock is the mode's own.");
}

static char *
describe_input (const Report *report, guint index)
{
  const AfeActivity *activity = &report->seen.chip.inputs[index];
  gboolean confirmed = report->seen.input == index + 1 && report->seen.chip.composite_confirmed;

  if (!is_active (report, index))
    return g_strdup ("no sync");
  if (!report->seen.has_activity)
    return g_strdup ("sync, as the grabber sees it");
  if (activity->hsync && activity->vsync)
    return g_strdup_printf ("HSYNC %s, VSYNC %s", polarity_name (activity->h_polarity),
                            polarity_name (activity->v_polarity));
  if (activity->hsync)
    return g_strdup (confirmed ? "composite sync on HSYNC"
                               : "HSYNC alone: composite sync, or VSYNC is missing");
  return g_strdup (activity->vsync ? "VSYNC alone: HSYNC is missing" : "sync on green");
}

static void
print_measurement (const AfeCli *cli, const Report *report)
{
  const AfeSync *sync = &report->seen.sync;
  g_autofree char *figures = afe_sync_describe (sync);
  const char *h = polarity_name (sync->h_polarity), *v = polarity_name (sync->v_polarity);

  afe_print_row (cli, "Measured", "%s; %s sync%s", figures, afe_sync_source_name (sync->source),
                 report->seen.tri_level ? ", tri-level" : "");
  afe_print_row (cli, "", "HSYNC %.1f %% of the line, %s; VSYNC %u lines, %s",
                 100 * sync->h_sync_share, h ? h : "polarity unknown", sync->v_sync_lines,
                 v ? v : "polarity unknown");
}

static void
print_mode (const AfeCli *cli, const Report *report)
{
  g_autofree char *modeline = afe_modeline_format (report->mode);
  g_autofree char *why = explain_choice (report);

  afe_print_row (cli, "Mode", "%s (%s), %s", report->mode->name,
                 afe_mode_origin_name (report->mode->origin), report->seen.ypbpr ? "YPbPr" : "RGB");
  afe_print (cli->out, "Modeline    %s\n", modeline);
  afe_print_row (cli, "Why", "%s", why);
  for (guint i = 0; i < report->n_runners_up; i++) {
    const AfeCandidate *other = report->runners_up[i];
    g_autofree char *fit = afe_candidate_explain (other, &report->seen.sync);

    afe_print_row (cli, i ? "" : "Runners-up", "%s (%s): %s", other->mode.name,
                   afe_mode_origin_name (other->mode.origin), fit);
  }
}

static gboolean
has_measurement (const Report *report)
{
  return report->seen.sync.lines && report->device->grabber->has_timings;
}

static void
print_text (const AfeCli *cli, const Report *report)
{
  const AfeDevice *device = report->device;

  afe_print_row (cli, "Board", "%s at 0x%02x on %s, grabber %s", device->model->name,
                 device->board->i2c_address, device->board->i2c_device, device->board->device);
  for (guint i = 0; i < device->model->family->n_inputs; i++) {
    g_autofree char *label = g_strdup_printf ("Input %u", i + 1);
    g_autofree char *text = describe_input (report, i);

    afe_print_row (cli, label, "%s%s", text,
                   report->seen.input == i + 1 && is_active (report, i) ? " (selected)" : "");
  }
  afe_print_row (cli, "State", "%s", report->state);
  if (report->reason[0])
    afe_print_row (cli, "", "%s", report->reason);
  if (has_measurement (report))
    print_measurement (cli, report);
  if (report->mode)
    print_mode (cli, report);
}

static void
add_input (JsonArray *inputs, const Report *report, guint index)
{
  const AfeActivity *activity = &report->seen.chip.inputs[index];
  const struct {
    const char *name;
    gboolean present;
  } wires[] = {
    { "hsync", activity->hsync },
    { "vsync", activity->vsync },
    { "sync-on-green", has_sync_on_green (activity) },
  };
  JsonObject *input = afe_json_append_object (inputs);

  json_object_set_int_member (input, "input-channel", index + 1);
  json_object_set_boolean_member (input, "active", is_active (report, index));
  for (guint i = 0; i < G_N_ELEMENTS (wires); i++) {
    if (report->seen.has_activity)
      json_object_set_boolean_member (input, wires[i].name, wires[i].present);
    else
      json_object_set_null_member (input, wires[i].name);
  }
}

static void
fill_measurement (JsonObject *object, const AfeInspection *seen)
{
  const AfeSync *sync = &seen->sync;

  afe_json_set_text (object, "sync-source", afe_sync_source_name (sync->source));
  json_object_set_boolean_member (object, "tri-level", seen->tri_level);
  json_object_set_double_member (object, "line-rate", sync->line_rate_hz);
  json_object_set_int_member (object, "lines", sync->lines);
  json_object_set_double_member (object, "frame-rate", sync->line_rate_hz / sync->lines);
  json_object_set_boolean_member (object, "interlaced", sync->interlaced);
  json_object_set_double_member (object, "hsync-share", sync->h_sync_share);
  json_object_set_int_member (object, "vsync-lines", sync->v_sync_lines);
  afe_json_set_text (object, "hsync-polarity", polarity_name (sync->h_polarity));
  afe_json_set_text (object, "vsync-polarity", polarity_name (sync->v_polarity));
}

static void
print_json (const AfeCli *cli, const Report *report)
{
  g_autoptr (JsonObject) root = json_object_new ();
  JsonArray *list;

  afe_json_set_text (root, "chip", report->device->model->name);
  afe_json_set_text (root, "state", report->state);
  afe_json_set_text (root, "reason", report->reason);
  json_object_set_int_member (root, "input-channel", report->seen.input);
  list = afe_json_add_array (root, "inputs");
  for (guint i = 0; i < report->device->model->family->n_inputs; i++)
    add_input (list, report, i);

  json_object_set_null_member (root, "measurement");
  if (has_measurement (report))
    fill_measurement (afe_json_add_object (root, "measurement"), &report->seen);

  json_object_set_null_member (root, "chosen");
  if (report->mode) {
    JsonObject *chosen = afe_json_add_object (root, "chosen");
    g_autofree char *why = explain_choice (report);

    afe_json_set_mode (chosen, report->mode);
    afe_json_set_text (chosen, "color-space", report->seen.ypbpr ? "ypbpr" : "rgb");
    afe_json_set_text (chosen, "why", why);
  }

  list = afe_json_add_array (root, "runners-up");
  for (guint i = 0; i < report->n_runners_up; i++) {
    JsonObject *other = afe_json_append_object (list);
    g_autofree char *fit = afe_candidate_explain (report->runners_up[i], &report->seen.sync);

    afe_json_set_mode (other, &report->runners_up[i]->mode);
    json_object_set_boolean_member (other, "same-sync", report->runners_up[i]->same_sync);
    afe_json_set_text (other, "why", fit);
  }
  afe_print_json (cli, root);
}

/* @failure, or NULL, is what ended the capture. */
static gboolean
make_report (Report *report, AfeCapture *capture, const GError *failure, GError **error)
{
  *report = (Report){ .device = afe_inspect_device (capture) };
  if (!afe_inspect (capture, &report->seen, error))
    return FALSE;
  report->state = failure ? "failed" : afe_state_name (report->seen.status.state);
  report->reason = failure ? failure->message : report->seen.status.reason;
  rank_candidates (report);
  return TRUE;
}

static void
print_report (const AfeCli *cli, const Report *report)
{
  if (cli->json)
    print_json (cli, report);
  else
    print_text (cli, report);
}

/* Sync is worth seeing most of all on a board that delivers no frames. */
static AfeExit
conclude (AfeCli *cli, AfeCapture *capture, const GError *failure)
{
  g_autoptr (GError) error = NULL;
  Report report;

  if (!make_report (&report, capture, failure, &error))
    return afe_print_error (cli, failure ? failure : error);
  print_report (cli, &report);
  if (failure)
    return AFE_EXIT_FAILURE;
  return report.seen.status.state == AFE_STATE_LOCKED ? AFE_EXIT_OK : AFE_EXIT_NO_PICTURE;
}

static AfeExit
look_once (AfeCli *cli, AfeCapture *capture)
{
  g_autoptr (GError) failure = NULL;
  AfeAwait await = afe_cli_await (cli);
  AfeFrame frame;
  AfeAwaited awaited = afe_inspect_await (capture, &await, &frame, &failure);

  if (awaited == AFE_AWAITED_FRAME)
    afe_slot_give_back (frame.slot);
  return awaited == AFE_AWAITED_STOP ? AFE_EXIT_STOPPED : conclude (cli, capture, failure);
}

/* What has to change for a report to be news; the figures jitter. */
static char *
gist_of (const Report *report)
{
  const AfeStatus *status = &report->seen.status;
  GString *gist = g_string_new (NULL);

  g_string_printf (gist, "%s %u %s %g %s", report->state, status->input, status->mode.name,
                   status->mode.h_total, status->reason);
  for (guint i = 0; i < report->device->model->family->n_inputs; i++) {
    g_autofree char *input = describe_input (report, i);

    g_string_append (gist, input);
  }
  return g_string_free (gist, FALSE);
}

/* The status lags the wires, by design, while a source changes. */
static gboolean
is_settled (const Report *report)
{
  const AfeInspection *seen = &report->seen;

  if (afe_state_has_signal (seen->status.state))
    return seen->status.state == AFE_STATE_LOCKED && seen->candidates.count &&
           afe_sync_equal (&seen->status.sync, &seen->sync, 0.01);
  return seen->status.reason[0] &&
         (seen->status.state != AFE_STATE_NO_SIGNAL || seen->measured == AFE_MEASURED_NOTHING ||
          !report->device->grabber->has_timings);
}

typedef struct {
  char *told, *seen; /* Gists: the last that was printed, and that of the last look. */
} News;

static void
news_clear (News *news)
{
  g_free (news->told);
  g_free (news->seen);
}

G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (News, news_clear)

/* Without a picture, a report has to hold for two looks, as a cable makes contact pin by pin. A
 * failure to look is left to the capture, which reports it if it lasts. */
static void
print_news (AfeCli *cli, AfeCapture *capture, double elapsed_s, News *news)
{
  g_autofree char *before = g_steal_pointer (&news->seen);
  Report report;

  if (!make_report (&report, capture, NULL, NULL) || !is_settled (&report))
    return;
  news->seen = gist_of (&report);
  if (g_strcmp0 (news->seen, news->told) == 0 ||
      (report.seen.status.state != AFE_STATE_LOCKED && g_strcmp0 (news->seen, before) != 0))
    return;
  if (!cli->json)
    afe_print (cli->out, "%sAfter %.1f s\n", news->told ? "\n" : "", elapsed_s);
  print_report (cli, &report);
  g_free (news->told);
  news->told = g_strdup (news->seen);
}

static AfeExit
watch (AfeCli *cli, AfeCapture *capture)
{
  g_auto (News) news = { 0 };
  gint64 start_ns = afe_capture_now (capture), next_ns = start_ns;
  gint64 end_ns = cli->duration_s ? start_ns + llround (cli->duration_s * AFE_SECOND) : AFE_NEVER;

  while (!g_atomic_int_get (&cli->stop) && !ferror (cli->out) &&
         afe_capture_now (capture) < end_ns) {
    AfeEvent event;
    AfeEventType type = afe_capture_next (capture, MIN (next_ns, end_ns), &event);
    gint64 now_ns = afe_capture_now (capture);

    if (type == AFE_EVENT_ERROR)
      return conclude (cli, capture, event.error);
    if (type == AFE_EVENT_FRAME)
      afe_slot_give_back (event.frame.slot);
    afe_cli_print_warning (&event, cli);
    if (type == AFE_EVENT_STATUS || now_ns >= next_ns) {
      print_news (cli, capture, (double) (now_ns - start_ns) / AFE_SECOND, &news);
      next_ns = now_ns + WATCH_NS;
    }
  }
  return AFE_EXIT_OK;
}

AfeExit
afe_command_status (AfeCli *cli)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (AfeCapture) capture = afe_capture_open (&cli->settings, NULL, cli->port, &error);

  if (!capture)
    return afe_print_error (cli, error);
  return cli->watch || cli->duration_s ? watch (cli, capture) : look_once (cli, capture);
}
