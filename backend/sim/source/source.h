/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is plugged into an input: a timing, a picture, and their analog flaws.
 *
 * Pixels are counted from the line's origin, which is HSYNC's leading edge or the middle of
 * tri-level sync. Lines are counted from the field's VSYNC as a sync separator finds it, so from
 * the first equalizing pulse where there are any. */

#pragma once

#include "mode/mode.h"
#include "sim/source/canvas.h"

#define AFE_SIM_MAX_RISE 3.0

typedef struct {
  char *mode, *image;
  guint pattern, seed;
  enum {
    AFE_SIM_SYNC_SEPARATE,
    AFE_SIM_SYNC_COMPOSITE,
    AFE_SIM_SYNC_GREEN,
    AFE_SIM_SYNC_TRILEVEL,
  } sync;
  AfePolarity composite_polarity;
  enum {
    AFE_SIM_COLOR_AUTO,
    AFE_SIM_COLOR_RGB,
    AFE_SIM_COLOR_YPBPR
  } color_space;
  enum {
    AFE_SIM_MACROVISION_NONE,
    AFE_SIM_MACROVISION_NTSC,
    AFE_SIM_MACROVISION_PAL,
    AFE_SIM_MACROVISION_TAPE,
  } macrovision;
  double delay_pixels, rise_pixels, drift_pixels_per_s, noise_codes, jitter_ps, ppm;
  double level_mv[3], black_mv[3], dc_mv[3], sync_level_mv;
  int equalizing_lines;
  guint disturbed_lines;
  gboolean serrations, spikes;
} AfeSimSourceKeys;

/* Touches no file. Clear @keys afterwards, whatever the result. */
gboolean afe_sim_source_keys_parse (AfeSimSourceKeys *keys, const char *text, GError **error);
void afe_sim_source_keys_clear (AfeSimSourceKeys *keys);

typedef struct {
  AfeSimSourceKeys keys; /* With every default resolved. */
  AfeMode mode;          /* As it runs: ppm included. */
  double line_ns, frame_ns;

  /* Set when it is plugged. */
  guint serial;
  guint timeline;     /* Shared with the source before it, if the sync ran on unbroken. */
  gint64 timeline_ns; /* When that sync began. */
  gint64 plugged_ns;
  gint64 origin_ns; /* The VSYNC of its frame 0. */

  /* Private. */
  AfeSimCanvas still, moving; /* As drawn: a double-scanned pattern has half the rows. */
  AfeSimCanvas doubled;
  guint64 frame;
} AfeSimSource;

/* Sets @source to NULL for "none". */
gboolean afe_sim_source_new (const char *text, const GArray *user_modes, AfeSimSource **source,
                             GError **error);
AfeSimSource *afe_sim_source_ref (AfeSimSource *source);
void afe_sim_source_unref (AfeSimSource *source);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeSimSource, afe_sim_source_unref)

gboolean afe_sim_source_is_moving (const AfeSimSource *source);
gboolean afe_sim_source_is_black (const AfeSimSource *source);
gboolean afe_sim_source_has_sync_on_green (const AfeSimSource *source);

/* Whether a grabber could not tell the two apart. */
gboolean afe_sim_source_same_sync (const AfeSimSource *a, const AfeSimSource *b);

/* The first VSYNC at or after @time_ns: of a frame, or else of a field, which @field then names. */
gint64 afe_sim_source_next_vsync (const AfeSimSource *source, gint64 time_ns, guint *field);

/* Of the VSYNC that a grabber receives. */
guint afe_sim_source_vsync_lines (const AfeSimSource *source);

/* Where the pulses of PAL or tape Macrovision pass for another VSYNC. */
int afe_sim_source_second_vsync_line (const AfeSimSource *source);

/* From a pixel's boundary to the middle of its transition. */
double afe_sim_source_lag_pixels (const AfeSimSource *source, gint64 time_ns);

/* The picture's row that @line of @field carries, or -1 in the blanking. A picture that runs on
 * into HSYNC ends in the line after its last, which gets a row beyond the height. */
int afe_sim_source_row_of_line (const AfeSimSource *source, guint field, int line);

/* The picture at @time_ns, valid until the next call. */
const AfeSimCanvas *afe_sim_source_show (AfeSimSource *source, gint64 time_ns);

/* Differs whenever row @y of the picture last shown does. */
guint64 afe_sim_source_row_version (const AfeSimSource *source, int y);
