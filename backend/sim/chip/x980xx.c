/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The X98014, X98017, X98021 and ISL98001. Names in brackets are sections of the data sheet. */

#include <string.h>

#include "sim/chip/chip.h"
#include "sim/random.h"
#include "sim/sim.h"

enum {
  SYNC_STATUS = 0x01,
  SYNC_POLARITY,
  HSYNC_SLICER,
  SOG_SLICER,
  INPUT,
  GAIN,
  OFFSET = 0x09,
  OFFSET_DAC = 0x0c,
  BANDWIDTH,
  HTOTAL_MSB,
  HTOTAL_LSB,
  PHASE,
  PRE_COAST,
  POST_COAST,
  PLL_MISC,
  CLAMP_START_MSB,
  CLAMP_START_LSB,
  CLAMP_WIDTH,
  ABLC,
  OUTPUT,
  HSOUT_WIDTH,
  THREE_STATE,
  POWER,
  VIDEO_TUNING,
  CLAMP_IMPEDANCE = 0x23,
};

/* A field is its register, lowest bit and width. */
#define GLITCH_FILTER_OFF HSYNC_SLICER, 7, 1
#define SOG_THRESHOLD SOG_SLICER, 0, 4
#define SOG_FILTER SOG_SLICER, 4, 1
#define SOG_HYSTERESIS_OFF SOG_SLICER, 5, 1
#define CHANNEL INPUT, 0, 1
#define DC_COUPLED INPUT, 1, 1
#define YUV INPUT, 2, 1
#define COMPOSITE INPUT, 3, 1
#define COMPOSITE_ON_HSYNC INPUT, 4, 1
#define CLAMP_IN_COAST INPUT, 5, 1
#define HALF_RANGE OFFSET_DAC, 0, 1
#define LOW_PASS BANDWIDTH, 1, 3
#define PEAKING BANDWIDTH, 4, 4
#define PIN_OFF PLL_MISC, 3, 1
#define PIN_FUNCTION PLL_MISC, 4, 2
#define CRYSTAL_HALVED PLL_MISC, 6, 1
#define CRYSTAL_OFF PLL_MISC, 7, 1
#define ABLC_OFF ABLC, 0, 1
#define ABLC_WIDTH ABLC, 2, 2
#define ABLC_BANDWIDTH ABLC, 4, 3
#define BUS_48 OUTPUT, 0, 1
#define INTERLEAVED OUTPUT, 1, 1
#define BUS_SWAP OUTPUT, 2, 1
#define CHROMA_422 OUTPUT, 4, 1
#define CHANGES_ON_RISING OUTPUT, 5, 1
#define VSOUT_LOW OUTPUT, 6, 1
#define HSOUT_LOW OUTPUT, 7, 1
#define PLL_OFF POWER, 3, 1
#define IMPEDANCE CLAMP_IMPEDANCE, 4, 3

enum {
  PIN_INVERTS,
  PIN_CLAMPS,
  PIN_COASTS,
  PIN_CLOCKS
};

#define SOG_DETECT_LINES 64
#define UNCLAMPED_LATCH_NS (100 * AFE_MILLISECOND)
#define TYPICAL_LEAKAGE_UA 0.05
#define CLAMP_SWITCH_OHMS 1600.0

