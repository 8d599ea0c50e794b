/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/place.h"

#include <math.h>

#include "mode/fit.h"

/* Within this, a total is a listed mode's. The totals of different consoles lie closer together. */
#define NEAR_TOTAL 0.05
#define NEAR_SLOW_TOTAL 0.025
#define FORMULA_H_SYNC 0.03

/* VGA can draw a coloured border of 8 or 9 pixels around the picture. */
#define MAX_BORDER 20
#define MAX_SMEAR 1
#define CELL_PIXELS 8

/* Where no table gives the size, a solid area of this share of the line and of the frame is taken
 * for the picture. Less is a logo or a window on black. */
#define MIN_WIDTH_SHARE 0.25
#define MIN_HEIGHT_SHARE 0.4

/* With this much, there is no room left for the picture to be letterboxed. */
#define WHOLE_WIDTH_SHARE 0.68
#define WHOLE_HEIGHT_SHARE 0.85

/* One direction of the picture. */
typedef struct {
  AfeSpan window, seen;
  gboolean proven;

  AfeSpan lit, firm; /* On this screen, and the part of that which is surely no ghost. */
  AfeSpan bounds;    /* Where the window belongs, unless something is lit outside. */
  int size;          /* That of the likeliest mode. */
  int step;          /* A size is a multiple of this. */
  int smear;         /* By which what is lit may seem too long. */
  double whole;      /* The length from which a filled area is the whole picture. */
} Axis;

typedef struct {
  gboolean may_move;
  gboolean size_is_open;
  gboolean solid, filled;
} Freedom;

gboolean
afe_place_is_guessed (const AfeMode *mode)
{
  return mode->origin == AFE_MODE_CVT || mode->origin == AFE_MODE_GTF ||
         mode->origin == AFE_MODE_GENERIC;
}

/* A formula can be made to fit nearly anything, and standard-definition video has its standard
 * clock or is something else. So those two must be met exactly. */
static gboolean
vouches_for (const AfeMode *listed, const AfeSync *sync, double total)
{
  gboolean slow = sync->line_rate_hz < AFE_SLOW_LINE_RATE_HZ;
  AfeFit fit = afe_fit (sync, listed);

  if (afe_place_is_guessed (listed))
    return listed->origin != AFE_MODE_GENERIC && listed->h_total == total &&
           afe_fit_is_exact (&fit, 1, FORMULA_H_SYNC);
  if (slow && listed->television)
    return listed->h_total == total;
  return fabs (total / listed->h_total - 1) <= (slow ? NEAR_SLOW_TOTAL : NEAR_TOTAL);
}

gboolean
afe_place_is_listed (const AfeAdjustJob *job, double total)
{
  for (guint i = 0; i < job->candidates.count; i++) {
    if (job->candidates.items[i].same_sync &&
        vouches_for (&job->candidates.items[i].mode, &job->sync, total))
      return TRUE;
  }
  return FALSE;
}

void
afe_place_on_total (AfeMode *mode, const AfeSync *sync, double total)
{
  double scale = total / mode->h_total;
  gboolean overlaps = mode->h_back < 0 || afe_mode_h_front (mode) < 0;
  int whole = (int) total;

  if (total != mode->h_total) {
    mode->h_sync = lround (sync->h_sync_share ? sync->h_sync_share * total : mode->h_sync * scale);
    if (afe_place_is_guessed (mode) || fabs (log (scale)) > log (AFE_TABLE_ERROR) ||
        (int) (mode->width + mode->h_sync) + mode->h_back / 2 >= whole) {
      mode->width = MAX (lround (mode->width * scale / CELL_PIXELS), 1) * CELL_PIXELS;
      mode->h_back = (int) lround (mode->h_back * scale);
    }
    mode->width = MIN ((int) mode->width, whole - 1);
    if (!overlaps) {
      mode->h_sync = CLAMP (mode->h_sync, 1, whole - mode->width);
      mode->h_back = MIN (mode->h_back, whole - (int) (mode->width + mode->h_sync));
    }
  }
  mode->h_total = total;
  mode->pixel_clock_hz = total * sync->line_rate_hz;
}

/* The candidate that the picture speaks for. */
static const AfeMode *
choose_mode (const AfeAdjustJob *job, double total, const AfeExtent *extent)
{
  const AfeCandidates *candidates = &job->candidates;
  const AfeMode *best = &candidates->items[0].mode;
  double best_score = -G_MAXDOUBLE;

  for (guint i = 0; i < candidates->count; i++) {
    const AfeMode *mode = &candidates->items[i].mode;
    int width = extent ? afe_span_length (afe_extent_columns (extent, mode->width)) : 0;
    gboolean same_width = width == (int) mode->width;
    gboolean same_height = extent && afe_span_length (extent->rows) == (int) mode->height;
    double score = 8 * (same_width && same_height) + 4 * vouches_for (mode, &job->sync, total) +
                   3 * (mode->h_total == total) + 2 * same_width + same_height +
                   (width <= (int) mode->width) - fabs (log (mode->h_total / total));

    if ((candidates->items[i].same_sync || (same_width && same_height)) && score > best_score) {
      best = mode;
      best_score = score;
    }
  }
  return best;
}

