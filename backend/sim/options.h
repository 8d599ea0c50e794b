/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* How the virtual board is built, and what is wrong with it. docs/virtual-board.md says what each
 * option does. The first value of an enum is its default. */

#pragma once

#include "sim/keys.h"

typedef enum {
  AFE_SIM_PIN_LOW,
  AFE_SIM_PIN_HIGH,
  AFE_SIM_PIN_ACTIVE_HIGH,
  AFE_SIM_PIN_ACTIVE_LOW,
} AfeSimPin;

typedef struct {
  enum {
    AFE_SIM_BUS_24,
    AFE_SIM_BUS_48
  } bus_width;
  gboolean interleave, bus_swap;
  enum {
    AFE_SIM_EDGE_RISING,
    AFE_SIM_EDGE_FALLING
  } clock_edge;
  enum {
    AFE_SIM_DATACLK,
    AFE_SIM_DATACLK_INVERSE
  } clock_pin;
  enum {
    AFE_SIM_HSOUT_HIGH,
    AFE_SIM_HSOUT_LOW
  } hsout;
  enum {
    AFE_SIM_VSOUT_UNUSED,
    AFE_SIM_VSOUT_HIGH,
    AFE_SIM_VSOUT_LOW
  } vsout;
  enum {
    AFE_SIM_COUPLING_AC,
    AFE_SIM_COUPLING_DC
  } coupling;
  enum {
    AFE_SIM_CLKINV_LOW,
    AFE_SIM_CLKINV_HIGH,
    AFE_SIM_CLKINV_TOGGLE,
    AFE_SIM_CLKINV_CLAMP,
    AFE_SIM_CLKINV_COAST,
    AFE_SIM_CLKINV_CLOCK,
  } clkinv;
  AfeSimPin clamp_pin, coast_pin;
  gboolean xck, stripper;
  enum {
    AFE_SIM_SECOND_NONE,
    AFE_SIM_SECOND_INVERTED,
    AFE_SIM_SECOND_PLAIN
  } second_chip;
  double second_skew_ps, second_gain[3], second_offset[3];
  int h_delay, v_delay;
  double h_delay_ns;
  guint i2c_rate_khz;
  enum {
    AFE_SIM_HELD_NONE,
    AFE_SIM_HELD_RESET,
    AFE_SIM_HELD_POWER_DOWN
  } held;
} AfeSimWiring;

/* How the grabber and its driver behave. */
typedef struct {
  enum {
    AFE_SIM_PLANES_SINGLE,
    AFE_SIM_PLANES_MULTI
  } planes;
  guint data_offset;
  gboolean subdev;
  guint pad;
  enum {
    AFE_SIM_TIMINGS_ANY,
    AFE_SIM_TIMINGS_STANDARD,
    AFE_SIM_TIMINGS_NONE
  } timings;
  gboolean events;
  enum {
    AFE_SIM_MEASURE_REFERENCE,
    AFE_SIM_MEASURE_AFE_CLOCK,
    AFE_SIM_MEASURE_PRESET
  } measure;
  guint measure_jitter, recount_frames;
  gboolean bogus_measurement;
  guint width_align;
  enum {
    AFE_SIM_ROUND_UP,
    AFE_SIM_ROUND_DOWN
  } width_rounding, height_rounding;
  guint stride_align, stride_pad;
  gboolean stride_requests, change_error;
  enum {
    AFE_SIM_FIELDS_TOP_FIRST,
    AFE_SIM_FIELDS_BOTTOM_FIRST,
    AFE_SIM_FIELDS_INTERLACED,
    AFE_SIM_FIELDS_ALTERNATE,
  } fields;
  AfeSimList formats; /* Rows of afe_sim_formats. */
  enum {
    AFE_SIM_SEQUENCE_ALL,
    AFE_SIM_SEQUENCE_DELIVERED
  } sequence;
  guint sequence_start;
  enum {
    AFE_SIM_STAMP_END,
    AFE_SIM_STAMP_START,
    AFE_SIM_STAMP_ZERO,
    AFE_SIM_STAMP_RANDOM,
    AFE_SIM_STAMP_WALL,
    AFE_SIM_STAMP_WRAPPING,
  } timestamps;
  gboolean partial_first_frame, responsive, create_bufs, expbuf, dmabuf_import, dma_heap, orphans;
  guint max_buffers, min_queued;
  gboolean cache_hints;
  enum {
    AFE_SIM_CROSSING_STORE,
    AFE_SIM_CROSSING_DAMAGE
  } line_crossing;

  /* What sets the receivers of SoCs apart. */
  enum {
    AFE_SIM_WINDOW_GRABBER,
    AFE_SIM_WINDOW_RASTER
  } window;
  enum {
    AFE_SIM_MEDIA_NONE,
    AFE_SIM_MEDIA_DIRECT,
    AFE_SIM_MEDIA_BRIDGE
  } media;
  enum {
    AFE_SIM_LINK_ENABLED,
    AFE_SIM_LINK_DISABLED,
    AFE_SIM_LINK_AMBIGUOUS
  } link;
  enum {
    AFE_SIM_MISMATCH_EPIPE,
    AFE_SIM_MISMATCH_EINVAL
  } mismatch;
  enum {
    AFE_SIM_CODE_RGB,
    AFE_SIM_CODE_RBG
  } rgb_code;
  enum {
    AFE_SIM_LIST_ALL,
    AFE_SIM_LIST_CURRENT,
    AFE_SIM_LIST_BY_PAD,
    AFE_SIM_LIST_CURRENT_BY_PAD,
    AFE_SIM_LIST_BY_CODE
  } format_list;
  enum {
    AFE_SIM_CROP_NONE,
    AFE_SIM_CROP_LEFTOVER
  } crop;
  gboolean size_from_pad, pad_colorspace;
  guint bridge_align, height_align, max_width, min_height, max_height;
  guint video_input;
} AfeSimDriver;

