/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The capture state machine. Its stages and events come first, then the table of all transitions.
 * Below that are the actions which the table names, and last the code that waits for events.
 *
 * The work is done by parts that keep their own state and return outcomes:
 *
 *   detection   whether there is a signal, and whether it is still the same
 *   probing     where the tuning comes from: memory, or probe frames
 *   digitizer   runs the chip and the grabber
 *   monitoring  checks delivered pictures against the tuning
 *   delivery    makes pictures into frames for the caller
 *   reporter    the status, and warnings
 *   requests    what other threads ask for */

#include "capture/capture.h"

#include "capture/delivery.h"
#include "capture/detection.h"
#include "capture/monitoring.h"
#include "capture/probing.h"
#include "capture/reporter.h"
#include "capture/requests.h"
#include "common/error.h"
#include "common/log.h"
#include "frames/digitizer.h"
#include "plan/setup.h"

typedef enum {
  SEARCHING = 1 << 0,  /* No stream. Sync is looked for every LOOK_NS. */
  REFUSING = 1 << 1,   /* No stream, as the signal cannot be captured. */
  PROBING = 1 << 2,    /* Adjusting: frames go to the adjuster, and none to the caller. */
  VERIFYING = 1 << 3,  /* Waiting for the first picture under a new tuning. */
  CONFIRMING = 1 << 4, /* The same under a tuning from before, which that picture must bear out. */
  STREAMING = 1 << 5,  /* Pictures go to the caller. */
  RECHECKING = 1 << 6, /* The stream stands, but no frame is taken until sync is seen again. */

  /* Sets of stages, for the table's first column. */
  SHOWING = VERIFYING | CONFIRMING | STREAMING,
  RUNNING = PROBING | SHOWING,
  IDLE = SEARCHING | REFUSING,
  ANY = IDLE | RUNNING | RECHECKING,

  /* For its third column. */
  STAY = 0,
  BACK = 1 << 7, /* To the stage that RECHECKING interrupted. */
} Stage;

typedef enum {
  NOTHING,

  /* From the signal. */
  DISTURBED, /* A source-change event, another measurement, a PLL out of lock, or a new route. */
  SIGNAL_NEW,
  SIGNAL_SAME,
  SIGNAL_LOST,     /* There is no sync, and it is past the time that a grabber may need. */
  SIGNAL_UNSTABLE, /* Likewise, but there is something. */
  SIGNAL_UNSUPPORTED,

  /* From the board. */
  PICTURE,
  CHIP_RESET,
  STALLED,
  WINDOW_REFUSED,
  FAULT, /* Any call has failed. */

  /* From the caller. */
  MODE_SET,     /* Or the format is to be chosen anew. */
  SAMPLING_SET, /* Gain, phase, position and the like; the monitor's corrections too. */
  ADJUST_REQUESTED,

  /* From an action. */
  UNTUNED,
  UNFINISHED, /* It needs a wider search, black under a new clamp, or what a new flag asks for. */
  TUNED,
  REMEMBERED,
  ACCEPTED,
  CONTRADICTED,
  WINDOW_LEFT, /* The picture and its margin no longer fit it, or it is needlessly large. */
  RESIZED,
  RESUMED,
} Event;

/* Returns the event that follows from it, if any. */
typedef Event Action (AfeCapture *self, GError **error);

static Action suspend, resume, probe_again, relock, confirm_again, identify, park, lose, refuse,
    stop, mend_reset, report_stall, recover, probe, probe_on, probe_afresh, probe_on_request,
    feed_probe, show, verify, confirm, lock, deliver, reprogram, refresh;

/* The first row that matches counts, and an event that has none is ignored. The stage changes
 * before the action runs, and nowhere else. */
