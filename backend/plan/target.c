/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan/target.h"

#include <math.h>

int
afe_target_early_rows (const AfeSource *source)
{
  guint half_lines = afe_sync_early_half_lines (&source->signal.sync, &source->standard);

  return (int) (source->standard.interlaced ? half_lines : half_lines / 2);
}

/* The picture may begin right after VSYNC, so the row is one of VSYNC's own, and not its last,
 * which a sync separator may place late. Where green carries that pulse, it is the first after. */
int
afe_target_blank_row (const AfeSource *source)
{
  const AfeSync *sync = &source->signal.sync;
  int pulse = (int) (sync->v_sync_lines ?: source->standard.v_sync),
      fields = afe_sync_fields (&source->signal.sync);
  int line = sync->source == AFE_SYNC_GREEN ? MAX (pulse, (int) source->standard.v_sync)
                                            : MIN (pulse - 1, MAX (pulse - 2, 1));
  int top = afe_tuning_window (&source->tuning).rows.start + afe_target_early_rows (source);

  return CLAMP (line, 0, MAX (top / fields - 1, 0)) * fields;
}

AfeEvidence
afe_target_margins (const AfeSource *source)
{
  if (!afe_source_is_monitored (source))
    return 0;
  return afe_source_wanted (source, source->conditions.settings->auto_adjust) &
         ~source->tuning.evidence & AFE_EVIDENCE_POSITION;
}

int
afe_target_standard_end (const AfeSource *source)
{
  return MIN (afe_tuning_window (&source->nominal).rows.end, (int) source->signal.sync.lines) +
         afe_target_early_rows (source);
}

AfeRegion
afe_target_probe (const AfeSource *source, guint samples)
{
  const AfeMode *mode = &source->tuning.mode;
  const AfeBox window = afe_tuning_window (&source->tuning);
  double scale = samples / mode->h_total;
  int x = (int) (window.columns.start * scale) & ~1,
      fields = afe_sync_fields (&source->signal.sync);
  int row = window.rows.start + afe_target_early_rows (source);
  int end = MIN (row + (int) mode->height,
                 (int) source->signal.sync.lines + afe_target_early_rows (source));

  row = CLAMP (row, 0, end - 2) / fields * fields;
  return (AfeRegion){ x, MAX ((guint) (mode->width * scale) & ~1U, 2), row,
                      (guint) (end - row) / fields * fields };
}

/* In steps of the chip's phase, from the nominal start of the pixel. */
static int
place_in_pixel (const AfeSource *source, int steps_per_pixel)
{
  double by_hand = source->conditions.settings->phase_degrees;

  if (afe_source_uses_found_phase (source) ||
      (by_hand < 0 && !(source->tuning.evidence & AFE_EVIDENCE_PHASE)))
    return (int) lround (afe_source_middle (source) * steps_per_pixel);
  return (int) lround ((by_hand < 0 ? 0.5 : by_hand / 360) * steps_per_pixel) % steps_per_pixel +
         source->carry * steps_per_pixel;
}

AfeTarget
afe_target_plan (const AfeSource *source, gboolean chroma_422)
{
  const AfeSettings *settings = source->conditions.settings;
  const AfeMode *mode = &source->tuning.mode;
  const AfeBox window = afe_tuning_window (&source->tuning);
  int factor = (int) source->sampling.factor, early_rows = afe_target_early_rows (source);
  int steps = (int) (source->conditions.model->family->phase_steps /
                     afe_lanes_count (source->sampling.lanes));
  int per_pixel = steps * factor, place = place_in_pixel (source, per_pixel);
  int within = (place % per_pixel + per_pixel) % per_pixel, carry = (place - within) / per_pixel;
  int first = window.columns.start + carry, last = (int) mode->h_total - (int) mode->width;
  int row = window.rows.start + early_rows +
            settings->v_position * afe_sync_fields (&source->signal.sync);
  /* A separated VSYNC may begin within the picture's last line. */
  int last_row = (int) source->signal.sync.lines - (int) mode->height + early_rows;
  /* The picture itself may cross the end of the line, but a setting does not take it there. */
  int pixel = CLAMP (first + settings->h_position, MIN (first, 0), MAX (first, last));
  AfeTarget target = {
    .region = { pixel * factor + within / steps, mode->width, MAX (MIN (row, last_row), 0),
                mode->height },
    .first_sample = carry * factor + within / steps,
    .phase_turns = (double) (within % steps) / steps,
    .phase_degrees = 360.0 * within / per_pixel,
  };

  /* To the side where the phase does not wrap, so that the window stays. */
  if (afe_source_uses_found_phase (source))
    target.phase_turns += copysign (source->aside_pixels, 0.5 - target.phase_turns);
  target.clamped =
      pixel != first + settings->h_position || (settings->v_position && target.region.row != row);

  /* An odd start costs a copy of every frame, which only a seen edge or a setting is worth. */
  if (chroma_422 && factor == 1 && !(source->tuning.evidence & AFE_EVIDENCE_H_POSITION) &&
      !settings->h_position && !afe_target_margins (source))
    target.region.x &= ~1;
  return target;
}
