/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chips, from their data sheets. A family turns its registers and pins into a description of
 * how it samples, in physical units; the rest of the board knows no register. */

#pragma once

#include "sim/options.h"
#include "sim/source/source.h"

#define AFE_SIM_MAX_CHIPS 2
#define AFE_SIM_N_REGISTERS 0x24

/* What the board puts on a chip's pins. */
typedef struct {
  const AfeSimOptions *options;
  AfeSimSource *inputs[2];
  gboolean invert_hsync, power_down;
  gint64 time_ns;
} AfeSimPins;

/* The sync that reaches the PLL and the grabber. Compared as bytes. */
typedef struct {
  guint timeline; /* The source's; 0 with neither pulse. */
  gboolean has_hsync, has_vsync;
  gboolean h_positive, v_positive;
  gboolean unstable;
  gboolean second_vsync; /* Macrovision that the separator mistakes. */
} AfeSimSync;

/* A change in any of this makes the PLL lock anew. Compared as bytes. */
typedef struct {
  double divider; /* Samples a line. */
  guint settings; /* Whatever else tunes the oscillator. */
  gboolean running;
  gboolean can_lock;
  gboolean trailing_edge;
} AfeSimLoop;

typedef enum {
  AFE_SIM_RESTORE_FLOATING, /* Nothing holds the input. */
  AFE_SIM_RESTORE_DIRECT,   /* DC coupling. */
  AFE_SIM_RESTORE_INTERNAL, /* A clamp where the registers put it. */
  AFE_SIM_RESTORE_EXTERNAL, /* A clamp where the board puts it: on black. */
} AfeSimRestore;

typedef struct {
  double gain[3];   /* Codes a millivolt. */
  double offset[3]; /* Codes, before the converter clips. */
  double error[3];  /* The same, unwanted: what ABLC removes. */
  int digital[3];   /* Codes, after the converter clips. */
  double noise_codes;

  AfeSimRestore restore;
  double clamp_start, clamp_width; /* Samples. */
  gboolean from_leading_edge;
  gboolean clamps_in_vsync;

  double ablc_width; /* Samples; 0 if ABLC does not run. */
  gboolean ablc_external;
  double ablc_range_codes, ablc_step_codes, ablc_lines;
} AfeSimLevels;

typedef struct {
  guint8 masks[2][4]; /* The channels that get through, of even and odd samples. */
  gboolean chroma_422;
  gboolean pairs_swapped;
  gboolean odd_lost;    /* The grabber has no secondary bus. */
  gboolean unsteady[2]; /* Even and odd samples are latched while they change. */
} AfeSimBus;

typedef struct {
  AfeSimSource *source; /* On the selected input; not owned. */
  AfeSimSync sync;
  AfeSimLoop loop;
  gboolean framed; /* The data clock and HSOUT reach the grabber. */

  double phase_samples;
  gboolean inverted, toggled; /* By the invert pin: always, and on odd frames. */
  double skew_ps;
  double jitter_samples;
  double bend_pixels;  /* Of the lines after VSYNC, where the PLL has not coasted over it. */
  gboolean edge_slips; /* The composite-sync anomaly. */
  int hsout_early;     /* Samples, where the grabber takes HSOUT's wrong edge. */
  gboolean vsout_late; /* The grabber takes VSOUT's wrong edge. */

  double bandwidth_hz, peaking_hz;
  AfeSimLevels levels;
  AfeSimBus bus;
} AfeSimSampler;

#define AFE_SIM_N_STATUS_BITS 16

/* A detector has to see or miss some pulses first, so each bit follows its input late. */
typedef struct {
  guint sensed, earlier;
  gint64 due_ns[AFE_SIM_N_STATUS_BITS]; /* When each turns from earlier to sensed. */
  gint64 lock_ends_ns;                  /* Until then, a lock that was lost still shows. */
} AfeSimStatus;

typedef struct AfeSimFamily AfeSimFamily;

typedef struct {
  const AfeSimFamily *family;
  double max_rate_hz;
} AfeSimPart;