/* clang-format off */
static const struct {
  Stage from;
  Event event;
  Stage to;
  Action *action;
} transitions[] = {
  /* First, as every frame takes it. */
  { STREAMING,              PICTURE,            STAY,       deliver },

  /* A new signal is identified, then probed unless a tuning is at hand, and then shown. */
  { ANY,                    SIGNAL_NEW,         SEARCHING,  identify },
  { SEARCHING,              UNTUNED,            PROBING,    probe },
  { PROBING,                PICTURE,            STAY,       feed_probe },
  { RUNNING,                UNFINISHED,         PROBING,    probe_on },
  { SEARCHING | PROBING,    TUNED,              VERIFYING,  show },
  { SEARCHING,              REMEMBERED,         CONFIRMING, show },
  { VERIFYING,              PICTURE,            STAY,       verify },
  { CONFIRMING,             PICTURE,            STAY,       confirm },
  { CONFIRMING,             CONTRADICTED,       PROBING,    probe_afresh },
  { VERIFYING | CONFIRMING, ACCEPTED,           STREAMING,  lock },
  { STREAMING,              RESIZED,            STAY,       lock },
  { VERIFYING | STREAMING,  CONTRADICTED,       PROBING,    probe },

  /* A pulled cable, a change of mode and a mere glitch all begin as a disturbance. */
  { RUNNING,                DISTURBED,          RECHECKING, suspend },
  { RECHECKING,             SIGNAL_SAME,        BACK,       resume },
  { PROBING,                RESUMED,            STAY,       probe_again },
  { STREAMING,              RESUMED,            CONFIRMING, confirm_again },
  { VERIFYING | CONFIRMING, RESUMED,            STAY,       relock },
  { REFUSING,               SIGNAL_SAME,        STAY,       park },
  { REFUSING,               SIGNAL_UNSTABLE,    STAY,       park },
  { ANY,                    SIGNAL_UNSTABLE,    SEARCHING,  lose },
  { ANY,                    SIGNAL_LOST,        SEARCHING,  lose },
  { ANY,                    SIGNAL_UNSUPPORTED, REFUSING,   refuse },

  /* Requests wait while RECHECKING, and one to adjust waits for a signal. */
  { ANY,                    MODE_SET,           SEARCHING,  stop },
  { RUNNING,                ADJUST_REQUESTED,   PROBING,    probe_on_request },
  { IDLE | PROBING,         SAMPLING_SET,       STAY,       reprogram },
  { SHOWING,                SAMPLING_SET,       STAY,       refresh },
  { CONFIRMING,             WINDOW_LEFT,        STAY,       show },
  { VERIFYING | STREAMING,  WINDOW_LEFT,        VERIFYING,  show },

  { ANY,                    CHIP_RESET,         SEARCHING,  mend_reset },
  { RUNNING,                STALLED,            SEARCHING,  report_stall },
  { RUNNING,                WINDOW_REFUSED,     SEARCHING,  stop },
  { ANY,                    FAULT,              SEARCHING,  recover },
};
/* clang-format on */

#define LOOK_NS (10 * AFE_MILLISECOND)
#define BRIEF_LOOK_NS (100 * AFE_MILLISECOND)
#define REFUSED_LOOK_NS (50 * AFE_MILLISECOND)

/* The chip is checked for a reset, and the signal for a change that no event told of. */
#define ROUND_NS (500 * AFE_MILLISECOND)

/* A grabber needs a frame or two to measure again, and may announce a change before it can. */
#define RECHECK_FRAMES 4

#define MAX_FAILURES 3
#define RETRY_NS (10 * AFE_MILLISECOND)

struct AfeCapture {
  Stage stage, previous;
  gint64 entered_ns;

  AfeDevice *device;
  AfeCaptureHooks hooks;
  AfeSource source;
  const AfeFormat *format;
  AfePicture picture; /* Of the event PICTURE, until it has gone out or back. */

  AfeDetection *detection;
  AfeProbing *probing;
  AfeDigitizer *digitizer;
  AfeMonitoring *monitoring;
  AfeDelivery *delivery;
  AfeReporter *reporter;
  AfeRequests requests;

  AfeEffect effects; /* Of the settings that have changed since the last step. */
  gint64 next_look_ns, next_round_ns;
  gint64 pause_began_ns; /* For frames-to-lock. */
  guint failures;        /* In a row. */
};

static void
dispatch (AfeCapture *self, Event event, GError **error)
{
  for (guint i = 0; event != NOTHING && i < G_N_ELEMENTS (transitions);) {
    Stage to = transitions[i].to == BACK ? self->previous : transitions[i].to;

    if (transitions[i].event != event || !(transitions[i].from & self->stage)) {
      i++;
      continue;
    }
    if (to != STAY) {
      self->previous = self->stage;
      self->stage = to;
      self->entered_ns = afe_capture_now (self);
      if (self->previous == STREAMING)
        self->pause_began_ns = self->entered_ns;
    }
    event = transitions[i].action (self, error);
    i = 0;
  }
}

static Event
nothing_if (gboolean succeeded)
{
  return succeeded ? NOTHING : FAULT;
}

static const AfeStream *
stream_of (const AfeCapture *self)
{
  return afe_digitizer_get_stream (self->digitizer);
}