/* [Register Listing]. What is not listed reads as 0. */
static const struct {
  guint8 reset, writable;
} register_map[AFE_SIM_N_REGISTERS] = {
  [HSYNC_SLICER] = { 0x44, 0xff },
  [SOG_SLICER] = { 0x08, 0xff },
  [INPUT] = { 0x00, 0xff },
  [GAIN] = { 0x55, 0xff },
  [GAIN + 1] = { 0x55, 0xff },
  [GAIN + 2] = { 0x55, 0xff },
  [OFFSET] = { 0x80, 0xff },
  [OFFSET + 1] = { 0x80, 0xff },
  [OFFSET + 2] = { 0x80, 0xff },
  [OFFSET_DAC] = { 0x00, 0xff },
  [BANDWIDTH] = { 0x0e, 0xff },
  [HTOTAL_MSB] = { 0x03, 0x3f },
  [HTOTAL_LSB] = { 0x20, 0xff },
  [PHASE] = { 0x00, 0x3f },
  [PRE_COAST] = { 0x08, 0xff },
  [POST_COAST] = { 0x00, 0xff },
  [PLL_MISC] = { 0x00, 0xff },
  [CLAMP_START_MSB] = { 0x00, 0x1f },
  [CLAMP_START_LSB] = { 0x00, 0xff },
  [CLAMP_WIDTH] = { 0x10, 0xff },
  [ABLC] = { 0x40, 0xff },
  [OUTPUT] = { 0x00, 0xff },
  [HSOUT_WIDTH] = { 0x10, 0xff },
  [THREE_STATE] = { 0x00, 0xff },
  [POWER] = { 0x00, 0xff },
  [VIDEO_TUNING] = { 0x47, 0xff },
  [CLAMP_IMPEDANCE] = { 0x08, 0xff },
};

static guint
get (const AfeSimChip *chip, guint reg, guint shift, guint width)
{
  return chip->in_effect[reg] >> shift & ((1U << width) - 1);
}

static void
x980xx_reset (AfeSimChip *chip)
{
  for (guint reg = 0; reg < AFE_SIM_N_REGISTERS; reg++)
    chip->registers[reg] = chip->in_effect[reg] = register_map[reg].reset;
}

/* What drives the CLKINV pin, as the chip sees it. */
static guint
pin_signal (const AfeSimChip *chip, const AfeSimPins *pins)
{
  const AfeSimWiring *wiring = &pins->options->wiring;

  if (get (chip, PIN_OFF))
    return AFE_SIM_CLKINV_LOW;
  if (chip->index == 0)
    return wiring->clkinv;
  if (wiring->second_chip == AFE_SIM_SECOND_INVERTED)
    return AFE_SIM_CLKINV_HIGH;
  return wiring->clkinv >= AFE_SIM_CLKINV_CLAMP ? wiring->clkinv : AFE_SIM_CLKINV_LOW;
}

static gboolean
has_clamp_pulse (const AfeSimChip *chip, const AfeSimPins *pins)
{
  return get (chip, PIN_FUNCTION) != PIN_CLAMPS || pin_signal (chip, pins) == AFE_SIM_CLKINV_CLAMP;
}

/* [HSYNC Slicer]: steps of 400 mV, with 240 mV of hysteresis. */
static gboolean
hsync_is_sliced (const AfeSimChip *chip, const AfeSimPins *pins, guint input)
{
  return afe_sim_pins_have_hsync (pins, input) &&
         400 * (get (chip, HSYNC_SLICER, 4 * input, 3) + 1) + 120 <
             pins->inputs[input]->keys.sync_level_mv;
}

/* [SOG Slicer]: steps of 20 mV above the sync tip, with 40 mV of hysteresis. */
static gboolean
sog_is_sliced (const AfeSimChip *chip, const AfeSimPins *pins, guint input)
{
  const AfeSimSource *source = pins->inputs[input];
  guint threshold_mv = 20 * get (chip, SOG_THRESHOLD);

  return source && afe_sim_source_has_sync_on_green (source) && !pins->options->faults.no_hsync &&
         threshold_mv > 0 &&
         threshold_mv + (get (chip, SOG_HYSTERESIS_OFF) ? 0 : 20) < source->keys.sync_level_mv;
}

