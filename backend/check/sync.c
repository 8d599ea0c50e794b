/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks the sync, the mode and the PLL, and tells which wire is likely at fault. */

#include "check/steps.h"

/* A lock bit that is set only now and then is no lock. */
#define LOCK_POLLS 5
#define LOCK_POLL_NS (20 * AFE_MILLISECOND)

typedef struct {
  AfeCheck *check;
  AfeDevice *device;
  AfeInspection seen;
  gboolean locked; /* Each chip, at each look. */
} Evidence;

static gboolean
gather (Evidence *evidence, GError **error)
{
  AfePort *port = evidence->device->port;

  evidence->locked = TRUE;
  for (guint i = 0; i < LOCK_POLLS && evidence->device->model->family->has_sync_processor; i++) {
    gboolean locked;

    if (!afe_frontend_check_lock (evidence->device->frontend, &locked, error))
      return FALSE;
    evidence->locked &= locked;
    port->ops->poll (port, NULL, 0, afe_port_now (port) + LOCK_POLL_NS);
  }
  return afe_inspect (evidence->check->capture, &evidence->seen, error);
}

static gboolean
uses_lock_bit (const Evidence *evidence)
{
  return evidence->seen.has_activity && !evidence->device->board->wiring.external_clock;
}

static gboolean
fail_sync (const Evidence *evidence, const char *fault, const char *summary, const char *cause)
{
  AfeSyncSource requested = evidence->device->settings.sync_source;
  g_autofree char *more =
      requested ? g_strdup_printf ("%s Or sync-source=%s is not what the source sends.", cause,
                                   afe_sync_source_name (requested))
                : NULL;

  return afe_check_fail (evidence->check, AFE_STEP_SYNC, fault, more ? more : cause, "%s", summary);
}

/* The capture does not select an input that has VSYNC alone, so each is looked at. */
static gboolean
check_chip_inputs (const Evidence *evidence)
{
  const AfeInspection *seen = &evidence->seen;
  const AfeActivity *routed = &seen->chip.inputs[seen->input - 1];
  guint requested = evidence->device->settings.input;
  char summary[100];

  if (routed->hsync && !routed->vsync && !seen->chip.composite_confirmed) {
    g_snprintf (summary, sizeof summary,
                "No VSYNC on input %u: it has HSYNC, and no composite sync.", seen->input);
    return fail_sync (evidence, "no-vsync", summary,
                      "The VSYNC wire is open between the connector (VGA pin 14) and the chip.");
  }
  for (guint input = 1; input <= AFE_MAX_INPUTS && !routed->hsync; input++) {
    const AfeActivity *activity = &seen->chip.inputs[input - 1];

    if (requested && input != requested && activity->hsync && !routed->vsync) {
      g_snprintf (summary, sizeof summary, "No sync on input %u, but there is on input %u.",
                  requested, input);
      return fail_sync (evidence, "no-sync", summary, "input-channel names the other input.");
    }
    if ((!requested || input == requested) && activity->vsync && !activity->hsync) {
      g_snprintf (summary, sizeof summary, "No HSYNC on input %u, though it has VSYNC.", input);
      return fail_sync (
          evidence, "no-hsync", summary,
          "The HSYNC wire is open between the connector (VGA pin 13) and the chip, or "
          "its pulse does not reach hsync-threshold.");
    }
  }
  return TRUE;
}

