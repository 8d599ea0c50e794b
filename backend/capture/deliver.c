/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include <math.h>

#include "capture/machine.h"
#include "common/error.h"
#include "mode/table.h"

/* A glance takes its lines from as many pictures, so that none of them waits long. */
#define GLANCE_NS (500 * AFE_MILLISECOND)
#define LINE_NS (GLANCE_NS / AFE_MONITOR_LINES)
#define MAX_BACKOFF_DOUBLINGS 2
#define MAX_RETRIES 2

/* Shares of a pixel. */
#define MIN_SETTLED 0.2
#define MIN_SETTLED_ASIDE 0.25

/* A frame rate is kept while the measurement stays this close to it. */
#define STEADY_RATE 0.001

#define BLANK_MODE "640x480p60"

/* The chip has 4:2:2 only on the 24-bit bus, and its U and V would each fall to one lane. */
static gboolean
suits (const AfeCapture *self, const AfeFormat *format, gboolean ypbpr, AfeLanes lanes)
{
  return !format->ypbpr == !ypbpr &&
         (!format->chroma_422 ||
          (self->device->board->wiring.bus_width == 24 && lanes == AFE_LANES_ONE));
}

const AfeFormat *
afe_deliver_choose_format (AfeCapture *self, const AfeMode *mode, gboolean ypbpr, AfeLanes lanes,
                           GError **error)
{
  const AfeGrabber *grabber = self->device->grabber;
  g_autoptr (GPtrArray) offered = g_ptr_array_new ();
  g_autoptr (GString) names = g_string_new (NULL);
  const AfeFormat *format;

  for (guint i = 0; i < grabber->formats->len; i++) {
    gboolean repeated = FALSE;

    format = grabber->formats->pdata[i];
    for (guint j = 0; j < offered->len; j++)
      repeated |= g_str_equal (((const AfeFormat *) offered->pdata[j])->name, format->name);
    if (repeated || !suits (self, format, ypbpr, lanes))
      continue;
    g_ptr_array_add (offered, grabber->formats->pdata[i]);
    g_string_append_printf (names, "%s%s", names->len ? ", " : "", format->name);
  }
  if (offered->len == 0) {
    afe_fail (error, AFE_ERROR_UNSUPPORTED,
              "%s has no %s format that this board can fill. Check color-space, or use %s source.",
              grabber->device, ypbpr ? "YUV" : "RGB", ypbpr ? "an RGB" : "a YPbPr");
    return NULL;
  }
  format = self->hooks.choose_format ? self->hooks.choose_format (offered, self->hooks.user_data)
                                     : offered->pdata[0];
  if (!format)
    afe_fail (error, AFE_ERROR_FORMAT,
              "The source is %s in %s, and downstream takes none of its formats (%s). Add "
              "videoconvert.",
              mode->name, ypbpr ? "YPbPr" : "RGB", names->str);
  return format;
}

gboolean
afe_video_equal (const AfeVideo *a, const AfeVideo *b)
{
  return a->format == b->format && a->width == b->width && a->height == b->height &&
         a->frame_rate.numerator == b->frame_rate.numerator &&
         a->frame_rate.denominator == b->frame_rate.denominator &&
         a->pixel_aspect.numerator == b->pixel_aspect.numerator &&
         a->pixel_aspect.denominator == b->pixel_aspect.denominator && a->fields == b->fields &&
         a->hdtv == b->hdtv;
}

static AfeVideo
video_of (const AfeMode *mode, const AfeFormat *format, double line_rate_hz, AfeLanes lanes)
{
  AfeVideo video = {
    .format = format,
    .width = mode->width,
    .height = mode->height,
    .frame_rate = afe_mode_frame_rate (mode, line_rate_hz),
    .pixel_aspect = afe_mode_pixel_aspect (mode),
    .fields = mode->interlaced ? AFE_FIELDS_TOP_FIRST : AFE_FIELDS_NONE,
    .hdtv = format->ypbpr && (mode->television ? afe_mode_is_hdtv (mode) : mode->height >= 720),
  };

  for (guint frames = afe_lanes_frames (lanes); frames > 1; frames /= 2) {
    if (video.frame_rate.numerator % 2)
      video.frame_rate.denominator *= 2;
    else
      video.frame_rate.numerator /= 2;
  }
  return video;
}

