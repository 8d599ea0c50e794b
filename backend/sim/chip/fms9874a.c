/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The FMS9874A. Names in brackets are sections of the data sheet. */

#include <errno.h>
#include <string.h>

#include "sim/chip/chip.h"

enum {
  PLLN_MSB,
  PLL_CONTROL,
  GAIN,
  OFFSET = 0x05,
  CLAMP_DELAY = 0x08,
  CLAMP_WIDTH,
  CONFIG1,
  PHASE,
  PLL_CONFIG,
  CONFIG2,
  TEST = 0x0f,
};

/* A field is its register, lowest bit and width. */
#define SUBDIV PLL_CONTROL, 0, 2
#define PLLFAZ PLL_CONTROL, 2, 1
#define PLLN_LSB PLL_CONTROL, 4, 4
#define XCKSEL CONFIG1, 1, 1
#define XCLAMPOL CONFIG1, 2, 1
#define XCLAMP CONFIG1, 3, 1
#define COASTPOL CONFIG1, 4, 1
#define HSPOL CONFIG1, 5, 1
#define IPUMP PLL_CONFIG, 2, 3
#define FVCO PLL_CONFIG, 5, 2
#define RESERVED_STOP PLL_CONFIG, 7, 1
#define OUTPHASE CONFIG2, 4, 1

#define HSIN_THRESHOLD_MV 1500
#define STRIPPER_THRESHOLD_MV 150
#define QUIET_PUMP_UA 500.0
#define TEST_MODE_NOISE_CODES 4
/* The data sheet gives none. This is the least that the X980xx can be set to. */
#define CLAMP_OHMS 228

/* [Register Map], but for the test register: [Firmware] says that it cannot be trusted to start
 * as 0. */
static const guint8 reset_values[TEST + 1] = {
  0x69, 0xd0, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0xf4, 0x80, 0x24, 0x00, 0x00, 0x01,
};

static const guint8 read_only[TEST + 1] = { [CONFIG1] = 0xc0, [CONFIG2] = 0x0e };

static guint
get (const AfeSimChip *chip, guint reg, guint shift, guint width)
{
  return chip->registers[reg] >> shift & ((1U << width) - 1);
}

static void
fms9874a_reset (AfeSimChip *chip)
{
  memcpy (chip->registers, reset_values, sizeof reset_values);
}

static int
fms9874a_read (const AfeSimChip *chip, const AfeSimPins *pins, guint8 reg)
{
  if (reg == TEST)
    return -EREMOTEIO;
  return reg < TEST ? chip->registers[reg] : 0;
}

static int
fms9874a_write (AfeSimChip *chip, const AfeSimPins *pins, guint8 reg, guint8 value)
{
  if (reg <= TEST)
    chip->registers[reg] = (reset_values[reg] & read_only[reg]) | (value & ~read_only[reg]);
  return reg == TEST ? -EREMOTEIO : 0;
}

/* [Serial Interface] does not say which byte goes unacknowledged. */
static gboolean
fms9874a_takes_pointer (const AfeSimPins *pins, guint8 reg)
{
  return reg != TEST || pins->options->refused_byte != AFE_SIM_REFUSES_POINTER;
}

typedef enum {
  NEVER,
  IN_BLANKING,
  IN_PICTURE,
} Assertion;

/* When the chip takes a pin for asserted. */
static Assertion
asserted (AfeSimPin pin, gboolean active_high)
{
  if (pin == (active_high ? AFE_SIM_PIN_LOW : AFE_SIM_PIN_HIGH))
    return NEVER;
  return pin == (active_high ? AFE_SIM_PIN_ACTIVE_HIGH : AFE_SIM_PIN_ACTIVE_LOW) ? IN_BLANKING
                                                                                 : IN_PICTURE;
}

/* The chip selects nothing: the board hands it, and the grabber, whatever sync there is. */
static AfeSimSync
find_sync (const AfeSimPins *pins)
{
  const AfeSimWiring *wiring = &pins->options->wiring;
  const AfeSimSource *source = pins->inputs[0];
  gboolean coasted = wiring->coast_pin >= AFE_SIM_PIN_ACTIVE_HIGH;

  if (!source)
    return (AfeSimSync){ 0 };
  if (afe_sim_source_has_sync_on_green (source))
    return afe_sim_pins_route_sync (
        pins, 0, AFE_SIM_ROUTE_GREEN,
        wiring->stripper && source->keys.sync_level_mv > STRIPPER_THRESHOLD_MV, coasted);
  return afe_sim_pins_route_sync (
      pins, 0,
      source->keys.sync == AFE_SIM_SYNC_SEPARATE ? AFE_SIM_ROUTE_SEPARATE : AFE_SIM_ROUTE_COMPOSITE,
      source->keys.sync_level_mv > HSIN_THRESHOLD_MV, coasted);
}