/* The grabber measures the outputs of a chip's sync processor, or else the connector's pins. */
static gboolean
explain_absence (const Evidence *evidence, guint32 input_status)
{
  const AfeInspection *seen = &evidence->seen;
  gboolean at_chip = seen->has_activity &&
                     (seen->chip.inputs[seen->input - 1].hsync || seen->chip.composite_confirmed);
  guint32 missing = input_status & (V4L2_IN_ST_NO_H_LOCK | V4L2_IN_ST_NO_V_LOCK);

  /* Drivers that cannot tell the two apart are known to set this pair. */
  if (missing == V4L2_IN_ST_NO_H_LOCK && (input_status & V4L2_IN_ST_NO_SIGNAL))
    missing = 0;
  if (missing == V4L2_IN_ST_NO_H_LOCK && (at_chip || !seen->has_activity))
    return fail_sync (evidence, "no-hsync", "No HSYNC at the grabber.",
                      at_chip ? "The chip has sync, so its HSYNC output does not reach the grabber."
                              : "The HSYNC wire is open between the connector (VGA pin 13) and the "
                                "grabber.");
  if (missing == V4L2_IN_ST_NO_V_LOCK)
    return fail_sync (evidence, "no-vsync", "No VSYNC at the grabber, though it has HSYNC.",
                      at_chip ? "The chip has sync, so its VSYNC output does not reach the grabber."
                              : "The VSYNC wire is open between the connector (VGA pin 14) and the "
                                "grabber, or VSYNC is not separated from composite sync.");
  if (at_chip)
    return fail_sync (
        evidence, "no-sync", "The chip has sync, but the grabber measures none.",
        "The chip's HSYNC or VSYNC output does not reach the grabber, or it cannot count for "
        "want of the pixel clock.");
  if (seen->has_activity)
    return fail_sync (evidence, "no-sync", "No signal: no HSYNC, no VSYNC and no sync on green.",
                      "The source is off or asleep, or the cable is out. With composite sync the "
                      "HSYNC wire may be open; with sync on green, the wire to the chip's sync "
                      "input, or sog-threshold is too high.");
  return fail_sync (evidence, "no-sync",
                    "No signal: HSYNC, VSYNC or both are missing at the grabber.",
                    "The source is off or asleep, the cable is out, or a sync wire is open (VGA "
                    "pins 13 and 14). Sync on green needs sync-stripper on this chip.");
}

/* The chip's PLL would not hold on sync that is itself unsteady. */
static gboolean
explain_unsteadiness (const Evidence *evidence)
{
  if (evidence->seen.measured == AFE_MEASURED_UNSTABLE && uses_lock_bit (evidence) &&
      evidence->locked)
    return fail_sync (
        evidence, "no-pixel-clock",
        "No pixel clock, it seems: the PLL is locked, but the grabber cannot measure.",
        "The grabber counts the chip's data clock, which does not reach it. Otherwise HSYNC or "
        "VSYNC is noisy on its way there.");
  return fail_sync (evidence, "unstable-sync", "The sync does not hold still.",
                    "A bad cable or ground, ringing on a sync wire, or a slicer near the pulse's "
                    "edge. A grabber that counts the chip's clock says the same with no pixel "
                    "clock.");
}

static void
note_sync (const Evidence *evidence)
{
  const AfeInspection *seen = &evidence->seen;
  const AfeSync *sync = seen->status.sync.lines ? &seen->status.sync : &seen->sync;
  g_autofree char *figures = sync->lines && evidence->device->grabber->has_timings
                                 ? afe_sync_describe (sync)
                                 : g_strdup ("not measured");

  afe_check_note (evidence->check, AFE_STEP_SYNC, AFE_VERDICT_PASS, "Input %u, %s: %s.",
                  seen->input,
                  afe_sync_source_name (sync->source ? sync->source : seen->sync.source), figures);
}

