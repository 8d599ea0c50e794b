/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan/clamp.h"

#include <math.h>

#define MIN_START 2
#define MIN_WIDTH 4
#define MIN_LOOP_WIDTH 16
#define MIN_PULSE 12 /* The loop then takes a few samples from the back porch. */

/* Leakage shifts black by more, the less of the line is clamped. So a clamp under which black is
 * measured or trimmed takes the same share of the line at every divider. It is a small one, close
 * to the sync, which suits a porch that is still unknown. */
#define NARROW_START_SHARE 0.0018
#define NARROW_WIDTH_SHARE 0.0075

/* In samples from the trailing edge of HSYNC. */
typedef struct {
  double start, length;
} Porch;

/* The positive lobe of tri-level sync follows the edge, and the negative one ends the line. */
static double
lobe_of (const AfeClampNeeds *needs)
{
  return needs->tri_level ? (double) needs->mode->h_sync * needs->divider / needs->mode->h_total
                          : 0;
}

static Porch
back_porch (const AfeClampNeeds *needs)
{
  const AfeMode *mode = needs->mode;

  return (Porch){ lobe_of (needs), (double) mode->h_back * needs->divider / mode->h_total };
}

/* With @into_sync, it takes in as much of the next sync pulse as is black. */
static Porch
front_porch (const AfeClampNeeds *needs, gboolean into_sync)
{
  const AfeMode *mode = needs->mode;
  double scale = needs->divider / mode->h_total, length = afe_mode_h_front (mode);

  if (needs->divider > needs->family->max_clamp_start)
    return (Porch){ 0 };
  if (into_sync && !needs->sync_on_green)
    length += (int) mode->h_sync + MIN (mode->h_back, 0);
  return (Porch){ lobe_of (needs) + (mode->h_back + (int) mode->width) * scale,
                  length * scale - lobe_of (needs) };
}

static gboolean
loop_fits_back (const AfeClampNeeds *needs)
{
  double length = back_porch (needs).length;

  return MAX (MIN_START, length / 8) + MIN_LOOP_WIDTH + 1 <= length;
}

gboolean
afe_clamp_has_loop (const AfeClampNeeds *needs)
{
  return needs->family->has_black_loop &&
         (loop_fits_back (needs) || front_porch (needs, FALSE).length >= 2 * MIN_LOOP_WIDTH);
}

static AfeClamp
centre_on (Porch porch, double width, gboolean with_loop)
{
  width = MIN (width, porch.length / 2);
  return (AfeClamp){ (guint) (porch.start + (porch.length - width) / 2), (guint) lround (width),
                     with_loop && width >= MIN_LOOP_WIDTH ? MIN_LOOP_WIDTH : 0 };
}

/* Even a source without a back porch is blank in the middle of HSYNC. Sync on the video would lift
 * the picture there, which does no harm unless levels are being measured. */
static gboolean
probes_in_sync (const AfeClampNeeds *needs, Porch *pulse)
{
  double length = needs->mode->h_sync * needs->divider / needs->mode->h_total;

  *pulse = (Porch){ needs->divider - length, length };
  return needs->wary && !needs->trimmed && !needs->for_levels && !needs->sync_on_green &&
         needs->divider <= needs->family->max_clamp_start && length >= MIN_PULSE;
}

/* The first half of the back porch stays black even on a source that starts its picture early.
 * Failing that come the front porch, whatever is left of the back porch, and the sync pulse. */
AfeClamp
afe_clamp_place (const AfeClampNeeds *needs)
{
  const Porch back = back_porch (needs), into_sync = front_porch (needs, TRUE);
  gboolean loops = afe_clamp_has_loop (needs) && !needs->trimmed;
  gboolean narrow = needs->wary || needs->trimmed;
  double start =
      narrow ? MIN (NARROW_START_SHARE * needs->divider, back.length / 8) : back.length / 8;
  double width;
  Porch pulse;

  if (probes_in_sync (needs, &pulse))
    return (AfeClamp){ (guint) (pulse.start + MAX ((pulse.length - MIN_LOOP_WIDTH) / 2, 1)),
                       (guint) MIN (MIN_LOOP_WIDTH, pulse.length - 2), MIN_LOOP_WIDTH };
  start = MAX (start, CLAMP (floor (back.length / 4), 0, MIN_START));
  width = MAX (narrow ? round (NARROW_WIDTH_SHARE * needs->divider) : back.length / 2 - start,
               MIN_WIDTH);
  if (loops && !loop_fits_back (needs))
    return centre_on (front_porch (needs, FALSE), MIN_LOOP_WIDTH, TRUE);
  if (back.length < MIN_WIDTH && into_sync.length >= 2 * MIN_WIDTH)
    return centre_on (into_sync, needs->trimmed ? width : MIN_LOOP_WIDTH, !needs->trimmed);
  return (AfeClamp){ (guint) ceil (back.start + start),
                     (guint) MAX (MIN (width, back.length - ceil (start) - 1), 1),
                     loops ? (guint) MAX (width, MIN_LOOP_WIDTH) : 0 };
}
