/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Who cuts the picture out of the raster, and whether the board file says so. */

#include "check/steps.h"
#include "common/error.h"

#define TRIAL_NS (1500 * AFE_MILLISECOND)

/* A window that starts this much earlier is no standard's, and fits every porch. A picture may lie
 * as far from its nominal place. */
#define EXTRA_SAMPLES 4
#define EXTRA_ROWS 2

/* Above black that has not been trimmed, on any chip. */
#define LIT_CODE 80

/* Columns and rows of a buffer. */
typedef struct {
  int left, right, top, bottom;
} Box;

typedef enum {
  ORIGIN_UNKNOWN,
  ORIGIN_PICTURE, /* The buffer begins with the picture. */
  ORIGIN_SYNC,
} Origin;

static gboolean
is_lit (const AfeRawFrame *frame, Box box)
{
  const AfeLayout *layout = &frame->layout;
  const AfeFormat *format = layout->format;

  for (int y = box.top; y < MIN (box.bottom, (int) layout->height); y++) {
    for (int x = box.left; x < MIN (box.right, (int) layout->width); x++) {
      const guint8 *pixel = frame->slot->data + afe_layout_crop (layout, x, y, 1, 1).offset[0];

      for (guint c = 0; c < AFE_N_CHANNELS; c++) {
        if ((c == 1 || !format->ypbpr) && pixel[format->bytes[c]] > LIT_CODE)
          return TRUE;
      }
    }
  }
  return FALSE;
}

/* A buffer that begins at the sync edges is blank in its first columns, and one that begins with
 * the picture is blank beyond the picture's size. Tri-level sync is lit in every line, and so is
 * copy protection in the rows between pictures. */
static Origin
find_origin (const AfeRawFrame *frame, const AfeWindow *window, const AfeMode *mode,
             const AfeChipConfig *config)
{
  double scale =
      config->divider * (window->sampling.lanes == AFE_LANES_TWO_CHIPS ? 2 : 1) / mode->h_total;
  int fields = mode->interlaced && window->buffers.fields != AFE_FIELDS_ALTERNATE ? 2 : 1;
  int sync = (int) (scale * mode->h_sync), width = (int) (scale * mode->width);
  int left = sync + (int) (scale * mode->h_back), next_line = (int) (scale * mode->h_total) - left;
  int top = (int) (mode->v_sync + mode->v_back) * fields;
  int height = (int) mode->height * fields / (mode->interlaced ? 2 : 1);
  int lobe = config->tri_level ? sync + EXTRA_SAMPLES : 0;

  if (is_lit (frame, (Box){ lobe + EXTRA_SAMPLES, (lobe + left) / 2, top, height }))
    return ORIGIN_PICTURE;
  if (is_lit (frame, (Box){ lobe ? next_line + lobe : width + EXTRA_SAMPLES, left + width, top,
                            height }) ||
      (config->sync_source == AFE_SYNC_SEPARATE &&
       is_lit (frame, (Box){ left, width, height + EXTRA_ROWS, top + height })))
    return ORIGIN_SYNC;
  return ORIGIN_UNKNOWN;
}

/* Takes a frame that reaches beyond the picture, if the grabber gives one. */
static Origin
look_beyond_picture (AfeCheck *check, AfeWindow window)
{
  AfeDevice *device = afe_inspect_device (check->capture);
  gint64 deadline_ns = afe_port_now (device->port) + TRIAL_NS;
  const AfeStatus status = afe_capture_get_status (check->capture);
  const AfeMode *mode = &status.mode;
  int x = (int) (window.sampling.samples * (mode->h_sync + mode->h_back) / mode->h_total);
  int row = (int) (mode->v_sync + mode->v_back) * (mode->interlaced ? 2 : 1);
  AfeRegion rest = { x, window.sampling.samples - x - MAX (device->board->h_delay, 0) - 1, row,
                     window.sync.lines - row - 1 };
  g_autoptr (AfeQueue) queue = NULL;
  Origin origin = ORIGIN_UNKNOWN;
  AfeRawFrame frame;

  if (device->grabber->has_timings ? afe_window_try (&window, device, &rest, NULL)
                                   : afe_window_store_raster (&window, device, &rest, NULL))
    queue = afe_queue_start (device->grabber, &window.buffers, NULL, 0, NULL);

  /* The first frame may have begun before the stream did. */
  for (guint i = 0; queue && i < 2; i++) {
    if (!afe_check_take_frame (device->grabber, queue, deadline_ns, &frame, NULL) || !frame.slot)
      break;
    afe_slot_begin_read (frame.slot);
    if (i > 0 && !frame.damaged)
      origin = find_origin (&frame, &window, mode, &device->frontend->config);
    afe_slot_end_read (frame.slot);
    afe_slot_give_back (frame.slot);
  }
  return origin;
}

static gboolean
judge_receiver (AfeCheck *check, const AfeWindow *window, Origin origin)
{
  if (origin == ORIGIN_PICTURE)
    return afe_check_fail (check, AFE_STEP_WINDOW, "not-raster",
                           "The grabber cuts out the picture itself: take window=raster out of the "
                           "board file. Or the mode is not the source's.",
                           "There is picture where the raster should begin with sync.");
  afe_check_note (check, AFE_STEP_WINDOW, AFE_VERDICT_PASS,
                  "It stores %ux%u of a raster of %ux%u, and software cuts out the picture.",
                  window->held.width, window->held.height, window->sampling.samples,
                  window->sync.lines);
  return TRUE;
}

static gboolean
judge_grabber (AfeCheck *check, AfeWindow window, Origin origin)
{
  AfeDevice *device = afe_inspect_device (check->capture);
  const AfeRegion nominal = window.held;
  AfeRegion requested = nominal;
  int left = CLAMP (requested.x, 0, EXTRA_SAMPLES), up = CLAMP (requested.row, 0, EXTRA_ROWS);
  gboolean may_be_receiver = origin == ORIGIN_UNKNOWN && !device->grabber->has_timings;
  g_autoptr (GError) error = NULL;

  if (origin == ORIGIN_SYNC)
    return afe_check_fail (check, AFE_STEP_WINDOW, "needs-raster",
                           "This is a receiver that has no window. Set window=raster in the "
                           "[board] group of the board file.",
                           "It stores from the sync edges, so the picture is shifted and cut.");
  requested.x -= left;
  requested.row -= up;
  requested.height += up;
  if (!afe_window_try (&window, device, &requested, &error) && error->code != AFE_ERROR_UNSUPPORTED)
    return afe_check_fail_with (check, AFE_STEP_WINDOW, "io", error);
  if (!error && !(window.held.x == nominal.x && window.held.row == nominal.row && (left || up)))
    afe_check_note (check, AFE_STEP_WINDOW, AFE_VERDICT_PASS, "It takes a window of no standard.");
  else
    afe_check_note (check, AFE_STEP_WINDOW, AFE_VERDICT_LIMITED,
                    "It takes only the nominal window, so the picture's place is not adjusted, and "
                    "only standard modes work.%s",
                    may_be_receiver ? " The picture is too dark at its edges to tell whether this "
                                      "is a receiver, which needs window=raster in the board file."
                                    : "");
  return TRUE;
}

gboolean
afe_check_window (AfeCheck *check, const AfeWindow *window)
{
  Origin origin = look_beyond_picture (check, *window);

  if (afe_inspect_device (check->capture)->board->window == AFE_BOARD_WINDOW_RASTER)
    return judge_receiver (check, window, origin);
  return judge_grabber (check, *window, origin);
}
