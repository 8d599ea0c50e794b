/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A video timing, and the arithmetic on it. */

#pragma once

#include <glib.h>

#define AFE_MODE_NAME_SIZE 64
#define AFE_MODE_MAX_TOTAL 16383 /* Pixels per line, and lines per frame. */
#define AFE_MODE_MIN_SIZE 16
#define AFE_MODE_MIN_CLOCK_HZ 1e6
#define AFE_MODE_MAX_CLOCK_HZ 2e9
#define AFE_NTSC_RATIO 1.001

typedef enum {
  AFE_POLARITY_UNKNOWN,
  AFE_POLARITY_POSITIVE,
  AFE_POLARITY_NEGATIVE,
} AfePolarity;

typedef enum {
  AFE_MODE_USER,
  AFE_MODE_STANDARD, /* VESA DMT or CTA-861. */
  AFE_MODE_PRESET,
  AFE_MODE_CVT,
  AFE_MODE_GTF,
  AFE_MODE_GENERIC,
} AfeModeOrigin;

typedef struct {
  char name[AFE_MODE_NAME_SIZE];
  AfeModeOrigin origin;
  double pixel_clock_hz;

  /* Borders count as porch. A porch is negative where HSYNC overlaps the picture. */
  guint width, h_sync;
  int h_back;
  double h_total; /* Fractional on some consoles. */

  guint height, v_total; /* Of the whole frame. */
  guint v_sync, v_back;  /* Of the first field; the second field's back porch is a line longer. */

  AfePolarity h_polarity, v_polarity;
  AfePolarity c_polarity; /* Of composite sync. */
  gboolean interlaced;
  gboolean double_scan; /* Each row is sent twice. The vertical figures count both. */
  gboolean television;  /* SDTV or HDTV. A 60 Hz mode also comes at 1/1.001 of its rate. */
} AfeMode;

typedef struct {
  guint numerator, denominator;
} AfeFraction;

/* From the end of the picture to HSYNC, in pixels. */
double afe_mode_h_front (const AfeMode *mode);

double afe_mode_line_rate_hz (const AfeMode *mode);
double afe_mode_frame_rate_hz (const AfeMode *mode);

/* 720p and 1080: BT.709, and tri-level sync when the sync is on green. */
gboolean afe_mode_is_hdtv (const AfeMode *mode);

/* The frame rate for caps, of @mode running at @line_rate_hz: the nearest standard rate for
 * television, else to 0.01 Hz. In lowest terms. */
AfeFraction afe_mode_frame_rate (const AfeMode *mode, double line_rate_hz);

AfeFraction afe_mode_pixel_aspect (const AfeMode *mode);

/* Names @mode after its size and rate, such as "1024x768p60". */
void afe_mode_set_default_name (AfeMode *mode);

const char *afe_mode_origin_name (AfeModeOrigin origin);

/* Whether the figures are within the limits above, and picture, sync and porches fit into the
 * totals. */
gboolean afe_mode_validate (const AfeMode *mode, GError **error);

/* The other line rate at which a television mode runs: 1.001 times slower or faster than its own.
 * For a mode with only one rate, its own. */
double afe_mode_ntsc_line_rate_hz (const AfeMode *mode);