static AfeSimSync
select_sync (const AfeSimChip *chip, const AfeSimPins *pins)
{
  guint input = get (chip, CHANNEL);
  gboolean coasted = pins->options->wiring.clkinv == AFE_SIM_CLKINV_COAST;
  gboolean filtered;
  AfeSimSync sync;

  if (get (chip, COMPOSITE) && !get (chip, COMPOSITE_ON_HSYNC)) {
    sync = afe_sim_pins_route_sync (pins, input, AFE_SIM_ROUTE_GREEN,
                                    sog_is_sliced (chip, pins, input), coasted);
    filtered = get (chip, SOG_FILTER) && !get (chip, SOG_HYSTERESIS_OFF);
  } else {
    sync = afe_sim_pins_route_sync (
        pins, input, get (chip, COMPOSITE) ? AFE_SIM_ROUTE_COMPOSITE : AFE_SIM_ROUTE_SEPARATE,
        hsync_is_sliced (chip, pins, input), coasted);
    filtered = !get (chip, GLITCH_FILTER_OFF);
  }
  if (sync.has_hsync && pins->inputs[input]->keys.spikes && !filtered)
    sync.unstable = TRUE;
  return sync;
}

/* [SOG Activity Detect]: a picture on green passes for sync, much of the time. */
static gboolean
green_mimics_sync (const AfeSimPins *pins, guint input, guint percent)
{
  const AfeSimSource *source = pins->inputs[input];

  return source && !afe_sim_source_has_sync_on_green (source) &&
         !afe_sim_source_is_black (source) &&
         afe_sim_random (pins->options->seed + percent + input, pins->time_ns / 1000) % 100 <
             percent;
}

/* The status register in the low byte, and the polarity register in the high one. */
static guint
x980xx_sense (const AfeSimChip *chip, const AfeSimPins *pins)
{
  guint status = (get (chip, COMPOSITE) && select_sync (chip, pins).has_vsync) << 7, polarity = 0;

  for (guint input = 0; input < 2; input++) {
    const AfeSimSource *source = pins->inputs[input];
    gboolean hsync = hsync_is_sliced (chip, pins, input), sog = sog_is_sliced (chip, pins, input);
    gboolean vsync = afe_sim_pins_have_vsync (pins, input);

    status |= (hsync | vsync << 2 | sog << 4) << input;
    polarity |= ((hsync && !afe_sim_pins_hsync_positive (pins, input)) |
                 (vsync && source->mode.v_polarity != AFE_POLARITY_POSITIVE) << 2 |
                 (sog && source->keys.sync == AFE_SIM_SYNC_TRILEVEL) << 4)
                << input;
  }
  return polarity << 8 | status;
}

static guint
read_status (const AfeSimChip *chip, const AfeSimPins *pins)
{
  guint locked = afe_sim_chip_shows_lock (chip, pins);
  guint status = (afe_sim_chip_status (chip, pins) & 0xff) | locked << 6;

  for (guint input = 0; input < 2; input++) {
    const AfeSimSource *source = pins->inputs[input];

    /* The detector counts pulses, true or false. False ones may still come before any other bit. */
    status |= green_mimics_sync (pins, input, 75) << (4 + input);
    if (source &&
        (double) (pins->time_ns - source->timeline_ns) < SOG_DETECT_LINES * source->line_ns)
      status &= ~(0x10U << input);
  }
  return status;
}

/* [TriLevel Sync Detect]: sure at 600 mV from peak to peak, and blind at 300. */
static guint
read_polarity (const AfeSimChip *chip, const AfeSimPins *pins)
{
  guint polarity = afe_sim_chip_status (chip, pins) >> 8;

  for (guint input = 0; input < 2; input++) {
    const AfeSimSource *source = pins->inputs[input];

    if (source && afe_sim_random_unit (pins->options->seed, pins->time_ns / 1000) >=
                      source->keys.sync_level_mv / 150 - 1)
      polarity &= ~(0x10U << input);
    polarity |= green_mimics_sync (pins, input, 25) << (4 + input);
  }
  return polarity;
}

static int
x980xx_read (const AfeSimChip *chip, const AfeSimPins *pins, guint8 reg)
{
  if (reg == SYNC_STATUS)
    return read_status (chip, pins);
  if (reg == SYNC_POLARITY)
    return read_polarity (chip, pins);
  return reg < AFE_SIM_N_REGISTERS ? chip->registers[reg] : 0;
}

