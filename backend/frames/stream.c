/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "frames/stream.h"

#include <math.h>
#include <string.h>

#include "frames/assemble.h"

/* This many fields in a row with numbers of their own show that the driver counts fields. */
#define FIELDS_TO_TELL 2

#define STUDIO_BLACK 16

static void
drop_half (AfeStream *self)
{
  if (self->half.slot)
    afe_slot_give_back (self->half.slot);
  self->half.slot = NULL;
}

gboolean
afe_stream_start (AfeStream *self, const AfeImport *imports, guint n_imports, GError **error)
{
  const AfeSync *sync = &self->window.sync;

  afe_timestamps_restart (&self->timestamps,
                          llround (AFE_SECOND * (sync->lines / sync->line_rate_hz)));
  self->queue =
      afe_queue_start (self->device->grabber, &self->window.buffers, imports, n_imports, error);
  if (!self->queue)
    return FALSE;
  self->heap = g_ptr_array_new_with_free_func ((GDestroyNotify) afe_slot_unref);
  self->unpaired_fields = self->n_passing = 0;
  self->moved_ns = 0;

  /* A grabber may start in mid-frame, so its first one is never used. */
  self->barrier.pending = self->barrier.discards = self->barrier.drained = TRUE;
  self->barrier.skip = 1;
  self->barrier.skip_blind = MAX (self->barrier.skip_blind, 1);
  return TRUE;
}

void
afe_stream_stop (AfeStream *self)
{
  drop_half (self);
  g_clear_pointer (&self->queue, afe_queue_free);
  g_clear_pointer (&self->heap, g_ptr_array_unref);
  self->lane = 0;
  afe_stream_break (self);
}

void
afe_stream_break (AfeStream *self)
{
  self->continuous = FALSE;
}

void
afe_stream_await (AfeStream *self, guint settling_frames, gboolean discards)
{
  const AfeSync *sync = &self->window.sync;
  AfeBarrier *barrier = &self->barrier;
  double settling_s = settling_frames * (sync->lines / sync->line_rate_hz);

  if (!barrier->pending)
    *barrier = (AfeBarrier){ 0 };
  barrier->after_ns = MAX (barrier->after_ns,
                           afe_port_now (self->device->port) + llround (AFE_SECOND * settling_s));
  barrier->skip = 1;
  barrier->skip_blind = MAX (barrier->skip_blind, 1 + settling_frames);
  barrier->pending = TRUE;
  barrier->discards |= discards;
  barrier->drained = FALSE;
  if (settling_frames)
    drop_half (self);
}

void
afe_stream_move (AfeStream *self, const AfeRegion *region)
{
  if (memcmp (region, &self->region, sizeof *region) != 0) {
    self->earlier_region = self->region;
    self->moved_ns = afe_port_now (self->device->port);
  }
  self->region = *region;
}

gboolean
afe_stream_is_draining (const AfeStream *self)
{
  return self->queue && self->barrier.pending && !self->barrier.drained;
}

/* The frame under way at a write is spoilt, and so is any that was waiting in the queue. Stamps
 * can be late, so the frames are counted as well. */
static gboolean
passes_barrier (AfeStream *self, gint64 queued_ns)
{
  AfeBarrier *barrier = &self->barrier;
  gint64 start_ns = self->timestamps.start_ns;
  gboolean passes;

  if (!barrier->pending)
    return TRUE;
  barrier->drained |= queued_ns >= barrier->after_ns;
  if (start_ns >= 0)
    passes = barrier->skip == 0 && start_ns >= barrier->after_ns;
  else
    passes = barrier->skip_blind == 0;
  if (barrier->drained) {
    barrier->skip = 0;
    barrier->skip_blind -= barrier->skip_blind > 0;
  }
  barrier->pending = !passes;
  return passes;
}

static AfeSlot *
lend_heap_slot (AfeStream *self, gsize size)
{
  AfeSlot *found = NULL;
  for (guint i = 0; i < self->heap->len && !found; i++) {
    AfeSlot *slot = self->heap->pdata[i];

    if (!afe_slot_is_lent (slot) && slot->size == size)
      found = slot;
  }
  if (!found) {
    found = afe_slot_new (AFE_SLOT_HEAP, NULL, g_malloc0 (size), size);
    g_ptr_array_add (self->heap, found);
  }
  afe_slot_lend (found);
  return found;
}