static void
describe_source (AfeCapture *self)
{
  const AfeSource *source = &self->source;
  AfeStatus *status = afe_reporter_edit (self->reporter);

  status->input = source->signal.input;
  status->sync = source->signal.sync;
  status->mode = source->tuning.mode;
  status->phase_degrees = afe_digitizer_get_target (self->digitizer)->phase_degrees;
  status->adjustment = afe_probing_get_result (self->probing)->adjustment;
  status->evidence = source->tuning.evidence;
  if (self->stage != PROBING)
    status->levels = afe_setup_explain_levels (&self->device->frontend->applied.levels,
                                               &source->tuning, source->ypbpr);
}

static void
update_status (AfeCapture *self)
{
  for (char *warning; (warning = afe_digitizer_take_warning (self->digitizer)); g_free (warning))
    afe_reporter_warn (self->reporter, warning);
  if (self->stage != STREAMING)
    return;
  describe_source (self);
  afe_reporter_publish (self->reporter);
}

/* ---- Actions: on the way to a picture ---- */

/* The chip is programmed on the first measurement. If that was only passing, it never reaches a
 * frame: a grabber that can measure does so again with each frame before the first picture. */
static Event
identify (AfeCapture *self, GError **error)
{
  static const Event starts[] = {
    [AFE_START_NOMINAL] = TUNED, [AFE_START_REMEMBERED] = REMEMBERED, [AFE_START_UNTUNED] = UNTUNED
  };
  const AfeSignal *signal = &afe_detection_get_finding (self->detection)->signal;
  const AfeConditions conditions = afe_device_get_conditions (self->device);

  if (self->previous == RECHECKING && !afe_detection_is_parked (self->detection))
    afe_reporter_no_picture_yet (self->reporter, AFE_STATE_UNSTABLE, &signal->sync,
                                 AFE_REASON_CHANGING);
  if (!afe_detection_found_same (self->detection, &self->source, FALSE))
    self->failures = 0;
  stop (self, error);
  self->pause_began_ns = self->entered_ns;
  afe_detection_adopt (self->detection);
  afe_monitoring_forget (self->monitoring);
  if (!afe_source_identify (&self->source, &conditions, signal, error) ||
      !(self->format = afe_delivery_choose_format (self->delivery, &self->source, error)))
    return FAULT;
  AFE_LOG (CAPTURE, "input %u has %s", signal->input, self->source.standard.name);
  afe_detection_claim_chip (self->detection);
  return starts[afe_probing_take_source (self->probing)];
}

/* A grabber that has no window to probe in gets the tuning as it is. */
static Event
start_probe (AfeCapture *self, gboolean resumes, GError **error)
{
  suspend (self, error);
  for (int standard_window = FALSE; standard_window <= TRUE; standard_window++) {
    const AfeProbe *first = afe_probing_begin (self->probing, resumes, standard_window);

    if (!first)
      break;
    if (afe_digitizer_start_probe (self->digitizer, self->format, first, standard_window, error))
      return NOTHING;
    if ((*error)->code != AFE_ERROR_UNSUPPORTED)
      return FAULT;
    g_clear_error (error);
  }
  afe_probing_give_up (self->probing);
  return TUNED;
}

static Event
probe (AfeCapture *self, GError **error)
{
  return start_probe (self, FALSE, error);
}

static Event
probe_on (AfeCapture *self, GError **error)
{
  return start_probe (self, TRUE, error);
}

static Event
probe_afresh (AfeCapture *self, GError **error)
{
  afe_source_tune (&self->source, &self->source.nominal, NULL);
  return probe (self, error);
}

/* Asked for by name, the adjustment runs even where it is not automatic. */
static Event
probe_on_request (AfeCapture *self, GError **error)
{
  if (!self->source.flags)
    self->source.flags = AFE_ADJUST_DEFAULT;
  return probe (self, error);
}

static Event
feed_probe (AfeCapture *self, GError **error)
{
  const AfeImage image = afe_stream_image (self->picture.slot, &self->picture.layout);
  const AfeProbeView view = afe_digitizer_view_probe (self->digitizer);
  const AfeProbe *next;

  if (afe_probing_get_result (self->probing)->n_frames == 0) {
    describe_source (self);
    afe_reporter_signal (self->reporter, AFE_STATE_ADJUSTING, 0);
  }
  next = afe_probing_feed (self->probing, &image, &view);
  g_clear_pointer (&self->picture.slot, afe_slot_give_back);
  afe_reporter_post (self->reporter, AFE_EVENT_PROGRESS, NULL);
  if (next)
    return nothing_if (afe_digitizer_next_probe (self->digitizer, next, error));
  if (!(self->format = afe_delivery_choose_format (self->delivery, &self->source, error)))
    return FAULT;
  return afe_probing_is_unfinished (self->probing) ? UNFINISHED : TUNED;
}