typedef enum {
  AFE_SIM_NODE_OK,
  AFE_SIM_NODE_MISSING,
  AFE_SIM_NODE_FORBIDDEN,
  AFE_SIM_NODE_BUSY,
  AFE_SIM_NODE_OUTPUT,
} AfeSimNodeFault;

typedef struct {
  /* These count down as they strike. */
  guint i2c_nack, i2c_arbitration, error_frames, short_frames, drop_frames, eintr, eagain;
  guint fail_reqbufs, fail_qbuf, fail_streamon, fail_call;
  /* These strike once, when they are set. */
  gboolean chip_reset, queue_error;

  guint fail_errno;
  gboolean i2c_dead, chip_absent, removed, no_hsync, no_vsync, no_clock, unstable, out_of_range;
  AfeSimNodeFault node, i2c_node;
  enum {
    AFE_SIM_STALL_NONE,
    AFE_SIM_STALL_LASTING,
    AFE_SIM_STALL_UNTIL_RESTART
  } stall;
  enum {
    AFE_SIM_NONSENSE_NONE,
    AFE_SIM_NONSENSE_ZERO_TOTALS,
    AFE_SIM_NONSENSE_HUGE_TOTALS,
    AFE_SIM_NONSENSE_STRIDE,
    AFE_SIM_NONSENSE_SIZE,
  } nonsense;
  guint stuck_high, stuck_low; /* 0xRRGGBB */
  enum {
    AFE_SIM_SWAP_NONE,
    AFE_SIM_SWAP_RED_GREEN,
    AFE_SIM_SWAP_RED_BLUE,
    AFE_SIM_SWAP_GREEN_BLUE,
  } swap_channels;
} AfeSimFaults;

typedef struct {
  enum {
    AFE_SIM_CLOCK_REAL,
    AFE_SIM_CLOCK_VIRTUAL
  } clock;
  guint chip; /* A row of afe_sim_parts. */
  guint address;
  guint seed;
  double offset_error[3]; /* Codes; NAN leaves it to the seed. */
  double leakage_ua;      /* NAN leaves it to the family. */
  double status_lag_ms;
  enum {
    AFE_SIM_REFUSES_DATA,
    AFE_SIM_REFUSES_POINTER
  } refused_byte;
  AfeSimWiring wiring;
  AfeSimDriver driver;
  AfeSimFaults faults;
} AfeSimOptions;

void afe_sim_options_init (AfeSimOptions *options);

/* Changes the options that @text names, or none if it fails. Touches no file. */
gboolean afe_sim_options_parse (AfeSimOptions *options, const char *text, GError **error);

/* Counts a fault down, and says whether it strikes. */
static inline gboolean
afe_sim_strikes (guint *count)
{
  if (*count == 0)
    return FALSE;
  (*count)--;
  return TRUE;
}