static void
x980xx_latch (AfeSimChip *chip)
{
  memcpy (chip->in_effect + GAIN, chip->registers + GAIN, OFFSET_DAC + 1 - GAIN);
  chip->latch_ns = G_MAXINT64;
}

static int
x980xx_write (AfeSimChip *chip, const AfeSimPins *pins, guint8 reg, guint8 value)
{
  if (reg >= AFE_SIM_N_REGISTERS)
    return 0;
  chip->registers[reg] = value & register_map[reg].writable;

  if (reg == HTOTAL_LSB)
    chip->in_effect[HTOTAL_MSB] = chip->registers[HTOTAL_MSB];
  if (reg >= GAIN && reg <= OFFSET_DAC)
    chip->latch_ns = MIN (chip->latch_ns, pins->time_ns + UNCLAMPED_LATCH_NS);
  else if (reg != HTOTAL_MSB)
    chip->in_effect[reg] = chip->registers[reg];
  /* [PGA]: the clamp pulse latches gain and offset. */
  if (has_clamp_pulse (chip, pins))
    x980xx_latch (chip);
  return 0;
}

static void
describe_coast (const AfeSimChip *chip, const AfeSimPins *pins, AfeSimSampler *sampler)
{
  const AfeSimSource *source = sampler->source;
  guint before = get (chip, PRE_COAST, 0, 8), after = get (chip, POST_COAST, 0, 8);
  guint field_lines = source->mode.v_total / (source->mode.interlaced ? 2 : 1);
  guint signal = pin_signal (chip, pins);

  if (get (chip, PIN_FUNCTION) == PIN_COASTS) {
    if (signal != AFE_SIM_CLKINV_COAST)
      sampler->bend_pixels = afe_sim_bend_pixels (source, 0, 0);
    if (signal != AFE_SIM_CLKINV_COAST && signal != AFE_SIM_CLKINV_LOW)
      sampler->loop.can_lock = FALSE;
    return;
  }
  if (source->keys.macrovision >= AFE_SIM_MACROVISION_PAL)
    sampler->bend_pixels = afe_sim_bend_pixels (source, 0, 0);
  else
    sampler->bend_pixels = afe_sim_bend_pixels (source, before, after);
  if (before + afe_sim_source_vsync_lines (source) + after >= field_lines)
    sampler->loop.can_lock = FALSE;
}

static void
describe_clock (const AfeSimChip *chip, const AfeSimPins *pins, AfeSimSampler *sampler)
{
  const AfeSimSource *source = sampler->source;
  guint function = get (chip, PIN_FUNCTION), signal = pin_signal (chip, pins);
  AfeSimLoop *loop = &sampler->loop;
  double line_rate_hz;

  loop->divider = get (chip, HTOTAL_MSB, 0, 6) << 8 | get (chip, HTOTAL_LSB, 0, 8);
  loop->trailing_edge = !get (chip, PLL_MISC, get (chip, CHANNEL), 1);
  if (!sampler->sync.has_hsync)
    return;

  line_rate_hz = 1e9 / source->line_ns;
  if (function == PIN_CLOCKS) {
    loop->divider = source->mode.h_total;
    loop->running = signal == AFE_SIM_CLKINV_CLOCK;
  } else {
    loop->running = !get (chip, PLL_OFF) && loop->divider > 0;
  }
  loop->can_lock =
      (loop->divider >= 0x200 || function == PIN_CLOCKS) &&
      afe_sim_within_rating (line_rate_hz, 10e3, 150e3) &&
      afe_sim_within_rating (line_rate_hz * loop->divider, 10e6, chip->part->max_rate_hz);
  if (function != PIN_CLOCKS)
    describe_coast (chip, pins, sampler);

  sampler->phase_samples = get (chip, PHASE, 0, 6) / 64.0;
  if (function == PIN_INVERTS) {
    sampler->inverted = signal == AFE_SIM_CLKINV_HIGH;
    sampler->toggled = signal == AFE_SIM_CLKINV_TOGGLE;
    sampler->jitter_samples = signal == AFE_SIM_CLKINV_CLOCK ? 0.25 : 0;
  }
  /* [Initialization] */
  if (get (chip, VIDEO_TUNING, 0, 8) != 0x49 && line_rate_hz < 20e3)
    sampler->jitter_samples += 0.2;
  /* [Rare CSYNC Considerations] */
  sampler->edge_slips = source->keys.sync == AFE_SIM_SYNC_COMPOSITE && !source->keys.serrations &&
                        !sampler->sync.h_positive;
}