static Event
show (AfeCapture *self, GError **error)
{
  suspend (self, error);
  if (!afe_digitizer_start_picture (self->digitizer, self->format, error))
    return FAULT;
  update_status (self);
  return NOTHING;
}

/* Acts on what the monitor has found. A tuning that it accepts is remembered. A first picture that
 * needs another window is not shown, and the next is checked in its turn. */
static Event
heed (AfeCapture *self, AfeOutcome outcome)
{
  gboolean first = self->stage != STREAMING;

  if (outcome == AFE_OUTCOME_CONTRADICTED)
    return CONTRADICTED;
  if (first || outcome == AFE_OUTCOME_PROVEN || outcome == AFE_OUTCOME_CORRECTED)
    afe_probing_accept (self->probing);
  if (first && outcome != AFE_OUTCOME_CORRECTED)
    return ACCEPTED;
  g_clear_pointer (&self->picture.slot, afe_slot_give_back);
  return outcome == AFE_OUTCOME_NONE ? NOTHING : SAMPLING_SET;
}

static Event
verify (AfeCapture *self, GError **error)
{
  const AfeGrounds grounds = afe_probing_get_grounds (self->probing);

  return heed (self, afe_monitoring_verify (self->monitoring, &self->picture, &grounds));
}

static Event
confirm (AfeCapture *self, GError **error)
{
  return heed (self, afe_monitoring_confirm (self->monitoring, &self->picture));
}

static void
save_calibration (AfeCapture *self)
{
  g_autoptr (GError) warning = NULL;

  if (!afe_probing_save (self->probing, &warning))
    afe_reporter_post (self->reporter, AFE_EVENT_WARNING, warning);
}

static Event
lock (AfeCapture *self, GError **error)
{
  gint64 period_ns = stream_of (self)->timestamps.period_ns;

  afe_delivery_begin (self->delivery, &self->source, &self->picture,
                      afe_detection_line_rate_hz (self->detection, &self->source));
  describe_source (self);
  afe_reporter_signal (self->reporter, AFE_STATE_LOCKED,
                       (self->entered_ns - self->pause_began_ns + period_ns / 2) / period_ns);
  if (self->source.caveat)
    afe_reporter_warn (self->reporter, self->source.caveat);
  g_clear_pointer (&self->source.caveat, g_free);
  save_calibration (self);
  return PICTURE;
}

/* The monitor reads the picture in the next step, so that it does not hold it up. */
static Event
deliver (AfeCapture *self, GError **error)
{
  if (!afe_delivery_describes (self->delivery, &self->picture))
    return RESIZED;
  afe_delivery_offer (self->delivery, &self->source, stream_of (self), &self->picture,
                      afe_monitoring_keep (self->monitoring, &self->picture));
  self->picture.slot = NULL;
  if (self->picture.lost) {
    afe_reporter_edit (self->reporter)->dropped += self->picture.lost;
    update_status (self);
  }
  return NOTHING;
}

/* ---- Actions: disturbances ---- */

/* Drops the pictures in hand. */
static Event
suspend (AfeCapture *self, GError **error)
{
  g_clear_pointer (&self->picture.slot, afe_slot_give_back);
  afe_delivery_drop (self->delivery);
  afe_monitoring_interrupt (self->monitoring);
  self->next_look_ns = 0;
  return NOTHING;
}

static Event
resume (AfeCapture *self, GError **error)
{
  return RESUMED;
}

static Event
relock (AfeCapture *self, GError **error)
{
  return nothing_if (afe_digitizer_relock (self->digitizer, error));
}

/* The sync is the same after a disturbance, but the machine behind it need not be. So the probe
 * frames taken so far are dropped, and a picture has to bear its tuning out again. */
static Event
probe_again (AfeCapture *self, GError **error)
{
  return afe_probing_get_result (self->probing)->n_frames ? probe (self, error)
                                                          : relock (self, error);
}

static Event
confirm_again (AfeCapture *self, GError **error)
{
  self->source.aside_pixels = afe_source_blind_spot (&self->source);
  return relock (self, error);
}

/* Ends the stream. An unfinished adjustment ends with it, and nothing of that is remembered. */
static Event
stop (AfeCapture *self, GError **error)
{
  suspend (self, error);
  afe_digitizer_stop (self->digitizer);
  return NOTHING;
}

/* Sets the chip up for no mode in particular, ready for any signal. */
static Event
park (AfeCapture *self, GError **error)
{
  return nothing_if (afe_detection_is_parked (self->detection) ||
                     afe_detection_park (self->detection, error));
}