gboolean
afe_capture_get_blank_video (AfeCapture *self, AfeVideo *video, GError **error)
{
  const AfeDevice *device = self->device;
  AfeMode mode = device->forced_mode;
  AfeSampling sampling = { AFE_LANES_ONE };
  const AfeFormat *format;

  if (!device->mode_is_forced && !afe_mode_lookup (BLANK_MODE, NULL, &mode, error))
    return FALSE;
  afe_sampling_choose (device->model, device->board, device->settings.alternate_sampling, &mode,
                       afe_mode_line_rate_hz (&mode), &sampling, NULL);
  format = device->settings.color_space == AFE_COLOR_AUTO
               ? afe_deliver_choose_format (self, &mode, FALSE, sampling.lanes, NULL)
               : NULL;
  if (!format)
    format = afe_deliver_choose_format (self, &mode, device->settings.color_space != AFE_COLOR_RGB,
                                        sampling.lanes, error);
  if (format)
    *video = video_of (&mode, format, afe_mode_line_rate_hz (&mode), sampling.lanes);
  return format != NULL;
}

static double
rate_of (const AfeVideo *video)
{
  return (double) video->frame_rate.numerator / video->frame_rate.denominator;
}

static void
describe_video (AfeCapture *self, const AfePicture *picture)
{
  const AfeSource *source = &self->source;
  AfeVideo *video = &self->delivery.video;
  const AfeVideo before = *video;
  AfeMode mode = source->tuning.mode;

  mode.v_total = source->signal.sync.lines;
  *video = video_of (&mode, picture->layout.format, afe_follow_line_rate_hz (self),
                     source->sampling.lanes);
  video->width = picture->layout.width;
  video->height = picture->layout.height;
  if (mode.interlaced && picture->bottom_first)
    video->fields = AFE_FIELDS_BOTTOM_FIRST;
  if (!mode.television && before.width == video->width && before.height == video->height &&
      fabs (rate_of (video) / rate_of (&before) - 1) < STEADY_RATE)
    video->frame_rate = before.frame_rate;
}

void
afe_deliver_cancel (AfeCapture *self)
{
  AfeDelivery *delivery = &self->delivery;

  if (delivery->frame.slot)
    afe_slot_give_back (delivery->frame.slot);
  delivery->frame.slot = NULL;
  delivery->continuous = FALSE;
  afe_tracker_clear (&delivery->tracker);
  afe_tracker_init (&delivery->tracker, 1.0 / self->device->model->family->phase_steps,
                    MAX (self->locking.report.settled, MIN_SETTLED));
}

/* Video has no pixels to find, and a pause in it would be seen. */
static void
aim_watch (AfeCapture *self)
{
  const AfeLocking *locking = &self->locking;
  const AfeSource *source = &self->source;
  AfeEvidence wanted =
      afe_source_wanted (source, self->device, self->device->settings.auto_adjust) &
      ~AFE_EVIDENCE_BLACK;

  if (self->stream.window.fixed)
    wanted &= AFE_EVIDENCE_PHASE;
  if (source->ypbpr || (locking->has_report && locking->report.unresponsive))
    wanted = 0;
  afe_monitor_aim (&self->delivery.monitor, &source->tuning, wanted, &source->candidates);
}

/* Returns FALSE if the picture belies a tuning from before. */
static gboolean
accept_first (AfeCapture *self, const AfePicture *picture, const AfeImage *image)
{
  AfeLocking *locking = &self->locking;
  AfeDelivery *delivery = &self->delivery;
  AfeSource *source = &self->source;

  aim_watch (self);
  if (locking->needs_proof && !afe_monitor_confirms (&delivery->monitor, image, &source->tuning))
    return FALSE;
  if (!locking->needs_proof && locking->sought) {
    source->tuning.softness =
        afe_monitor_begin (&delivery->monitor, image, delivery->fruitless > 0);
    if (locking->has_report && delivery->fruitless <= MAX_RETRIES)
      afe_monitor_reconsider (&delivery->monitor, &locking->report);
    afe_probe_remember (self);
  }
  locking->needs_proof = FALSE;
  delivery->next_line_ns =
      picture->time_ns + LINE_NS - GLANCE_NS +
      (GLANCE_NS << MIN (MAX (delivery->fruitless, 1) - 1, MAX_BACKOFF_DOUBLINGS));

  self->stage = AFE_STAGE_STREAMING;
  describe_video (self, picture);
  afe_report_signal (self, AFE_STATE_LOCKED);
  if (source->caveat)
    afe_report_warning (self, "%s", source->caveat);
  afe_source_clear (source);
  return TRUE;
}

static gboolean
is_line_due (const AfeCapture *self, const AfePicture *picture)
{
  const AfeDelivery *delivery = &self->delivery;

  return picture->time_ns >= delivery->next_line_ns && picture->current &&
         delivery->tracker.offset == 0 &&
         afe_monitor_is_needed (&delivery->monitor, &self->source.tuning);
}