/* [Phase Locked Loop], Tables 5 and 6. */
static void
describe_pll (const AfeSimChip *chip, const AfeSimPins *pins, AfeSimSampler *sampler)
{
  static const double bands_hz[][2] = {
    { 10e6, 40e6 }, { 10e6, 70e6 }, { 20e6, 120e6 }, { 20e6, 150e6 }
  };
  static const double pump_ua[] = { 50, 100, 150, 250, 350, 500, 750, 1500 };
  Assertion coast = asserted (pins->options->wiring.coast_pin, get (chip, COASTPOL));
  guint count = (get (chip, PLLN_MSB, 0, 8) << 4 | get (chip, PLLN_LSB)) + 1;
  double vco_hz = count * 1e9 / sampler->source->line_ns;
  const double *band_hz = bands_hz[get (chip, FVCO)];
  AfeSimLoop *loop = &sampler->loop;

  loop->divider = (double) count / (1 << get (chip, SUBDIV));
  loop->settings = get (chip, FVCO) << 2 | get (chip, SUBDIV);
  loop->running = get (chip, SUBDIV) != 3 && !get (chip, RESERVED_STOP);
  loop->can_lock = coast != IN_PICTURE && afe_sim_within_rating (vco_hz, band_hz[0], band_hz[1]) &&
                   afe_sim_within_rating (vco_hz, 12e6, chip->part->max_rate_hz);
  sampler->jitter_samples = 0.02 * MAX (QUIET_PUMP_UA / pump_ua[get (chip, IPUMP)] - 1, 0);
  sampler->inverted = get (chip, SUBDIV) == 1 && get (chip, PLLFAZ);
  if (coast == NEVER)
    sampler->bend_pixels = afe_sim_bend_pixels (sampler->source, 0, 0);
}

static void
describe_clock (const AfeSimChip *chip, const AfeSimPins *pins, AfeSimSampler *sampler)
{
  const AfeSimWiring *wiring = &pins->options->wiring;
  double line_rate_hz = 1e9 / sampler->source->line_ns;
  AfeSimLoop *loop = &sampler->loop;

  if (get (chip, XCKSEL))
    *loop = (AfeSimLoop){ sampler->source->mode.h_total, .running = wiring->xck, .can_lock = TRUE };
  else
    describe_pll (chip, pins, sampler);
  loop->running &= !pins->power_down;
  loop->can_lock &=
      afe_sim_within_rating (line_rate_hz, 15e3, 110e3) &&
      afe_sim_within_rating (line_rate_hz * loop->divider, 10e6, chip->part->max_rate_hz);
  loop->trailing_edge = (gboolean) get (chip, HSPOL) != sampler->sync.h_positive;

  sampler->phase_samples = get (chip, PHASE, 3, 5) / 32.0;
  sampler->inverted ^= (wiring->clkinv == AFE_SIM_CLKINV_HIGH) ^ get (chip, OUTPHASE);
  sampler->toggled = wiring->clkinv == AFE_SIM_CLKINV_TOGGLE;
}

/* [Clamps] */
static AfeSimRestore
find_restore (const AfeSimChip *chip, const AfeSimWiring *wiring)
{
  Assertion external = asserted (wiring->clamp_pin, get (chip, XCLAMPOL));

  if (wiring->coupling == AFE_SIM_COUPLING_DC)
    return get (chip, XCLAMP) && external == NEVER ? AFE_SIM_RESTORE_DIRECT
                                                   : AFE_SIM_RESTORE_FLOATING;
  if (get (chip, XCLAMP))
    return external == IN_BLANKING ? AFE_SIM_RESTORE_EXTERNAL : AFE_SIM_RESTORE_FLOATING;
  return get (chip, CLAMP_DELAY, 0, 8) && get (chip, CLAMP_WIDTH, 0, 8) ? AFE_SIM_RESTORE_INTERNAL
                                                                        : AFE_SIM_RESTORE_FLOATING;
}

/* [Analog-to-Digital Converter], by its formulas. The code for zero offset lies from 4 to 59. */
static void
describe_levels (const AfeSimChip *chip, const AfeSimPins *pins, AfeSimSampler *sampler)
{
  AfeSimLevels *levels = &sampler->levels;

  levels->noise_codes = get (chip, TEST, 0, 8) ? TEST_MODE_NOISE_CODES : 0;
  levels->restore = find_restore (chip, &pins->options->wiring);
  levels->clamp_start = get (chip, CLAMP_DELAY, 0, 8);
  levels->clamp_width = get (chip, CLAMP_WIDTH, 0, 8);
  /* The delay runs from the edge that the PLL does not lock to. */
  levels->from_leading_edge = sampler->loop.trailing_edge;

  for (guint c = 0; c < 3; c++) {
    levels->gain[c] = 255.0 / 500 * 255 / (255 + get (chip, GAIN + c, 0, 8));
    levels->offset[c] = 31.0 - get (chip, OFFSET + c, 2, 6);
    levels->error[c] = afe_sim_chip_offset_error (chip, pins, c, 4 - 31, 59 - 31) +
                       afe_sim_leakage_mv (pins, sampler, 0, CLAMP_OHMS) * levels->gain[c];
  }
}

static void
fms9874a_describe (const AfeSimChip *chip, const AfeSimPins *pins, AfeSimSampler *sampler)
{
  sampler->source = pins->inputs[0];
  sampler->sync = find_sync (pins);
  if (sampler->sync.has_hsync)
    describe_clock (chip, pins, sampler);
  describe_levels (chip, pins, sampler);
  sampler->framed = TRUE;
  sampler->bandwidth_hz = 400e6;
  memset (sampler->bus.masks, 0xff, sizeof sampler->bus.masks);
}

const AfeSimFamily afe_sim_fms9874a = {
  .reset = fms9874a_reset,
  .read = fms9874a_read,
  .write = fms9874a_write,
  .takes_pointer = fms9874a_takes_pointer,
  .describe = fms9874a_describe,
  .divider_registers = { PLLN_MSB, PLL_CONTROL },
};