/* The caller hears of it from look(), once the loss has lasted 0.1 s. */
static Event
lose (AfeCapture *self, GError **error)
{
  stop (self, error);
  self->failures = 0;
  self->next_look_ns = self->entered_ns + LOOK_NS;
  return park (self, error);
}

static Event
refuse (AfeCapture *self, GError **error)
{
  const AfeFinding *refusal = afe_detection_get_refusal (self->detection);

  stop (self, error);
  self->next_look_ns = self->entered_ns + LOOK_NS;
  afe_reporter_restart_wait (self->reporter);
  afe_reporter_no_picture_yet (self->reporter, AFE_STATE_UNSUPPORTED, &refusal->signal.sync,
                               refusal->reason);
  return NOTHING;
}

/* ---- Actions: settings and faults ---- */

static Event
reprogram (AfeCapture *self, GError **error)
{
  return nothing_if (self->stage == PROBING ? afe_digitizer_refresh (self->digitizer, error)
                                            : afe_detection_park (self->detection, error));
}

static Event
refresh (AfeCapture *self, GError **error)
{
  if (afe_probing_is_behind (self->probing))
    return UNFINISHED;
  if (!afe_digitizer_holds_picture (self->digitizer))
    return WINDOW_LEFT;
  if (!afe_digitizer_refresh (self->digitizer, error))
    return FAULT;
  update_status (self);
  return NOTHING;
}

static Event
mend_reset (AfeCapture *self, GError **error)
{
  g_autoptr (GError) warning = g_error_new (
      AFE_ERROR, AFE_ERROR_IO, "The %s has been reset, and is programmed again. Check its supply.",
      self->device->model->name);

  afe_reporter_post (self->reporter, AFE_EVENT_WARNING, warning);
  stop (self, error);
  return nothing_if (afe_detection_park (self->detection, error));
}

/* A board that cannot see sync has no other way to tell of a missing signal. */
static Event
report_stall (AfeCapture *self, GError **error)
{
  const AfeDevice *device = self->device;

  if (device->grabber->has_timings || device->model->family->has_sync_processor)
    return nothing_if (afe_fail (error, AFE_ERROR_IO,
                                 "%s has sync but delivers no good frame. Check the pixel clock "
                                 "with 'afe-ctl check'.",
                                 device->board->device));
  afe_reporter_no_picture (
      self->reporter, AFE_STATE_NO_SIGNAL, &(AfeSync){ 0 },
      "No signal: no frames arrive. Check the cable, and that the source is on.");
  return stop (self, error);
}

/* Some drivers fail their queue whenever the source changes, which is no fault to speak of. */
static gboolean
is_part_of_change (AfeCapture *self)
{
  if ((self->previous & IDLE) || !self->device->grabber->has_timings)
    return FALSE;
  return self->previous == RECHECKING ||
         afe_detection_is_recent (self->detection, afe_capture_now (self)) ||
         afe_detection_check (self->detection, &self->source, FALSE, NULL) == AFE_FOUND_UNSTABLE;
}

static Event
recover (AfeCapture *self, GError **error)
{
  g_autoptr (GError) fault = g_steal_pointer (error);

  if (fault->code == AFE_ERROR_UNSUPPORTED) {
    afe_detection_refuse (self->detection, &self->source.signal, fault->message);
    return SIGNAL_UNSUPPORTED;
  }
  if (fault->code != AFE_ERROR_IO || ++self->failures > MAX_FAILURES) {
    afe_reporter_post (self->reporter, AFE_EVENT_ERROR, fault);
    return stop (self, error);
  }
  if (self->failures == 1 && !is_part_of_change (self)) {
    g_prefix_error (&fault, "Starting over after a fault: ");
    afe_reporter_post (self->reporter, AFE_EVENT_WARNING, fault);
  }
  stop (self, error);
  self->next_look_ns = self->entered_ns + (RETRY_NS << self->failures);
  return NOTHING;
}

/* ---- Where events come from ---- */

/* Whether to go on waiting for sync. A grabber that counts the chip's clock loses its measurement
 * at each new divider. To give up then would park the chip, which changes the divider yet again. */
static gboolean
may_be_passing (const AfeCapture *self, gboolean unstable)
{
  if (self->stage != RECHECKING || afe_detection_is_parked (self->detection))
    return FALSE;
  return (unstable && afe_port_now (self->device->port) - self->entered_ns <
                          RECHECK_FRAMES * stream_of (self)->timestamps.period_ns) ||
         (self->previous != STREAMING && afe_digitizer_is_recounting (self->digitizer));
}