/* Gives @sources back; the second may be NULL. */
static AfeSlot *
assemble_on_heap (AfeStream *self, const AfeParts *parts, AfeSlot *sources[2], AfeLayout *layout)
{
  AfeSlot *slot;

  *layout = afe_layout_plain (layout->format, layout->width, layout->height);
  slot = lend_heap_slot (self, layout->stride * layout->height * layout->format->n_planes);
  for (guint i = 0; i < 2 && sources[i]; i++)
    afe_slot_begin_read (sources[i]);
  afe_assemble (parts, slot->data, layout);
  for (guint i = 0; i < 2 && sources[i]; i++) {
    afe_slot_end_read (sources[i]);
    afe_slot_give_back (sources[i]);
  }
  return slot;
}

void
afe_stream_copy (AfeStream *self, AfeSlot **slot, AfeLayout *layout)
{
  AfeSlot *sources[2] = { *slot };
  AfeParts parts = { .data = { (*slot)->data }, .layouts = { *layout }, .factor = 1 };

  *slot = assemble_on_heap (self, &parts, sources, layout);
}

static void
count_lost (AfeStream *self, AfePicture *picture)
{
  guint64 pictures =
      (self->timestamps.index - self->last_index) / afe_lanes_frames (self->window.sampling.lanes);

  picture->lost = self->continuous && pictures > 1 ? pictures - 1 : 0;
  picture->discont = !self->continuous || picture->lost;
  self->continuous = TRUE;
  self->last_index = self->timestamps.index;
}

/* All that is held around @region, in whole pixels of it, or pairs of them. */
static AfeRegion
add_margin (const AfeStream *self, const AfeRegion *region)
{
  const AfeRegion *held = &self->window.held;
  int factor = (int) self->window.sampling.factor, unit = self->window.format->chroma_422 ? 2 : 1;
  int left = (region->x - held->x) / factor / unit * unit, x = region->x - left * factor;
  int row = CLAMP (self->margin_row, held->row, region->row);

  if (self->margin_row == G_MAXINT)
    return *region;
  return (AfeRegion){ x, ((held->x + (int) held->width - x - 1) / factor + 1) / unit * unit, row,
                      held->row + (int) held->height - row };
}

static void
make_picture (AfeStream *self, const AfeRawFrame *last, AfePicture *picture)
{
  const AfeWindow *window = &self->window;
  const AfeRegion *region =
      self->timestamps.time_ns < self->moved_ns ? &self->earlier_region : &self->region;
  const AfeRegion area = add_margin (self, region);
  gboolean fields = window->buffers.fields == AFE_FIELDS_ALTERNATE;
  gboolean last_on_top = !self->half.slot || (fields && self->half.bottom_field);
  gboolean bottom_first = fields ? last_on_top : window->buffers.fields == AFE_FIELDS_BOTTOM_FIRST;
  const AfeRawFrame *frames[] = { last_on_top ? last : &self->half,
                                  last_on_top ? &self->half : last };
  AfeSlot *sources[] = { frames[0]->slot, frames[1]->slot };
  AfeParts parts = {
    .kind = !self->half.slot ? AFE_PARTS_WHOLE
            : fields         ? AFE_PARTS_FIELDS
                             : AFE_PARTS_LANES,
    .data = { sources[0]->data, sources[1] ? sources[1]->data : NULL },
    .layouts = { frames[0]->layout, frames[1]->layout },
    .x = area.x - window->held.x,
    .row = area.row - window->held.row,
    .factor = window->sampling.factor,
    .starts_on_v = window->format->chroma_422 && region->x % 2,
  };

  self->half.slot = NULL;
  picture->slot = last->slot;
  picture->surround_area = area;
  picture->surround = afe_layout_crop (&last->layout, parts.x, parts.row, area.width, area.height);
  if (!afe_parts_are_picture (&parts))
    picture->slot = assemble_on_heap (self, &parts, sources, &picture->surround);
  picture->layout = afe_layout_crop (&picture->surround, (region->x - area.x) / parts.factor,
                                     region->row - area.row, region->width, region->height);
  picture->time_ns = self->timestamps.time_ns;
  count_lost (self, picture);
  picture->bottom_first = (region->row - window->held.row) % 2 ? !bottom_first : bottom_first;
}

