/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan/setup.h"

#include <math.h>

/* Within every chip's range from 15 kHz to its highest line rate. */
#define IDLE_DIVIDER 800
#define IDLE_RATE_HZ 75e6

#define SOG_THRESHOLD_MV 120
#define BANDWIDTH_PER_RATE 3

/* Combined sync has equalising and copy-protection pulses around VSYNC. */
#define SEPARATE_COAST_LINES 2
#define PRE_COAST_LINES 4
#define MIN_POST_COAST_LINES 3
#define MAX_POST_COAST_LINES 12

#define MIN_CLAMP_START 2
#define MIN_CLAMP_WIDTH 4
#define MIN_BLACK_WIDTH 16

static guint
chosen_or (int setting, guint automatic)
{
  return setting >= 0 ? (guint) setting : automatic;
}

static void
set_sync_path (AfeChipConfig *config, const AfeSettings *settings, int blank_lines)
{
  gboolean separate = config->sync_source == AFE_SYNC_SEPARATE;
  guint post_coast = CLAMP (blank_lines - 2, MIN_POST_COAST_LINES, MAX_POST_COAST_LINES);

  config->sog_threshold_mv = chosen_or (settings->sog_threshold_mv, SOG_THRESHOLD_MV);
  config->pre_coast_lines =
      chosen_or (settings->pre_coast_lines, separate ? SEPARATE_COAST_LINES : PRE_COAST_LINES);
  config->post_coast_lines =
      chosen_or (settings->post_coast_lines, separate ? SEPARATE_COAST_LINES : post_coast);
}

void
afe_setup_idle (AfeChipConfig *config, const AfeSettings *settings)
{
  if (!config->divider) {
    config->levels = afe_setup_nominal_levels (FALSE);
    config->clamp_start = MIN_CLAMP_START;
    config->clamp_width = MIN_CLAMP_WIDTH;
    config->black_width = MIN_BLACK_WIDTH;
  }
  config->divider = IDLE_DIVIDER;
  config->sample_rate_hz = IDLE_RATE_HZ;
  set_sync_path (config, settings, G_MAXINT);
}

/* The first half of the back porch stays black even on a source that starts its picture early.
 * The black-level loop needs more room than the clamp, and may have to take the front porch. */
static void
place_clamp (AfeChipConfig *config, const AfeFamily *family, const AfeMode *mode, gboolean wary)
{
  double scale = config->divider / mode->h_total;
  double lobe = config->tri_level ? mode->h_sync * scale : 0, back = mode->h_back * scale;
  double front = (mode->h_total - mode->h_sync - mode->h_back - mode->width) * scale -
                 (config->tri_level ? lobe : 0);
  double start = MAX (MIN_CLAMP_START, back / (wary ? 32 : 8));
  double width = MAX (MIN_CLAMP_WIDTH, wary ? 0 : back / 2 - start);

  config->clamp_start = (guint) ceil (lobe + start);
  config->clamp_width = (guint) MAX (MIN (width, back - start - 1), 1);
  config->black_width = (guint) MAX (width, MIN_BLACK_WIDTH);
  if (!family->has_black_loop || start + MIN_BLACK_WIDTH + 1 <= back)
    return;

  config->black_width = 0;
  if (front >= 2 * MIN_BLACK_WIDTH && config->divider <= family->max_clamp_start && !wary) {
    guint front_start = (guint) (lobe + back + mode->width * scale + (front - MIN_BLACK_WIDTH) / 2);

    config->black_width = MIN_BLACK_WIDTH;
    config->clamp_width = MIN_BLACK_WIDTH;
    config->clamp_start = front_start;
  }
}

void
afe_setup_timing (AfeChipConfig *config, const AfeFamily *family, const AfeSettings *settings,
                  const AfeSync *sync, const AfeMode *mode, const AfeSampling *sampling,
                  gboolean wary)
{
  int blank_lines =
      (int) (mode->v_sync + mode->v_back + afe_sync_early_half_lines (sync, mode) / 2) -
      (int) MAX (sync->v_sync_lines, mode->v_sync);

  config->standby = FALSE;
  config->divider = sampling->samples / afe_lanes_count (sampling->lanes);
  config->h_sync_samples = (guint) lround (mode->h_sync * config->divider / mode->h_total);
  config->sample_rate_hz = config->divider * sync->line_rate_hz;
  config->bandwidth_hz = settings->bandwidth_mhz >= 0
                             ? settings->bandwidth_mhz * 1e6
                             : BANDWIDTH_PER_RATE * mode->h_total * sync->line_rate_hz;
  config->peaking = chosen_or (settings->peaking, 0);
  set_sync_path (config, settings, blank_lines);
  place_clamp (config, family, mode, wary);
  config->clamp_start = chosen_or (settings->clamp_start, config->clamp_start);
  config->clamp_width = chosen_or (settings->clamp_width, config->clamp_width);
}

/* The chip spans 0 to 255 in YPbPr too; studio swing is 16 to 235, and 16 to 240 for chroma. */
AfeLevels
afe_setup_nominal_levels (gboolean ypbpr)
{
  if (ypbpr)
    return (AfeLevels){ { 224 / 255.0, 219 / 255.0, 224 / 255.0 }, { 0, 16, 0 } };
  return (AfeLevels){ { 1, 1, 1 } };
}

AfeLevels
afe_setup_levels (const AfeSettings *settings, const AfeTuning *tuning, gboolean ypbpr)
{
  AfeLevels levels = afe_setup_nominal_levels (ypbpr);

  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    double by_hand = settings->gain * settings->gains[c];
    /* On a colour difference, an offset would tint and not brighten. */
    double brightness = ypbpr && c != 1 ? 0 : settings->offset;

    levels.gain[c] *= by_hand != 1 ? by_hand : tuning->gain[c];
    levels.offset[c] += tuning->offset[c] + brightness + settings->offsets[c];
    levels.offset[c] *= tuning->offset_reversed ? -1 : 1;
  }
  return levels;
}

AfeLevels
afe_setup_explain_levels (const AfeLevels *applied, const AfeTuning *tuning, gboolean ypbpr)
{
  AfeLevels levels = afe_setup_nominal_levels (ypbpr);

  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    levels.gain[c] = round (1e4 * applied->gain[c] / levels.gain[c]) / 1e4;
    levels.offset[c] = applied->offset[c] * (tuning->offset_reversed ? -1 : 1) - levels.offset[c] -
                       round (tuning->offset[c]);
  }
  return levels;
}
