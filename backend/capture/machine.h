/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inside of a capture, shared by the files that make up its state machine:
 *
 *   capture.c  the loop, the settings, and recovery from faults
 *   follow.c   whether there is a signal, and whether it is still the same
 *   probe.c    where a source's tuning comes from: memory, or probe frames
 *   lock.c     programming the chip and starting the stream
 *   deliver.c  what becomes of each picture
 *   report.c   status and warnings */

#pragma once

#include "capture/capture.h"
#include "capture/source.h"
#include "frames/stream.h"
#include "tune/calibration.h"
#include "tune/monitor.h"
#include "tune/tracker.h"

typedef enum {
  AFE_STAGE_SEEKING,   /* No stream. */
  AFE_STAGE_PROBING,   /* Frames go to the adjuster. */
  AFE_STAGE_VERIFYING, /* Waiting for the first picture under a tuning. */
  AFE_STAGE_STREAMING,
} AfeStage;

/* Values beyond the chip, each of which earns one warning. */
typedef enum {
  AFE_EXCESS_GAIN = 1 << 0,
  AFE_EXCESS_OFFSET = 1 << 1,
  AFE_EXCESS_POSITION = 1 << 2,
  AFE_EXCESS_CLAMP = 1 << 3,
} AfeExcess;

typedef struct {
  gboolean in_doubt; /* The stream stands, but its signal has to be looked at again. */
  gint64 doubt_ns, next_look_ns, vigilant_until_ns;

  gboolean troubled; /* No frame has borne a measurement out since trouble_began_ns. */
  AfeState trouble;
  gint64 trouble_began_ns, trouble_changed_ns;

  AfeSignal refused;
  char *refusal; /* NULL unless that signal is there, and unsupported. */

  double rate_sum_hz, least_rate_hz, most_rate_hz;
  guint n_rates;
} AfeFollowing;

typedef struct {
  AfeAdjustFlags flags;
  AfeEvidence sought; /* What the picture has been asked. */
  AfeAdjustment adjustment;
  AfeTuning nominal;
  gboolean needs_proof; /* The tuning is older than the signal. */
  gboolean awaiting_pll, pll_is_slow;
  gint64 began_ns, pll_due_ns;
  guint lane;

  AfeAdjuster *adjuster;
  guint n_probes;
  gboolean has_report;
  AfeAdjustReport report;

  AfeTarget target;
  AfeExcess excess;
} AfeLocking;

typedef struct {
  AfeVideo video;
  AfeFrame frame; /* Its slot is NULL unless it waits to be fetched. */
  gboolean continuous;
  guint64 last_index;
  AfeMonitor monitor;
  gint64 next_line_ns;
  guint fruitless; /* Adjustments in a row that found nothing new. */
  gboolean tracking;
  AfeTracker tracker;
} AfeDelivery;

struct AfeCapture {
  AfeDevice *device;
  AfeCaptureHooks hooks;
  AfeCalibration *calibration;
  AfeSyncDetector detector;
  AfeSource source;
  AfeStream stream;

  AfeStage stage;
  AfeFollowing following;
  AfeLocking locking;
  AfeDelivery delivery;

  AfeSettings seen; /* The wishes as last looked at, whether granted or not. */
  gint64 next_round_ns, progress_ns;
  guint failures;
  gboolean unsaved;

  AfeStatus status;
  gboolean announced;
  GQueue notices;
  gpointer notice; /* The one that the caller is looking at. */

  GMutex lock;
  AfeSettings wishes;  /* Under the lock. */
  AfeStatus published; /* Under the lock. */
  gint requests;       /* Atomic. */
};

static inline gint64
afe_machine_now (const AfeCapture *self)
{
  return afe_port_now (self->device->port);
}

/* Looks for sync from the start, and acts on what it finds. */
gboolean afe_follow_look (AfeCapture *self, GError **error);
/* Measures once, and raises doubt unless the signal is the same. */
gboolean afe_follow_check (AfeCapture *self, GError **error);
void afe_follow_doubt (AfeCapture *self);
/* Ends the stream, and looks for sync at once. */
void afe_follow_let_go (AfeCapture *self);
/* Takes note of a lack of picture, and announces it once it has lasted. */
void afe_follow_trouble (AfeCapture *self, AfeState state, const AfeSync *sync, const char *reason);
/* Records the present signal as one that cannot be captured. */
void afe_follow_refuse (AfeCapture *self, const char *why);
/* The mean of the measurements, or the mode's own rate if that is as likely. */
double afe_follow_line_rate_hz (const AfeCapture *self);

/* For a new signal, and for the same one after a disturbance. */
gboolean afe_probe_begin (AfeCapture *self, const AfeSignal *signal, GError **error);
gboolean afe_probe_resume (AfeCapture *self, GError **error);
/* Starts an adjustment. What the picture does not show stays as in @start. */
gboolean afe_probe_run (AfeCapture *self, const AfeTuning *start, GError **error);
gboolean afe_probe_feed (AfeCapture *self, const AfePicture *picture, GError **error);
void afe_probe_remember (AfeCapture *self);

gboolean afe_lock_choose_format (AfeCapture *self, GError **error);
/* Writes the probe's settings, or else the tuning's. */
gboolean afe_lock_program (AfeCapture *self, gboolean discard_earlier, GError **error);
/* Programs the chip and starts the stream, whose window has been placed. */
gboolean afe_lock_start (AfeCapture *self, GError **error);
/* Starts the stream anew, on the picture of the source's tuning. */
gboolean afe_lock_show (AfeCapture *self, GError **error);
/* Brings the chip, and if need be the window, in line with the settings and the tuning. */
gboolean afe_lock_refresh (AfeCapture *self, GError **error);
/* When the PLL should have locked, or G_MAXINT64 if that has been seen to. */
gint64 afe_lock_pll_due_ns (const AfeCapture *self);
/* For that moment, and for each frame that is not a picture. */
gboolean afe_lock_pass (AfeCapture *self, GError **error);
void afe_lock_stop (AfeCapture *self);

gboolean afe_deliver (AfeCapture *self, const AfePicture *picture, GError **error);
const AfeFormat *afe_deliver_choose_format (AfeCapture *self, const AfeMode *mode, gboolean ypbpr,
                                            AfeLanes lanes, GError **error);
/* The work on a picture that can wait until the picture has gone out. */
gboolean afe_deliver_reflect (AfeCapture *self, GError **error);
void afe_deliver_cancel (AfeCapture *self);

/* Publishes the figures of the source as it is tuned now. */
void afe_report_update (AfeCapture *self);
void afe_report_signal (AfeCapture *self, AfeState state);
void afe_report_no_picture (AfeCapture *self, AfeState state, const AfeSync *sync,
                            const char *reason);
void afe_report_progress (AfeCapture *self);
void afe_report_failure (AfeCapture *self, AfeEventType type, const GError *error);
void afe_report_warning (AfeCapture *self, const char *format, ...) G_GNUC_PRINTF (2, 3);
gboolean afe_report_pop (AfeCapture *self, AfeEvent *event);
void afe_report_clear (AfeCapture *self);
