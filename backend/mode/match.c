/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "mode/match.h"

#include "mode/fit.h"
#include "mode/formula.h"
#include "mode/generic.h"
#include "mode/table.h"

#include <math.h>

/* Costs closer than this are a tie, which the order of the table decides. */
#define COST_MARGIN 0.02

/* A formula can be made to fit nearly anything, so for it to count as exact takes more. */
#define FORMULA_EXACT_RATE 0.002
#define FORMULA_EXACT_H_SYNC 0.03
#define TABLE_EXACT_RATE 1.0
#define TABLE_EXACT_H_SYNC 0.18

/* Below this are television and consoles, which follow no formula unless they do so exactly. */
#define FORMULA_LINE_RATE_HZ 20e3

/* The formulas blank for 460 to 550 µs and a few lines; this brackets the heights to try. */
#define MIN_V_BLANK_S 440e-6
#define MAX_V_BLANK_S 570e-6
#define MAX_EXTRA_BLANK_LINES 24
#define HEIGHT_SLACK 4

/* Handicaps, on the scale of costs, that put the likelier of two computed modes first. */
#define UNLISTED_SIZE 0.2
#define ROUNDED_WIDTH 0.2
#define ODD_HEIGHT 0.1
#define UNUSUAL_RATE 0.1
#define RARER_SHAPE 0.03

typedef enum {
  TIER_USER,
  TIER_EXACT_FORMULA,
  TIER_TABLE,
  TIER_FORMULA,
} Tier;

typedef struct {
  AfeMode mode;
  AfeFit fit;
  Tier tier;
  double handicap;
  gboolean listed_size; /* Some built-in mode has this width and height. */
} Entry;

typedef struct {
  Entry entries[AFE_MAX_CANDIDATES - 1];
  guint count;
} Ranking;

typedef struct {
  const AfeSync *sync;
  const AfeMode *table;
  guint table_length;
  gboolean table_is_exact;
  Ranking ranking;
} Search;

typedef struct {
  guint across, down;
  gboolean usual; /* Also with a width that had to be rounded to whole cells. */
} Shape;

/* Commonest first. The last two are 1024x600 and 1360x768. */
static const Shape shapes[] = {
  { 4, 3, TRUE }, { 16, 9, TRUE }, { 16, 10, TRUE }, { 5, 4, TRUE },
  { 15, 9 },      { 128, 75 },     { 85, 48 },
};

static const AfeFormula formulas[] = { afe_cvt, afe_cvt_reduced, afe_gtf };

static gboolean
precedes (const Entry *a, const Entry *b)
{
  if (a->tier != b->tier)
    return a->tier < b->tier;
  return a->fit.cost + a->handicap < b->fit.cost + b->handicap - COST_MARGIN;
}

static void
rank (Ranking *ranking, const Entry *entry)
{
  guint place = ranking->count;

  if (ranking->count < G_N_ELEMENTS (ranking->entries))
    ranking->count++;
  for (; place > 0 && precedes (entry, &ranking->entries[place - 1]); place--) {
    if (place < ranking->count)
      ranking->entries[place] = ranking->entries[place - 1];
  }
  if (place < ranking->count)
    ranking->entries[place] = *entry;
}

static void
rank_list (Search *search, const AfeMode *modes, guint n_modes, Tier tier)
{
  for (guint i = 0; i < n_modes; i++) {
    Entry entry = { modes[i], afe_fit (search->sync, &modes[i]), tier };

    if (!entry.fit.fits)
      continue;
    rank (&search->ranking, &entry);
    if (tier == TIER_TABLE && afe_fit_is_exact (&entry.fit, TABLE_EXACT_RATE, TABLE_EXACT_H_SYNC) &&
        (!entry.fit.v_sync_widened || modes[i].television))
      search->table_is_exact = TRUE;
  }
}

/* Two modes that are sampled alike give the picture nothing to choose between. */
static gboolean
same_raster (const AfeMode *a, const AfeMode *b)
{
  return a->width == b->width && a->height == b->height && a->h_total == b->h_total;
}

/* Much of DMT is CVT. */
static gboolean
repeats_table (const Search *search, const AfeMode *mode)
{
  for (guint i = 0; i < search->ranking.count; i++) {
    const Entry *entry = &search->ranking.entries[i];

    if (entry->tier == TIER_TABLE && same_raster (&entry->mode, mode) &&
        entry->mode.v_total == mode->v_total && entry->mode.v_sync == mode->v_sync &&
        entry->mode.h_polarity == mode->h_polarity)
      return TRUE;
  }
  return FALSE;
}

static gboolean
is_listed_size (const Search *search, guint width, guint height)
{
  for (guint i = 0; i < search->table_length; i++) {
    if (search->table[i].height == height &&
        afe_formula_cell_width (search->table[i].width) == width)
      return TRUE;
  }
  return FALSE;
}

static gboolean
is_exact_formula (const Entry *entry)
{
  return afe_fit_is_exact (&entry->fit, FORMULA_EXACT_RATE, FORMULA_EXACT_H_SYNC) &&
         !entry->fit.v_sync_widened;
}