static void
describe_clamp (const AfeSimChip *chip, const AfeSimPins *pins, AfeSimSampler *sampler)
{
  gboolean board_dc = pins->options->wiring.coupling == AFE_SIM_COUPLING_DC;
  gboolean external = get (chip, PIN_FUNCTION) == PIN_CLAMPS;
  AfeSimLevels *levels = &sampler->levels;
  gboolean pulsed;

  levels->clamp_start = get (chip, CLAMP_START_MSB, 0, 5) << 8 | get (chip, CLAMP_START_LSB, 0, 8);
  levels->clamp_width = get (chip, CLAMP_WIDTH, 0, 8);
  levels->clamps_in_vsync = get (chip, CLAMP_IN_COAST);
  pulsed = external ? has_clamp_pulse (chip, pins) : levels->clamp_start < sampler->loop.divider;

  if (board_dc && get (chip, DC_COUPLED))
    levels->restore = AFE_SIM_RESTORE_DIRECT;
  else if (board_dc || get (chip, DC_COUPLED) || !pulsed || !get (chip, IMPEDANCE))
    levels->restore = AFE_SIM_RESTORE_FLOATING;
  else if (external)
    levels->restore = AFE_SIM_RESTORE_EXTERNAL;
  else if (levels->clamp_width >= 2)
    levels->restore = AFE_SIM_RESTORE_INTERNAL;

  if (pulsed && !get (chip, ABLC_OFF)) {
    levels->ablc_width = 16 << get (chip, ABLC_WIDTH);
    levels->ablc_lines = 32 << get (chip, ABLC_BANDWIDTH);
    levels->ablc_external = external;
  }
}

/* [PGA], [Offset DAC] and Table 5. */
static void
describe_levels (const AfeSimChip *chip, const AfeSimPins *pins, AfeSimSampler *sampler)
{
  AfeSimLevels *levels = &sampler->levels;
  double leak_mv;

  describe_clamp (chip, pins, sampler);
  levels->ablc_step_codes = get (chip, HALF_RANGE) ? 0.125 : 0.25;
  levels->ablc_range_codes = 512 * levels->ablc_step_codes;
  leak_mv = afe_sim_leakage_mv (pins, sampler, TYPICAL_LEAKAGE_UA,
                                CLAMP_SWITCH_OHMS / MAX (get (chip, IMPEDANCE), 1));

  for (guint c = 0; c < 3; c++) {
    int coarse = (int) get (chip, OFFSET + c, 0, 8) - 0x80;

    levels->gain[c] = (0.5 + get (chip, GAIN + c, 0, 8) / 170.0) * 255 / 700;
    levels->error[c] = afe_sim_chip_offset_error (chip, pins, c, -4, 4) + leak_mv * levels->gain[c];
    levels->offset[c] = get (chip, YUV) && c != 1 ? 0x80 : 0;
    if (get (chip, ABLC_OFF))
      levels->offset[c] +=
          (4 * coarse + (int) get (chip, OFFSET_DAC, 2 + 2 * c, 2)) * levels->ablc_step_codes;
    else
      levels->digital[c] = coarse;
  }
}

