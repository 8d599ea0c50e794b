/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan/setup.h"

#include <math.h>

/* Within every chip's range from 15 kHz to its highest line rate. */
#define IDLE_DIVIDER 800
#define IDLE_RATE_HZ 75e6
#define IDLE_CLAMP_START 2
#define IDLE_CLAMP_WIDTH 4
#define IDLE_BLACK_WIDTH 16

#define SOG_THRESHOLD_MV 120
#define BANDWIDTH_PER_RATE 3

/* Combined sync has equalising and copy-protection pulses around VSYNC. */
#define SEPARATE_COAST_LINES 2
#define PRE_COAST_LINES 4
#define MIN_POST_COAST_LINES 3
#define MAX_POST_COAST_LINES 12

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
    config->clamp_start = IDLE_CLAMP_START;
    config->clamp_width = IDLE_CLAMP_WIDTH;
    config->black_width = IDLE_BLACK_WIDTH;
  }
  config->divider = IDLE_DIVIDER;
  config->sample_rate_hz = IDLE_RATE_HZ;
  set_sync_path (config, settings, G_MAXINT);
}

void
afe_setup_timing (AfeChipConfig *config, const AfeSource *source, const AfeSampling *sampling,
                  gboolean probing)
{
  const AfeSettings *settings = source->conditions.settings;
  const AfeSync *sync = &source->signal.sync;
  const AfeMode *mode = &source->tuning.mode;
  const AfeClamp clamp = afe_source_clamp (source, sampling->samples, probing);
  int blank_lines =
      (int) (mode->v_sync + mode->v_back + afe_sync_early_half_lines (sync, mode) / 2) -
      (int) MAX (sync->v_sync_lines, mode->v_sync);

  config->standby = FALSE;
  config->h_polarity = sync->h_polarity;
  config->tri_level = source->tri_level;
  config->ypbpr = source->ypbpr;
  config->divider = sampling->samples / afe_lanes_count (sampling->lanes);
  config->h_sync_samples = (guint) lround (mode->h_sync * config->divider / mode->h_total);
  config->sample_rate_hz = config->divider * sync->line_rate_hz;
  config->bandwidth_hz =
      settings->bandwidth_mhz >= 0
          ? settings->bandwidth_mhz * 1e6
          : BANDWIDTH_PER_RATE * (probing ? sampling->samples : mode->h_total) * sync->line_rate_hz;
  config->peaking = chosen_or (settings->peaking, 0);
  config->clamp_start = clamp.start;
  config->clamp_width = clamp.width;
  config->black_width = clamp.black_width;
  set_sync_path (config, settings, blank_lines);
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