static Event
look (AfeCapture *self, GError **error)
{
  AfeDetection *detection = self->detection;
  const AfeFinding *finding = afe_detection_get_finding (detection);
  const AfeFinding *refusal = afe_detection_get_refusal (detection);
  AfeFound found = afe_detection_look (detection, error);
  gboolean unstable = found == AFE_FOUND_UNSTABLE;

  self->next_look_ns =
      afe_capture_now (self) + (self->stage == REFUSING ? REFUSED_LOOK_NS : LOOK_NS);
  if (found == AFE_FOUND_FAULT)
    return FAULT;
  if (found == AFE_FOUND_NOTHING || unstable) {
    afe_reporter_no_picture_yet (self->reporter,
                                 unstable ? AFE_STATE_UNSTABLE : AFE_STATE_NO_SIGNAL,
                                 &(AfeSync){ 0 }, finding->reason);
    return may_be_passing (self, unstable) ? NOTHING : unstable ? SIGNAL_UNSTABLE : SIGNAL_LOST;
  }
  if (self->stage == REFUSING && afe_detection_found_refused (detection)) {
    afe_reporter_no_picture_yet (self->reporter, AFE_STATE_UNSUPPORTED, &refusal->signal.sync,
                                 refusal->reason);
    return SIGNAL_SAME;
  }
  if (found == AFE_FOUND_UNSUPPORTED) {
    afe_detection_refuse (detection, &finding->signal, finding->reason);
    return SIGNAL_UNSUPPORTED;
  }
  if (self->stage == RECHECKING && !afe_detection_is_parked (detection) &&
      afe_detection_found_same (detection, &self->source, self->previous == STREAMING))
    return SIGNAL_SAME;
  return SIGNAL_NEW;
}

static Event
wait_for_sync (AfeCapture *self, gint64 now_ns, gint64 deadline_ns, GError **error)
{
  AfeReady ready;

  if (now_ns >= self->next_look_ns)
    return look (self, error);
  if (!afe_grabber_wait (self->device->grabber, FALSE, MIN (deadline_ns, self->next_look_ns),
                         &ready, error))
    return FAULT;
  if (ready)
    self->next_look_ns = 0;
  return NOTHING;
}

static Event
check_signal (AfeCapture *self, GError **error)
{
  AfeFound found =
      afe_detection_check (self->detection, &self->source, self->stage != STREAMING, error);

  return found == AFE_FOUND_FAULT ? FAULT : found == AFE_FOUND_SIGNAL ? NOTHING : DISTURBED;
}

static Event
check_reset (AfeCapture *self, GError **error)
{
  gboolean was_reset;

  if (!afe_frontend_check_reset (self->device->frontend, &was_reset, error))
    return FAULT;
  return was_reset ? CHIP_RESET : NOTHING;
}

static Event
check_progress (AfeCapture *self)
{
  if (afe_digitizer_gives_up_window (self->digitizer))
    return WINDOW_REFUSED;
  return afe_digitizer_is_stalled (self->digitizer) ? STALLED : NOTHING;
}

static Event
await_pll (AfeCapture *self, GError **error)
{
  g_autofree char *reason = NULL;
  gboolean locked;

  if (!afe_digitizer_await_pll (self->digitizer, &locked, error))
    return FAULT;
  if (locked)
    return NOTHING;
  reason =
      g_strdup_printf ("The %s's PLL does not lock to input %u. Check the cable and the source.",
                       self->device->model->name, self->source.signal.input);
  afe_reporter_no_picture_yet (self->reporter, AFE_STATE_UNSTABLE, &self->source.signal.sync,
                               reason);
  return NOTHING;
}

static Event
take_frame (AfeCapture *self, GError **error)
{
  const AfeGrabber *grabber = self->device->grabber;
  Event event = NOTHING;
  AfeTaken taken;

  if (!afe_digitizer_take (self->digitizer, &taken, &self->picture, error))
    return FAULT;
  if (taken == AFE_TAKEN_NOTHING)
    return NOTHING;
  if (grabber->has_timings &&
      (self->stage != STREAMING || !grabber->has_events ||
       afe_detection_is_recent (self->detection, stream_of (self)->taken_ns)))
    event = check_signal (self, error);
  event = event ?: nothing_if (afe_digitizer_switch_lane (self->digitizer, error));
  if (taken != AFE_TAKEN_PICTURE)
    return event ?: await_pll (self, error) ?: check_progress (self);

  /* What was found on a chip that has been reset must be neither shown nor remembered. */
  if (self->stage & (VERIFYING | CONFIRMING))
    event = event ?: check_reset (self, error);
  if (event)
    return event;
  afe_reporter_picture_arrived (self->reporter);
  if (self->stage != PROBING)
    self->failures = 0;
  return PICTURE;
}