/* Tables 3 and 4. */
static void
describe_filter (const AfeSimChip *chip, AfeSimSampler *sampler)
{
  static const double low_pass_mhz[] = { 100, 130, 150, 180, 230, 320, 480, 780 };
  static const double zero_mhz[] = { 0,   800, 400, 265, 200, 160, 135, 115,
                                     100, 90,  80,  70,  65,  60,  55,  50 };

  sampler->bandwidth_hz = low_pass_mhz[get (chip, LOW_PASS)] * 1e6;
  sampler->peaking_hz = zero_mhz[get (chip, PEAKING)] * 1e6;
}

static void
describe_bus (const AfeSimChip *chip, const AfeSimWiring *wiring, AfeSimBus *bus)
{
  gboolean wide = get (chip, BUS_48), board_wide = wiring->bus_width == AFE_SIM_BUS_48;
  gboolean latched_on_rising =
      (wiring->clock_edge == AFE_SIM_EDGE_RISING) == (wiring->clock_pin == AFE_SIM_DATACLK);
  gboolean swapped = wide && get (chip, BUS_SWAP);

  bus->chroma_422 = !wide && get (chip, CHROMA_422);
  bus->odd_lost = wide && !board_wide;
  bus->pairs_swapped = wide && swapped != wiring->bus_swap;
  for (guint odd = 0; odd < 2; odd++) {
    gboolean secondary = (wide || board_wide) && odd != (guint) swapped;

    bus->unsteady[odd] = latched_on_rising == (gboolean) get (chip, CHANGES_ON_RISING);
    if (wide && secondary && (gboolean) get (chip, INTERLEAVED) != wiring->interleave)
      bus->unsteady[odd] = !bus->unsteady[odd];
    for (guint c = 0; c < 3; c++) {
      gboolean driven = (wide || !secondary) && !get (chip, THREE_STATE, 2 * c + secondary, 1);
      guint converter = bus->chroma_422 && c == 0 && !odd ? 2 : c;

      bus->masks[odd][c] = driven && !get (chip, POWER, converter, 1) ? 0xff : 0;
    }
  }
}

/* [HSOUT], Table 7 and [VSOUT]. */
static void
describe_framing (const AfeSimChip *chip, const AfeSimWiring *wiring, AfeSimSampler *sampler)
{
  guint hsout_width = get (chip, HSOUT_WIDTH, 0, 8);

  if (get (chip, BUS_48))
    hsout_width &= ~1U;
  else if (get (chip, YUV))
    hsout_width |= 1;
  sampler->framed = hsout_width > 0 && !get (chip, THREE_STATE, 7 - wiring->clock_pin, 1);
  if (get (chip, HSOUT_LOW) != (wiring->hsout == AFE_SIM_HSOUT_LOW))
    sampler->hsout_early = hsout_width;
  sampler->vsout_late = wiring->vsout != AFE_SIM_VSOUT_UNUSED &&
                        get (chip, VSOUT_LOW) != (wiring->vsout == AFE_SIM_VSOUT_LOW);
}

static void
x980xx_describe (const AfeSimChip *chip, const AfeSimPins *pins, AfeSimSampler *sampler)
{
  sampler->source = pins->inputs[get (chip, CHANNEL)];
  sampler->sync = select_sync (chip, pins);
  describe_clock (chip, pins, sampler);
  describe_levels (chip, pins, sampler);
  describe_filter (chip, sampler);
  describe_bus (chip, &pins->options->wiring, &sampler->bus);
  describe_framing (chip, &pins->options->wiring, sampler);
}

static guint
x980xx_crystal_divisor (const AfeSimChip *chip)
{
  return get (chip, CRYSTAL_OFF) ? 0 : 1 + get (chip, CRYSTAL_HALVED);
}

const AfeSimFamily afe_sim_x980xx = {
  .reset = x980xx_reset,
  .read = x980xx_read,
  .write = x980xx_write,
  .describe = x980xx_describe,
  .sense = x980xx_sense,
  .latch = x980xx_latch,
  .crystal_divisor = x980xx_crystal_divisor,
  .divider_registers = { HTOTAL_LSB, HTOTAL_LSB },
  .has_reset_pin = TRUE,
};