static void
read_line (AfeCapture *self, const AfePicture *picture, const AfeImage *image)
{
  AfeDelivery *delivery = &self->delivery;

  afe_monitor_read (&delivery->monitor, image, &self->source.tuning);
  delivery->next_line_ns = MAX (delivery->next_line_ns + LINE_NS, picture->time_ns);
}

/* Every other glance is taken from the side, if that leaves the picture as it is. */
static gboolean
look_aside (AfeCapture *self, GError **error)
{
  const AfeLocking *locking = &self->locking;
  AfeSource *source = &self->source;
  double before = source->aside_pixels;

  source->aside_pixels = 0;
  if (self->delivery.monitor.turn % 2 &&
      (!locking->has_report || locking->report.settled >= MIN_SETTLED_ASIDE))
    source->aside_pixels = afe_source_blind_spot (source, self->device, locking->flags);
  return source->aside_pixels == before || afe_lock_refresh (self, error);
}

gboolean
afe_deliver_reflect (AfeCapture *self, GError **error)
{
  AfeTuning *tuning = &self->source.tuning;
  AfeEvidence before = tuning->evidence;

  if (self->stage != AFE_STAGE_STREAMING)
    return TRUE;
  if (afe_monitor_doubts (&self->delivery.monitor, tuning))
    return afe_probe_run (self, tuning, error);
  if (tuning->evidence != before)
    afe_report_update (self);
  return !self->delivery.monitor.n_beats ||
         afe_sampled_lines_is_under_way (&self->delivery.monitor.lines) || look_aside (self, error);
}

static gboolean
track (AfeCapture *self, const AfeImage *image, GError **error)
{
  AfeTracker *tracker = &self->delivery.tracker;
  AfeTuning *tuning = &self->source.tuning;
  double offset = tracker->offset, move;

  if (self->device->settings.phase_degrees >= 0 || !(tuning->evidence & AFE_EVIDENCE_PHASE))
    return TRUE;
  move = afe_tracker_feed (tracker, image, self->locking.target.phase_turns);
  tuning->edge_delay += move;
  if (fabs (tuning->edge_delay) > 1) {
    int whole = (int) tuning->edge_delay;

    if ((int) tuning->mode.h_back + whole >= 0) {
      tuning->mode.h_back += whole;
      tuning->edge_delay -= whole;
    }
  }
  self->source.carry = (int) floor (tuning->edge_delay + 0.5);
  return (move == 0 && tracker->offset == offset) || afe_lock_refresh (self, error);
}

static void
hand_over (AfeCapture *self, const AfePicture *picture)
{
  AfeDelivery *delivery = &self->delivery;
  const AfeStream *stream = &self->stream;
  guint64 pictures =
      (picture->index - delivery->last_index) / afe_lanes_frames (self->source.sampling.lanes);
  gboolean on_heap = picture->slot->kind == AFE_SLOT_HEAP;

  delivery->frame = (AfeFrame){
    .video = delivery->video,
    .slot = picture->slot,
    .layout = picture->layout,
    .can_keep = on_heap || afe_queue_can_spare (stream->queue),
    .can_import = !on_heap && !delivery->tracking && stream->region.x == stream->window.held.x &&
                  stream->region.row == stream->window.held.row,
    .time_ns = picture->time_ns,
    .lost = delivery->continuous && pictures > 1 ? pictures - 1 : 0,
  };
  delivery->frame.discont = !delivery->continuous || delivery->frame.lost;
  delivery->continuous = TRUE;
  delivery->last_index = picture->index;
  if (delivery->frame.lost) {
    self->status.dropped += delivery->frame.lost;
    afe_report_update (self);
  }
}

gboolean
afe_deliver (AfeCapture *self, const AfePicture *picture, GError **error)
{
  AfeImage image = afe_picture_image (picture);
  gboolean first = self->stage == AFE_STAGE_VERIFYING, belied = FALSE;
  gboolean line_due = !first && is_line_due (self, picture);
  gboolean reads = first || line_due || self->delivery.tracking;

  if (reads)
    afe_slot_begin_read (picture->slot);
  if (first)
    belied = !accept_first (self, picture, &image);
  else if (line_due)
    read_line (self, picture, &image);
  if (reads)
    afe_slot_end_read (picture->slot);

  if (belied) {
    afe_slot_give_back (picture->slot);
    return afe_probe_run (self, &self->locking.nominal, error);
  }
  hand_over (self, picture);
  return !(self->delivery.tracking && picture->current) || track (self, &image, error);
}