/* For a capture that gave no frame. */
static gboolean
check_sync (const Evidence *evidence)
{
  const AfeInspection *seen = &evidence->seen;
  guint32 input_status = afe_check_input_status (evidence->device->grabber);
  gboolean measures = evidence->device->grabber->has_timings;
  gboolean confirmed = !seen->has_activity || seen->sync.source == AFE_SYNC_SEPARATE ||
                       seen->chip.composite_confirmed;

  if (seen->measured == AFE_MEASURED_NONSENSE)
    return fail_sync (evidence, "bad-timings", "The grabber reports impossible timings.",
                      "Its driver answers VIDIOC_QUERY_DV_TIMINGS with a pixel clock of 0, or with "
                      "totals of 0 or beyond any signal.");
  if (seen->status.state != AFE_STATE_UNSUPPORTED) {
    if (seen->has_activity && (seen->measured != AFE_MEASURED || !confirmed) &&
        !check_chip_inputs (evidence))
      return FALSE;
    if (seen->measured == AFE_MEASURED_NOTHING ||
        (!measures && (!confirmed || (input_status & (V4L2_IN_ST_NO_SIGNAL | V4L2_IN_ST_NO_H_LOCK |
                                                      V4L2_IN_ST_NO_V_LOCK)))))
      return explain_absence (evidence, input_status);
    if (seen->measured == AFE_MEASURED_UNSTABLE ||
        (seen->status.state == AFE_STATE_UNSTABLE && evidence->locked))
      return explain_unsteadiness (evidence);
  }
  if (measures || seen->has_activity)
    note_sync (evidence);
  else
    afe_check_note (evidence->check, AFE_STEP_SYNC, AFE_VERDICT_UNTESTED,
                    "Neither this chip nor this grabber can tell.");
  return TRUE;
}

static gboolean
check_mode (const Evidence *evidence)
{
  const AfeInspection *seen = &evidence->seen;
  const AfeMode *mode =
      seen->status.mode.width ? &seen->status.mode : &seen->candidates.items[0].mode;

  if (seen->status.state == AFE_STATE_UNSUPPORTED)
    return afe_check_fail_with (evidence->check, AFE_STEP_MODE, "unsupported-mode",
                                &(GError){ .message = (char *) seen->status.reason });
  if (mode->width)
    afe_check_note (evidence->check, AFE_STEP_MODE, AFE_VERDICT_PASS, "%s, at %.2f MHz.%s",
                    mode->name, mode->pixel_clock_hz / 1e6,
                    evidence->device->grabber->has_timings
                        ? ""
                        : " Only 'afe-ctl adjust --png' can show whether the source has it.");
  return TRUE;
}

static gboolean
check_pll (const Evidence *evidence, const AfeAttempt *attempt)
{
  AfeCheck *check = evidence->check;
  const AfeInspection *seen = &evidence->seen;

  if (evidence->device->board->wiring.external_clock)
    afe_check_note (check, AFE_STEP_PLL, AFE_VERDICT_UNTESTED, "The board supplies the clock.");
  else if (seen->has_activity && !evidence->locked)
    return afe_check_fail (
        check, AFE_STEP_PLL, "no-lock",
        "HSYNC rings or jitters, the PLL coasts too little or all the time, or "
        "its supply is not clean. See hsync-threshold, pre-coast, post-coast and "
        "external-coast.",
        "The PLL does not lock, so there is no pixel clock to rely on.");
  else if (seen->has_activity)
    afe_check_note (check, AFE_STEP_PLL, AFE_VERDICT_PASS, "It is locked.");
  else if (attempt->got_frame && (seen->status.evidence & AFE_EVIDENCE_PHASE))
    afe_check_note (check, AFE_STEP_PLL, AFE_VERDICT_PASS,
                    "It is locked: the samples keep their place in the source's pixels.");
  else
    afe_check_note (check, AFE_STEP_PLL, AFE_VERDICT_UNTESTED,
                    "This chip has no lock bit, and no picture with sharp detail shows a lock.");
  return TRUE;
}

gboolean
afe_check_sync (AfeCheck *check, const AfeAttempt *attempt)
{
  Evidence evidence = { check, afe_inspect_device (check->capture) };
  g_autoptr (GError) error = NULL;

  if (!gather (&evidence, &error))
    return afe_check_fail_with (check, AFE_STEP_SYNC, "io", error);
  if (attempt->got_frame)
    note_sync (&evidence);
  else if (!check_sync (&evidence))
    return FALSE;
  return check_mode (&evidence) && check_pll (&evidence, attempt);
}