static Event
wait_for_frame (AfeCapture *self, gint64 now_ns, gint64 deadline_ns, GError **error)
{
  switch (afe_digitizer_wait (self->digitizer, now_ns, deadline_ns, error)) {
    case AFE_WOKEN_FAULT:
      return FAULT;
    case AFE_WOKEN_SOURCE_CHANGE:
      return DISTURBED;
    case AFE_WOKEN_FRAME:
      return take_frame (self, error);
    case AFE_WOKEN_PLL_DUE:
      return await_pll (self, error);
    case AFE_WOKEN_OVERDUE:
      return (self->device->grabber->has_timings ? check_signal (self, error) : NOTHING)
                 ?: check_progress (self);
    default:
      return NOTHING;
  }
}

static Event
make_round (AfeCapture *self, GError **error)
{
  gboolean locked;
  Event event;

  save_calibration (self);
  event = check_reset (self, error);
  if (event || !(self->stage & RUNNING))
    return event;
  if (self->stage == STREAMING && afe_digitizer_is_wasteful (self->digitizer))
    return WINDOW_LEFT;
  if (!afe_digitizer_check_pll (self->digitizer, &locked, error))
    return FAULT;
  return locked ? check_signal (self, error) : DISTURBED;
}

static void
attach_calibration (AfeCapture *self)
{
  g_autoptr (GError) warning = NULL;

  if (!afe_probing_attach_file (self->probing, self->device->settings.calibration_file, &warning))
    afe_reporter_post (self->reporter, AFE_EVENT_WARNING, warning);
}

static void
take_settings (AfeCapture *self, GError **error)
{
  AfeEffect effects = self->effects;

  self->effects = 0;
  attach_calibration (self);
  if (effects & AFE_EFFECT_MODE)
    dispatch (self, MODE_SET, error);
  if (effects & AFE_EFFECT_SAMPLING)
    dispatch (self, SAMPLING_SET, error);
  if (effects & AFE_EFFECT_ROUTE) {
    self->next_look_ns = 0;
    dispatch (self, DISTURBED, error);
  }
}

static void
step (AfeCapture *self, gint64 deadline_ns)
{
  gint64 now_ns = afe_capture_now (self);
  GError *error = NULL; /* It goes with the event FAULT, whose action takes it. */

  if (self->stage == STREAMING)
    dispatch (self, heed (self, afe_monitoring_judge (self->monitoring)), &error);
  if (self->stage != RECHECKING && self->effects)
    take_settings (self, &error);
  if ((self->stage & RUNNING) && afe_requests_take (&self->requests, AFE_REQUEST_ADJUST))
    dispatch (self, ADJUST_REQUESTED, &error);
  if (now_ns >= self->next_round_ns) {
    self->next_round_ns = now_ns + ROUND_NS;
    dispatch (self, make_round (self, &error), &error);
  }
  if (afe_reporter_has_news (self->reporter))
    return;
  dispatch (self,
            self->stage & RUNNING ? wait_for_frame (self, now_ns, deadline_ns, &error)
                                  : wait_for_sync (self, now_ns, deadline_ns, &error),
            &error);
}

/* ---- The interface ---- */

AfeEventType
afe_capture_next (AfeCapture *self, gint64 deadline_ns, AfeEvent *event)
{
  for (gboolean stepped = FALSE;; stepped = TRUE) {
    if (afe_reporter_pop (self->reporter, event))
      return event->type;
    if (afe_delivery_fetch (self->delivery, &event->frame))
      return event->type = AFE_EVENT_FRAME;
    if (stepped && deadline_ns != AFE_NEVER && afe_capture_now (self) >= deadline_ns)
      return event->type = AFE_EVENT_TIMEOUT;
    if (afe_requests_take (&self->requests, AFE_REQUEST_INTERRUPT))
      return event->type = AFE_EVENT_INTERRUPTED;
    step (self, deadline_ns);
  }
}

AfeCapture *
afe_capture_open (const AfeSettings *settings, const AfeCaptureHooks *hooks, AfePort *port,
                  GError **error)
{
  g_autoptr (AfeDevice) device = afe_device_new (settings, port, error);
  AfeDetection *detection;
  AfeCapture *self;

  if (!device || !afe_device_open (device, error) ||
      !afe_frontend_start (device->frontend, error) ||
      !(detection = afe_detection_new (device, error)))
    return NULL;

  self = g_new0 (AfeCapture, 1);
  self->stage = self->previous = SEARCHING;
  self->device = g_steal_pointer (&device);
  self->hooks = hooks ? *hooks : self->hooks;
  self->detection = detection;
  self->probing = afe_probing_new (&self->source);
  self->digitizer = afe_digitizer_new (self->device, &self->source, self->hooks.retire_slots,
                                       self->hooks.user_data);
  self->monitoring = afe_monitoring_new (&self->source, self->digitizer);
  self->delivery = afe_delivery_new (self->device, &self->hooks);
  self->reporter = afe_reporter_new (self->device);
  self->next_round_ns = afe_capture_now (self) + ROUND_NS;
  attach_calibration (self);
  return self;
}

