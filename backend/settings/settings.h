/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* All that a user can set, declared once for the element's properties and afe-ctl's flags. */

#pragma once

#include "chip/wiring.h"
#include "mode/sync.h"

#define AFE_AUTOMATIC (-1)

typedef enum {
  AFE_IO_AUTO,
  AFE_IO_MMAP,
  AFE_IO_DMABUF,
  AFE_IO_DMABUF_IMPORT,
} AfeIoMode;

typedef enum {
  AFE_COLOR_AUTO,
  AFE_COLOR_RGB,
  AFE_COLOR_YPBPR,
} AfeColorSpace;

typedef enum {
  AFE_ADJUST_CLOCK = 1 << 0,
  AFE_ADJUST_PHASE = 1 << 1,
  AFE_ADJUST_POSITION = 1 << 2,
  AFE_ADJUST_LEVELS = 1 << 3,
  AFE_ADJUST_TRACK = 1 << 4,
} AfeAdjustFlags;

#define AFE_ADJUST_DEFAULT (AFE_ADJUST_CLOCK | AFE_ADJUST_PHASE | AFE_ADJUST_POSITION)

typedef enum {
  AFE_NO_SIGNAL_WAIT,
  AFE_NO_SIGNAL_BLACK,
  AFE_NO_SIGNAL_FREEZE,
  AFE_NO_SIGNAL_ERROR,
} AfeNoSignal;

typedef struct {
  /* NULL, or 0, where the board file decides. */
  char *board, *device, *timing_device, *chip, *i2c_device;
  guint i2c_address;
  AfeIoMode io_mode;

  guint input;
  AfeSyncSource sync_source;
  AfeColorSpace color_space;
  char *mode, *mode_file;
  double gain, gains[AFE_N_CHANNELS], offset, offsets[AFE_N_CHANNELS], phase_degrees;
  guint h_total;
  int h_position, v_position;
  AfeAdjustFlags auto_adjust;
  char *calibration_file;
  gboolean alternate_sampling;
  AfeNoSignal no_signal;
  guint64 timeout_ns;

  double bandwidth_mhz;
  int peaking, sog_threshold_mv, pre_coast_lines, post_coast_lines, clamp_start, clamp_width;

  char *sim_board, *sim_inputs[2];
} AfeSettings;

typedef enum {
  AFE_SETTING_TEXT,
  AFE_SETTING_BOOLEAN,
  AFE_SETTING_INT,
  AFE_SETTING_UINT,
  AFE_SETTING_UINT64,
  AFE_SETTING_DOUBLE,
  AFE_SETTING_CHOICE,
  AFE_SETTING_FLAGS,
} AfeSettingType;

/* What a change takes while capturing. */
typedef enum {
  AFE_EFFECT_WIRING = 1 << 0,    /* Nothing until the board is opened again. */
  AFE_EFFECT_ROUTE = 1 << 1,     /* A new look for sync. */
  AFE_EFFECT_MODE = 1 << 2,      /* A new choice of mode. */
  AFE_EFFECT_SAMPLING = 1 << 3,  /* Other register values, and perhaps another window. */
  AFE_EFFECT_ELSEWHERE = 1 << 4, /* Nothing of the chip or the grabber. */
} AfeEffect;

typedef enum {
  AFE_SETTING_CONTROLLABLE = 1 << 0,
  AFE_SETTING_IN_PRESETS = 1 << 1,
  AFE_SETTING_NEEDS_FILTER = 1 << 2,
  AFE_SETTING_NEEDS_SYNC_PROCESSOR = 1 << 3,
  AFE_SETTING_IS_ACTION = 1 << 4, /* Every set of this text counts, even of an equal value. */
} AfeSettingTraits;

typedef struct {
  int value;
  const char *name, *description; /* The name is NULL after the last. */
} AfeChoice;

typedef struct {
  const char *name, *title, *description;
  AfeSettingType type;
  gsize offset;
  AfeEffect effect;
  AfeSettingTraits traits;
  double initial, min, max;
  const char *initial_text;
  const AfeChoice *choices;
} AfeSetting;

/* In the order in which changes are to be taken up: a mode file before the modes named in it. */
const AfeSetting *afe_settings_table (guint *n_settings);
const AfeSetting *afe_setting_find (const char *name);

static inline gpointer
afe_setting_field (const AfeSetting *setting, const AfeSettings *settings)
{
  return G_STRUCT_MEMBER_P (settings, setting->offset);
}

/* Wiring starts unset, so that a board file can fill it in; its initial value is the last resort.
 */
void afe_settings_init (AfeSettings *settings);
void afe_settings_clear (AfeSettings *settings);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (AfeSettings, afe_settings_clear)

/* @to must have been initialised. */
void afe_settings_copy (AfeSettings *to, const AfeSettings *from);
void afe_setting_copy (const AfeSetting *setting, AfeSettings *to, const AfeSettings *from);
gboolean afe_setting_equal (const AfeSetting *setting, const AfeSettings *a, const AfeSettings *b);

/* Of any type but text. */
double afe_setting_get_number (const AfeSetting *setting, const AfeSettings *settings);
void afe_setting_set_number (const AfeSetting *setting, AfeSettings *settings, double number);

/* Empty text counts as none. */
void afe_setting_set_text (const AfeSetting *setting, AfeSettings *settings, const char *text);