/* A mode of another size than the @listed one is no longer that. */
static void
name_mode (AfeMode *mode, const AfeMode *listed, const AfeSync *sync)
{
  gboolean same_size = mode->width == listed->width && mode->height == listed->height;

  mode->origin = listed->origin;
  mode->television = listed->television && same_size;
  mode->v_total = MAX (listed->v_total, sync->lines);
  g_strlcpy (mode->name, listed->name, sizeof mode->name);
  if (same_size && listed->origin != AFE_MODE_GENERIC)
    return;
  mode->v_total =
      MAX (sync->lines, mode->interlaced ? 0 : mode->v_sync + mode->v_back + mode->height);
  afe_mode_set_default_name (mode);
}

void
afe_place_on_clock (AfeTuning *tuning, const AfeAdjustJob *job, double total,
                    const AfeExtent *extent)
{
  const AfeMode *listed = choose_mode (job, total, extent);
  AfeTuning start = { .mode = *listed };

  if (!job->find_clock ||
      (total == tuning->mode.h_total && (tuning->evidence & AFE_EVIDENCE_PHASE)))
    return;
  afe_place_on_total (&start.mode, &job->sync, total);
  name_mode (&start.mode, listed, &job->sync);
  for (guint i = 0; i < job->n_earlier; i++) {
    if (job->earlier[i].mode.h_total == total)
      start = job->earlier[i];
  }
  tuning->evidence = (tuning->evidence & (AFE_EVIDENCE_BLACK | AFE_EVIDENCE_LEVELS)) |
                     (start.evidence & AFE_EVIDENCE_POSITION);
  tuning->mode = start.mode;
  tuning->row_early = start.row_early;
  tuning->edge_delay = start.edge_delay;
  tuning->seen = start.seen;
}

static int
round_up (int value, int step)
{
  return (value + step - 1) / step * step;
}

/* Dark borders are no evidence, so the window moves no further than it takes to lose nothing. It
 * keeps to whole steps if it can, which leaves the order of the fields as it is. */
static void
slide (Axis *axis, int size, AfeSpan lit)
{
  int spare = size - afe_span_length (lit), start = axis->window.start;
  int least = MIN (lit.start, lit.end - size), most = MAX (lit.start, lit.end - size);

  if (spare < -MAX_BORDER)
    return;
  start = MAX (MIN (start, axis->bounds.end - size), axis->bounds.start);
  start = spare < 0 && spare >= -axis->smear ? lit.start : CLAMP (start, least, most);
  if ((start - axis->window.start) % axis->step && least < most)
    start += start == least ? 1 : -1;
  axis->window = (AfeSpan){ start, start + size };
}

static void
place_axis (Axis *axis, const Freedom *freedom)
{
  AfeSpan smeared = { axis->window.start - axis->smear, axis->window.end + axis->smear }, all;
  int size = axis->size;

  if (axis->proven && afe_span_contains (smeared, axis->lit))
    return;

  /* What cannot be of one picture with this screen was another machine's. */
  all = afe_span_join (axis->seen, axis->lit);
  if (axis->proven || (!freedom->size_is_open && afe_span_length (all) > size + axis->smear)) {
    axis->seen = (AfeSpan){ 0 };
    all = axis->lit;
  }
  axis->seen = afe_span_join (axis->seen, freedom->solid ? axis->lit : axis->firm);
  axis->proven = !freedom->size_is_open && afe_span_length (axis->seen) == size;

  if (axis->proven) {
    axis->window = axis->seen;
  } else if (!freedom->size_is_open) {
    if (freedom->may_move)
      slide (axis, size, all);
  } else if (freedom->solid && afe_span_equal (all, axis->lit)) {
    slide (axis, round_up (afe_span_length (all), axis->step), all);
    axis->proven = freedom->filled && afe_span_length (all) >= axis->whole;
  } else if (!afe_span_contains (axis->window, all)) {
    /* Text does not show where its cells end, so the window grows by whole ones. */
    size = MAX (MAX (size, afe_span_length (axis->window)),
                round_up (afe_span_length (all), CELL_PIXELS));
    size = MAX (MIN (size, afe_span_length (axis->bounds)), afe_span_length (all));
    slide (axis, round_up (size, axis->step), all);
  }
}

static int
overhang_of (const Axis *axis)
{
  return afe_span_length (axis->lit) - axis->size;
}

static void
remove_border (Axis *axis)
{
  axis->lit.start += overhang_of (axis) / 2;
  axis->lit.end = axis->lit.start + axis->size;
  axis->firm = axis->lit;
  axis->seen = (AfeSpan){ 0 };
}