void
afe_capture_free (AfeCapture *self)
{
  afe_reporter_free (self->reporter);
  afe_delivery_free (self->delivery);
  afe_monitoring_free (self->monitoring);
  afe_digitizer_free (self->digitizer);
  afe_probing_free (self->probing);
  afe_detection_free (self->detection);
  afe_source_clear (&self->source);
  afe_device_free (self->device);
  g_free (self);
}

void
afe_capture_request_adjust (AfeCapture *self)
{
  afe_requests_post (&self->requests, self->device->port, AFE_REQUEST_ADJUST);
}

void
afe_capture_interrupt (AfeCapture *self)
{
  afe_requests_post (&self->requests, self->device->port, AFE_REQUEST_INTERRUPT);
}

AfeStatus
afe_capture_get_status (AfeCapture *self)
{
  return afe_reporter_get_status (self->reporter);
}

gint64
afe_capture_now (AfeCapture *self)
{
  return afe_port_now (self->device->port);
}

gboolean
afe_capture_change (AfeCapture *self, const AfeSetting *setting, const AfeSettings *settings,
                    GError **error)
{
  if (!afe_device_change (self->device, setting, settings, error))
    return FALSE;
  self->effects |= setting->effect;
  return TRUE;
}

void
afe_capture_look (AfeCapture *self)
{
  gint64 end_ns = afe_capture_now (self) + BRIEF_LOOK_NS;
  AfeStatus *status = afe_reporter_edit (self->reporter);
  AfeReady ready;

  if (self->stage != SEARCHING)
    return;
  while (!afe_detection_preview (self->detection, status) && afe_capture_now (self) < end_ns &&
         afe_grabber_wait (self->device->grabber, FALSE, afe_capture_now (self) + LOOK_NS, &ready,
                           NULL))
    continue;
  afe_reporter_publish (self->reporter);
}

GPtrArray *
afe_capture_list_formats (AfeCapture *self)
{
  return afe_delivery_list_formats (self->delivery);
}

void
afe_capture_reserve (AfeCapture *self, gint64 wait_ns)
{
  afe_digitizer_reserve (self->digitizer, wait_ns);
}

gint64
afe_capture_get_max_wait_ns (const AfeCapture *self)
{
  return afe_digitizer_get_max_wait_ns (self->digitizer);
}

gboolean
afe_capture_is_flowing (const AfeCapture *self)
{
  return self->stage == STREAMING;
}

void
afe_capture_flush (AfeCapture *self)
{
  suspend (self, NULL);
  afe_digitizer_flush (self->digitizer);
  self->next_round_ns = 0;
}

void
afe_capture_reformat (AfeCapture *self)
{
  dispatch (self, MODE_SET, NULL);
}

gboolean
afe_capture_get_blank_video (AfeCapture *self, AfeVideo *video, GError **error)
{
  return afe_delivery_get_blank_video (self->delivery, video, error);
}

void
afe_capture_copy (AfeCapture *self, AfeFrame *frame)
{
  afe_digitizer_copy (self->digitizer, &frame->slot, &frame->layout);
  frame->can_keep = TRUE;
  frame->read_only = FALSE;
}

gboolean
afe_capture_export (AfeCapture *self, const AfeFrame *frame, GError **error)
{
  return afe_queue_export (stream_of (self)->queue, frame->slot, error);
}

gboolean
afe_capture_import (AfeCapture *self, const AfeImport *imports, guint n_imports, gsize stride,
                    GError **error)
{
  afe_monitoring_interrupt (self->monitoring);
  if (afe_digitizer_import (self->digitizer, imports, n_imports, stride, error))
    return TRUE;
  afe_capture_reformat (self);
  return FALSE;
}

const AfeAdjustReport *
afe_capture_get_report (const AfeCapture *self)
{
  return afe_probing_get_result (self->probing)->report;
}

AfeCaptureView
afe_capture_get_view (const AfeCapture *self)
{
  return (AfeCaptureView){ self->device, afe_detection_get_detector (self->detection),
                           &self->source, &stream_of (self)->window };
}