/* The two fields of a frame share a sequence number. Where they do not, top comes first. */
static gboolean
completes_frame (AfeStream *self, const AfeRawFrame *field)
{
  const AfeRawFrame *first = &self->half;

  if (!first->slot || first->bottom_field == field->bottom_field)
    return FALSE;
  if (field->sequence == first->sequence) {
    self->unpaired_fields = 0;
    return TRUE;
  }
  if (field->sequence != first->sequence + 1)
    return FALSE;
  self->unpaired_fields = MIN (self->unpaired_fields + 1, FIELDS_TO_TELL);
  return self->unpaired_fields == FIELDS_TO_TELL && field->bottom_field;
}

static void
keep_half (AfeStream *self, const AfeRawFrame *frame)
{
  drop_half (self);
  self->half = *frame;
  self->half_index = self->timestamps.index;
}

/* Returns whether @frame is the odd lane to an even one that is waiting; else it has been seen to.
 */
static gboolean
completes_lanes (AfeStream *self, const AfeRawFrame *frame)
{
  gboolean by_pin = self->window.sampling.lanes == AFE_LANES_BY_PIN;
  guint lane = by_pin ? frame->sequence % 2 : self->lane;

  self->lane = by_pin ? 0 : !lane;
  if (lane == 0) {
    keep_half (self, frame);
    return FALSE;
  }
  if (self->half.slot && (!by_pin || self->timestamps.index == self->half_index + 1))
    return TRUE;
  drop_half (self);
  afe_slot_give_back (frame->slot);
  return FALSE;
}

static AfeTaken
sort_frame (AfeStream *self, AfeRawFrame *frame, AfePicture *picture)
{
  gboolean fields = self->window.buffers.fields == AFE_FIELDS_ALTERNATE;

  self->taken_ns = afe_port_now (self->device->port);
  if (fields && !frame->damaged && !completes_frame (self, frame)) {
    gboolean unpaired = self->half.slot && self->half.bottom_field == frame->bottom_field;

    keep_half (self, frame);
    return unpaired ? AFE_TAKEN_PASSING : AFE_TAKEN_NOTHING;
  }
  if (fields && !frame->damaged) {
    frame->queued_ns = self->half.queued_ns;
    frame->stamp_ns = frame->stamped_at_start ? self->half.stamp_ns : frame->stamp_ns;
  }
  if (!frame->damaged || !fields)
    afe_timestamps_feed (&self->timestamps, frame, self->unpaired_fields == FIELDS_TO_TELL ? 2 : 1,
                         self->taken_ns);

  picture->current = !frame->damaged && passes_barrier (self, frame->queued_ns);
  if (frame->damaged || (!picture->current && self->barrier.discards)) {
    if (self->window.sampling.lanes != AFE_LANES_BY_PHASE)
      drop_half (self);
    afe_slot_give_back (frame->slot);
    return frame->damaged ? AFE_TAKEN_DAMAGED : AFE_TAKEN_PASSING;
  }
  if (afe_lanes_alternate (self->window.sampling.lanes) && !completes_lanes (self, frame))
    return AFE_TAKEN_PASSING;
  make_picture (self, frame, picture);
  return AFE_TAKEN_PICTURE;
}

gboolean
afe_stream_take (AfeStream *self, AfeTaken *taken, AfePicture *picture, GError **error)
{
  AfeRawFrame frame;

  if (!afe_queue_dequeue (self->queue, &frame, error))
    return FALSE;
  self->barrier.drained |= !frame.slot;
  *taken = frame.slot ? sort_frame (self, &frame, picture) : AFE_TAKEN_NOTHING;
  self->n_passing =
      *taken == AFE_TAKEN_PICTURE ? 0 : self->n_passing + (*taken == AFE_TAKEN_PASSING);
  return TRUE;
}

AfeImage
afe_stream_image (const AfeSlot *slot, const AfeLayout *layout)
{
  const AfeFormat *format = layout->format;
  AfeImage image = {
    .data = slot->data + layout->offset[0],
    .stride = layout->stride,
    .width = layout->width,
    .height = layout->height,
    .step = format->step,
    .bytes = { format->bytes[0], format->bytes[1], format->bytes[2] },
    .black = format->ypbpr ? STUDIO_BLACK : 0,
  };

  if (format->ypbpr)
    image.bytes[0] = image.bytes[2] = -1;
  return image;
}