static gboolean
try_formula (const Search *search, AfeFormula formula, const Shape *shape, guint height,
             guint rate_hz, Entry *entry)
{
  double ideal_width = (double) height * shape->across / shape->down;
  guint width = (guint) lround (ideal_width / AFE_CELL_PIXELS) * AFE_CELL_PIXELS;
  gboolean rounded = width != ideal_width;

  if ((rounded && !shape->usual) || !formula (width, height, rate_hz, &entry->mode))
    return FALSE;
  entry->fit = afe_fit (search->sync, &entry->mode);
  if (!entry->fit.fits ||
      (search->sync->line_rate_hz < FORMULA_LINE_RATE_HZ && !is_exact_formula (entry)))
    return FALSE;

  gboolean usual_rate = rate_hz % 5 == 0 || rate_hz % 12 == 0;

  entry->listed_size = is_listed_size (search, width, height);
  entry->tier = is_exact_formula (entry) && !search->table_is_exact &&
                        (entry->listed_size || (!rounded && usual_rate))
                    ? TIER_EXACT_FORMULA
                    : TIER_FORMULA;
  entry->handicap = (entry->listed_size ? 0 : UNLISTED_SIZE + rounded * ROUNDED_WIDTH) +
                    height % 2 * ODD_HEIGHT + (usual_rate ? 0 : UNUSUAL_RATE) +
                    (double) (shape - shapes) * RARER_SHAPE;
  return TRUE;
}

/* Sources ask a formula for a whole rate, and CVT then rounds its clock down by up to 2 %. */
static void
rank_formula (Search *search, AfeFormula formula, const Shape *shape)
{
  const AfeSync *sync = search->sync;
  double frame_rate_hz = sync->line_rate_hz / sync->lines;
  int lowest = (int) (sync->lines - sync->line_rate_hz * MAX_V_BLANK_S) - MAX_EXTRA_BLANK_LINES;
  int highest = (int) (sync->lines - sync->line_rate_hz * MIN_V_BLANK_S) + HEIGHT_SLACK;
  guint fastest_hz = (guint) ceil (frame_rate_hz * 1.02);
  Entry best = { 0 }, entry;

  for (guint rate_hz = (guint) (frame_rate_hz * 0.99); rate_hz <= fastest_hz; rate_hz++) {
    for (int height = MAX (lowest, AFE_MODE_MIN_SIZE); height <= highest; height++) {
      if (try_formula (search, formula, shape, height, rate_hz, &entry) &&
          (!best.fit.fits || precedes (&entry, &best)))
        best = entry;
    }
  }
  if (best.fit.fits && !repeats_table (search, &best.mode))
    rank (&search->ranking, &best);
}

static gboolean
may_follow_formula (const AfeSync *sync)
{
  return !sync->interlaced && sync->lines > AFE_MODE_MIN_SIZE &&
         sync->lines <= AFE_MODE_MAX_TOTAL && sync->line_rate_hz >= sync->lines &&
         sync->line_rate_hz <= 500.0 * sync->lines && sync->line_rate_hz < 1e6;
}

static gboolean
has_same_sync (const Ranking *ranking, guint index)
{
  const Entry *best = &ranking->entries[0], *entry = &ranking->entries[index];
  gboolean computed = entry->tier == TIER_EXACT_FORMULA || entry->tier == TIER_FORMULA;

  for (guint i = 0; i < index; i++) {
    if (same_raster (&ranking->entries[i].mode, &entry->mode) &&
        afe_fit_is_as_good (&ranking->entries[i].fit, &best->fit))
      return FALSE;
  }
  if (computed && entry->mode.origin != best->mode.origin &&
      !(entry->listed_size && is_exact_formula (entry)))
    return FALSE;
  return afe_fit_is_as_good (&entry->fit, &best->fit);
}

void
afe_mode_match (const AfeSync *sync, const GArray *user_modes, double max_clock_hz,
                AfeCandidates *candidates)
{
  Search search = { .sync = sync };

  search.table = afe_mode_table (&search.table_length);
  if (user_modes)
    rank_list (&search, (const AfeMode *) user_modes->data, user_modes->len, TIER_USER);
  rank_list (&search, search.table, search.table_length, TIER_TABLE);
  for (guint i = 0; i < G_N_ELEMENTS (formulas) && may_follow_formula (sync); i++) {
    for (guint j = 0; j < G_N_ELEMENTS (shapes); j++)
      rank_formula (&search, formulas[i], &shapes[j]);
  }

  guint count = search.ranking.count;
  for (guint i = 0; i < count; i++) {
    const Entry *entry = &search.ranking.entries[i];

    candidates->items[i] = (AfeCandidate){ entry->mode, entry->fit.cost,
                                           i == 0 || has_same_sync (&search.ranking, i) };
  }
  candidates->items[count] =
      (AfeCandidate){ afe_mode_generic (sync, max_clock_hz), AFE_FIT_MAX_COST, count == 0 };
  candidates->count = count + 1;
}

char *
afe_candidate_explain (const AfeCandidate *candidate, const AfeSync *sync)
{
  if (candidate->mode.origin == AFE_MODE_GENERIC)
    return g_strdup ("made from the measurement; size and porches are a guess");

  GString *text = g_string_new (NULL);
  AfeFit fit = afe_fit (sync, &candidate->mode);

  afe_fit_describe (&fit, text);
  return g_string_free (text, FALSE);
}