static gboolean
has_border (const Axis *across, const Axis *down, const AfeExtent *extent)
{
  return extent->solid && overhang_of (across) > 2 * MAX_SMEAR &&
         overhang_of (across) <= MAX_BORDER && overhang_of (down) > 0 &&
         overhang_of (down) <= MAX_BORDER && extent->rim >= overhang_of (across) / 2 - MAX_SMEAR;
}

/* Whether this screen, and those before it, leave the axis at its listed size. */
static gboolean
keeps_size (const Axis *axis)
{
  return overhang_of (axis) == 0 ||
         (overhang_of (axis) <= axis->smear && afe_span_length (axis->window) == axis->size);
}

/* Black bars would hardly narrow the picture by just as much as the line is shorter. */
static gboolean
is_scaled (const AfeMode *listed, double total, const AfeExtent *extent)
{
  double scale = total / listed->h_total;

  return extent->filled && scale < 1 - NEAR_SLOW_TOTAL &&
         afe_span_length (extent->rows) == (int) listed->height &&
         fabs (afe_span_length (extent->columns) - scale * listed->width) <= CELL_PIXELS / 2.0 + 1;
}

static void
apply_axes (AfeTuning *tuning, const AfeMode *listed, const AfeSync *sync, const Axis *across,
            const Axis *down)
{
  AfeTuning placed = *tuning;
  AfeMode *mode = &placed.mode;
  int first_line = MAX (round_up (down->window.start, down->step) / down->step, 1);

  mode->width = afe_span_length (across->window);
  mode->h_back = across->window.start - (int) mode->h_sync;
  mode->height = afe_span_length (down->window);
  mode->v_sync = MIN ((int) mode->v_sync, first_line);
  mode->v_back = first_line - mode->v_sync;
  placed.row_early = down->window.start % down->step != 0;
  placed.seen = (AfeBox){ across->seen, down->seen };
  placed.evidence = (placed.evidence & ~AFE_EVIDENCE_POSITION) |
                    (across->proven ? AFE_EVIDENCE_H_POSITION : 0) |
                    (down->proven ? AFE_EVIDENCE_V_POSITION : 0);
  if (listed)
    name_mode (mode, listed, sync);
  if (afe_mode_validate (mode, NULL))
    *tuning = placed;
}

void
afe_place_picture (AfeTuning *tuning, const AfeAdjustJob *job, const AfeExtent *extent)
{
  const AfeMode *mode = &tuning->mode;
  const AfeBox window = afe_tuning_window (tuning);
  const AfeMode *listed = job->find_clock ? choose_mode (job, mode->h_total, extent) : mode;
  gboolean vouched = !job->find_clock || (vouches_for (listed, &job->sync, mode->h_total) &&
                                          !is_scaled (listed, mode->h_total, extent));
  gboolean video = vouched && listed->television && listed->h_total == mode->h_total;
  gboolean may_resize = job->find_clock && (tuning->evidence & AFE_EVIDENCE_CLOCK) && !video;
  int fields = mode->interlaced ? 2 : 1, lines = (int) job->sync.lines;
  AfeMode likeliest = may_resize ? *listed : *mode;
  Freedom freedom = { .may_move = !(video && job->ypbpr), .filled = extent->filled };
  Axis across, down;

  afe_place_on_total (&likeliest, &job->sync, mode->h_total);
  across = (Axis){
    .window = window.columns,
    .seen = tuning->seen.columns,
    .proven = (tuning->evidence & AFE_EVIDENCE_H_POSITION) != 0,
    .lit = afe_extent_columns (extent, likeliest.width),
    .firm = extent->firm,
    .bounds = { MIN ((int) mode->h_sync, window.columns.start),
                afe_mode_h_front (mode) < 0 ? window.columns.end : (int) mode->h_total },
    .size = (int) likeliest.width,
    .step = job->ypbpr ? 2 : 1,
    .smear = MAX_SMEAR,
    .whole = WHOLE_WIDTH_SHARE * mode->h_total,
  };
  down = (Axis){
    .window = window.rows,
    .seen = tuning->seen.rows,
    .proven = (tuning->evidence & AFE_EVIDENCE_V_POSITION) != 0,
    .lit = extent->rows,
    .firm = extent->rows,
    .bounds = { MIN ((int) mode->v_sync * fields, window.rows.start), lines - (fields - 1) },
    .size = (int) likeliest.height,
    .step = fields,
    .whole = extent->cut && extent->rows.end < lines ? lines : WHOLE_HEIGHT_SHARE * lines,
  };

  if (vouched && !afe_place_is_guessed (listed) && has_border (&across, &down, extent)) {
    remove_border (&across);
    remove_border (&down);
  }
  freedom.size_is_open = may_resize && !(vouched && keeps_size (&across) && keeps_size (&down));
  freedom.solid = extent->solid &&
                  afe_span_length (across.lit) >= MIN_WIDTH_SHARE * mode->h_total &&
                  afe_span_length (down.lit) >= MIN_HEIGHT_SHARE * lines;
  place_axis (&across, &freedom);
  place_axis (&down, &freedom);
  apply_axes (tuning, job->find_clock ? listed : NULL, &job->sync, &across, &down);
}