typedef struct {
  const AfeSimPart *part;
  guint index;
  guint8 registers[AFE_SIM_N_REGISTERS];
  guint8 in_effect[AFE_SIM_N_REGISTERS]; /* Lags where a register needs latching. */
  gint64 latch_ns;                       /* When latch() is due, or G_MAXINT64. */
  gint64 locked_ns;                      /* Kept by the board; G_MAXINT64 for never. */
  AfeSimStatus status;
} AfeSimChip;

struct AfeSimFamily {
  void (*reset) (AfeSimChip *chip);
  /* As the SMBus transfers: the value or 0, or -errno. */
  int (*read) (const AfeSimChip *chip, const AfeSimPins *pins, guint8 reg);
  int (*write) (AfeSimChip *chip, const AfeSimPins *pins, guint8 reg, guint8 value);
  /* Whether it acknowledges @reg as the pointer byte of a write. NULL if it always does. */
  gboolean (*takes_pointer) (const AfeSimPins *pins, guint8 reg);
  /* Fills in @sampler, which starts as zeros. */
  void (*describe) (const AfeSimChip *chip, const AfeSimPins *pins, AfeSimSampler *sampler);
  /* These three may be NULL. */
  guint (*sense) (const AfeSimChip *chip, const AfeSimPins *pins); /* The detectors' inputs. */
  void (*latch) (AfeSimChip *chip);
  guint (*crystal_divisor) (const AfeSimChip *chip); /* 0 while the output is off. */
  guint8 divider_registers[2];
  gboolean has_reset_pin;
};

extern const AfeSimFamily afe_sim_x980xx, afe_sim_fms9874a;

/* Both in one order; the names end with NULL. */
extern const char *const afe_sim_part_names[];
extern const AfeSimPart afe_sim_parts[];

/* Call these when the detectors' inputs may have changed, and to move the time of the lock. */
void afe_sim_chip_sense (AfeSimChip *chip, const AfeSimPins *pins);
void afe_sim_chip_relock (AfeSimChip *chip, const AfeSimPins *pins, gint64 locked_ns);

/* For the families. */

/* What the detectors show now. */
guint afe_sim_chip_status (const AfeSimChip *chip, const AfeSimPins *pins);
gboolean afe_sim_chip_shows_lock (const AfeSimChip *chip, const AfeSimPins *pins);

/* How far the inputs' bias current lifts black. A whole line's charge flows back through the clamp
 * while it is closed. */
double afe_sim_leakage_mv (const AfeSimPins *pins, const AfeSimSampler *sampler, double typical_ua,
                           double clamp_ohms);

/* With the 1 % by which a part exceeds its rating. */
gboolean afe_sim_within_rating (double value, double min, double max);

/* The part's black-level error in codes: as the options give it, or else from @min to @max. */
double afe_sim_chip_offset_error (const AfeSimChip *chip, const AfeSimPins *pins, guint channel,
                                  int min, int max);

/* Whether the cable's HSYNC and VSYNC wires carry pulses, and their polarity at the chip. */
gboolean afe_sim_pins_have_hsync (const AfeSimPins *pins, guint input);
gboolean afe_sim_pins_have_vsync (const AfeSimPins *pins, guint input);
gboolean afe_sim_pins_hsync_positive (const AfeSimPins *pins, guint input);

typedef enum {
  AFE_SIM_ROUTE_SEPARATE,
  AFE_SIM_ROUTE_COMPOSITE,
  AFE_SIM_ROUTE_GREEN,
} AfeSimRoute;

/* The sync that comes from @input by @route. @sliced says whether the slicer finds its pulses, and
 * @coasted whether the board coasts the PLL itself. */
AfeSimSync afe_sim_pins_route_sync (const AfeSimPins *pins, guint input, AfeSimRoute route,
                                    gboolean sliced, gboolean coasted);

/* How far the lines after VSYNC swing when the PLL coasts only so many lines around it. */
double afe_sim_bend_pixels (const AfeSimSource *source, guint lines_before, guint lines_after);
