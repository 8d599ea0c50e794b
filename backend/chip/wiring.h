/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How a board wires and sets up its chip. Board files fill this in. */

#pragma once

#include <glib.h>

#define AFE_N_CHANNELS 3 /* Red, green, blue; or Pr, Y, Pb. */

typedef enum {
  AFE_CRYSTAL_KEEP, /* As the chip is found. */
  AFE_CRYSTAL_FULL,
  AFE_CRYSTAL_HALF,
  AFE_CRYSTAL_OFF,
} AfeCrystalOutput;

typedef enum {
  AFE_PIN_UNUSED,
  AFE_PIN_ACTIVE_HIGH,
  AFE_PIN_ACTIVE_LOW, /* FMS9874A only. */
} AfePinUse;

/* In the order of the X980xx's register 0x1A. */
typedef enum {
  AFE_OUTPUT_RED = 1 << 0,
  AFE_OUTPUT_RED_SECONDARY = 1 << 1,
  AFE_OUTPUT_GREEN = 1 << 2,
  AFE_OUTPUT_GREEN_SECONDARY = 1 << 3,
  AFE_OUTPUT_BLUE = 1 << 4,
  AFE_OUTPUT_BLUE_SECONDARY = 1 << 5,
  AFE_OUTPUT_CLOCK_INVERTED = 1 << 6,
  AFE_OUTPUT_CLOCK = 1 << 7,
} AfeOutputs;

/* What a board may have beside its chip. */
typedef enum {
  AFE_PART_SECOND_CHIP = 1 << 0,
  AFE_PART_INVERTED_CHIP = 1 << 1, /* The second chip's clock-invert pin is tied high. */
  AFE_PART_RESET_LINE = 1 << 2,
  AFE_PART_POWER_DOWN_LINE = 1 << 3,
  AFE_PART_CSYNC_INVERTER = 1 << 4,
} AfeBoardParts;

typedef struct {
  /* Every family. On the X980xx the three external signals and the invert pin share CLKINV, so
   * a board has at most one of them. */
  gboolean dc_coupled;
  gboolean external_clock;
  AfePinUse external_clamp, external_coast;
  gboolean invert_toggled; /* The clock-invert pin is in use. Otherwise an X980xx ignores it. */
  gboolean standby;        /* Power down while there is no signal. */
  guint oversample;        /* The least samples per pixel: 1 or 2. */

  /* X980xx */
  guint bus_width; /* 24 or 48. */
  gboolean bus_interleave, bus_swap;
  gboolean data_on_rising_edge;
  gboolean hsout_active_low, vsout_active_low;
  guint hsout_width; /* Pixels. */
  AfeOutputs three_state;
  AfeCrystalOutput crystal_output;
  guint clamp_impedance_ohms; /* 1600 / n, for n from 1 to 7. */
  gboolean clamp_in_coast;
  gboolean ablc;
  guint ablc_width; /* 16, 32, 64 or 128 samples; 0 fits it to the porch. */
  guint ablc_lines; /* The time constant: a power of two from 32 to 4096. */
  gboolean offset_half_range;
  guint hsync_threshold_mv; /* 400 to 3200; 0 for one that any source reaches. */
  gboolean glitch_filter, sog_filter, sog_hysteresis;

  /* FMS9874A */
  gboolean odd_samples;      /* OUTPHASE */
  gboolean subdivider_phase; /* PLLFAZ */
  gboolean sync_stripper;    /* DCSOUT drives HSIN and the grabber's sync input. */
} AfeWiring;

#define AFE_WIRING_DEFAULT                                                                         \
  {                                                                                                \
    .oversample = 1, .bus_width = 24, .hsout_width = 16, .clamp_impedance_ohms = 228,              \
    .ablc = TRUE, .ablc_lines = 512, .glitch_filter = TRUE, .sog_filter = TRUE,                    \
    .sog_hysteresis = TRUE                                                                         \
  }

/* For tables of keys. */
#define AFE_WIRING_FIELD(field) offsetof (AfeWiring, field)
