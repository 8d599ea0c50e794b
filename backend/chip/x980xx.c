/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The driver of the Intersil X98014, X98017, X98021 and ISL98001. */

#include "chip/x980xx.h"

#include "chip/driver.h"

#define TRI_LEVEL_POLLS 6

/* "HSYNC Slicer" advises 2.4 V for a falling edge, but behind the advised resistor a 3.3 V pulse
 * has only 2.1 V. No trial can tell, as the data sheet sets no limit to the activity bit's delay.
 * Every pulse crosses the level that it advises for a rising edge. */
#define AUTO_HSYNC_THRESHOLD_MV 800

#define CRYSTAL_BITS (X980XX_PLL_MISC_CRYSTAL_HALF | X980XX_PLL_MISC_CRYSTAL_OFF)

static guint8
bits_if (gboolean condition, guint8 bits)
{
  return condition ? bits : 0;
}

/* An FMS9874A does not acknowledge the first read, and so is never written to. */
static gboolean
x980xx_start (AfeChip *chip)
{
  afe_registers_read (&chip->regs, X980XX_HTOTAL_LSB);
  afe_registers_write (&chip->regs, X980XX_DPLL_SETUP, X980XX_DPLL_SETUP_VIDEO);
  chip->kept_bits = afe_registers_read (&chip->regs, X980XX_PLL_MISC) & CRYSTAL_BITS;
  return afe_registers_verify (&chip->regs, X980XX_DPLL_SETUP);
}

/* A reset need not show in the ISL98001's start-up value. It does in the lock edge and the pin's
 * function; where those are 0, as after a reset, the divider stands in for them. */
static gboolean
x980xx_was_reset (AfeChip *chip)
{
  AfeRegisters *regs = &chip->regs;
  guint8 witness = regs->shadow[X980XX_PLL_MISC] ? X980XX_PLL_MISC : X980XX_HTOTAL_MSB;

  return !afe_registers_verify (regs, X980XX_DPLL_SETUP) ||
         (chip->model->starts_tuned && !afe_registers_verify (regs, witness));
}

static gboolean
x980xx_recognise (AfeRegisters *regs)
{
  guint8 setup = afe_registers_read (regs, X980XX_DPLL_SETUP);

  return setup == X980XX_DPLL_SETUP_RESET || setup == X980XX_DPLL_SETUP_VIDEO;
}

/* The divider latches on its low byte, so that goes last, changed or not. */
static void
write_divider (AfeRegisters *regs, guint samples_per_line)
{
  if (afe_registers_write (regs, X980XX_HTOTAL_MSB, samples_per_line >> 8))
    afe_registers_forget (regs, X980XX_HTOTAL_LSB);
  afe_registers_write (regs, X980XX_HTOTAL_LSB, samples_per_line & 0xff);
}

/* The crystal output may clock the FPGA, so every write to its register repeats these bits. */
static guint8
crystal_bits (const AfeChip *chip)
{
  const guint8 bits[] = {
    [AFE_CRYSTAL_KEEP] = chip->kept_bits,
    [AFE_CRYSTAL_FULL] = 0,
    [AFE_CRYSTAL_HALF] = X980XX_PLL_MISC_CRYSTAL_HALF,
    [AFE_CRYSTAL_OFF] = X980XX_PLL_MISC_CRYSTAL_OFF,
  };

  return bits[chip->wiring.crystal_output];
}

static guint8
invert_pin_bits (const AfeWiring *wiring)
{
  if (wiring->external_clock)
    return X980XX_PLL_MISC_PIN_CLOCK;
  if (wiring->external_clamp)
    return X980XX_PLL_MISC_PIN_CLAMP;
  if (wiring->external_coast)
    return X980XX_PLL_MISC_PIN_COAST;
  return bits_if (!wiring->invert_toggled, X980XX_PLL_MISC_PIN_DISABLED);
}

/* Standard timings count from the leading edge. Of tri-level sync the slicer sees only the
 * negative lobe, whose trailing edge is the line's origin. */
static void
write_pll (AfeChip *chip, const AfeChipConfig *config)
{
  AfeRegisters *regs = &chip->regs;
  guint divider = afe_chip_limit_divider (chip, config->divider);
  int clamp_msb = regs->shadow[X980XX_CLAMP_START_MSB];

  /* A clamp that starts beyond the new line's end would not run, nor would the black-level loop. */
  if (clamp_msb * 256 + 0xff >= (int) divider && clamp_msb != (int) config->clamp_start >> 8)
    afe_registers_write (regs, X980XX_CLAMP_START_MSB, 0);
  write_divider (regs, divider);
  afe_registers_write (regs, X980XX_PHASE, lround (config->phase_turns * 64) & 0x3f);
  afe_registers_write (regs, X980XX_PRE_COAST, MIN (config->pre_coast_lines, 0xff));
  afe_registers_write (regs, X980XX_POST_COAST, MIN (config->post_coast_lines, 0xff));
  afe_registers_write (regs, X980XX_PLL_MISC,
                       bits_if (!config->tri_level, X980XX_PLL_MISC_LEADING_EDGE) |
                           invert_pin_bits (&chip->wiring) | crystal_bits (chip));
}

/* For both inputs. */
static guint8
hsync_thresholds (const AfeWiring *wiring)
{
  double threshold_mv = wiring->hsync_threshold_mv ?: AUTO_HSYNC_THRESHOLD_MV;
  guint8 code = CLAMP (lround (threshold_mv / X980XX_HSYNC_SLICER_STEP_MV), 1, 8) - 1;

  return code << 4 | code;
}

static void
write_input (AfeChip *chip, const AfeChipConfig *config)
{
  const AfeWiring *wiring = &chip->wiring;
  AfeRegisters *regs = &chip->regs;
  long sog_steps = lround ((double) config->sog_threshold_mv / X980XX_SOG_SLICER_STEP_MV);
  gboolean on_hsync = config->sync_source == AFE_SYNC_COMPOSITE;
  gboolean on_green = config->sync_source == AFE_SYNC_GREEN;

  afe_registers_write (regs, X980XX_HSYNC_SLICER,
                       hsync_thresholds (wiring) |
                           bits_if (!wiring->glitch_filter, X980XX_HSYNC_SLICER_NO_FILTER));
  afe_registers_write (regs, X980XX_SOG_SLICER,
                       MIN (sog_steps, 0x0f) |
                           bits_if (wiring->sog_filter, X980XX_SOG_SLICER_FILTER) |
                           bits_if (!wiring->sog_hysteresis, X980XX_SOG_SLICER_NO_HYSTERESIS));
  afe_registers_write (regs, X980XX_INPUT,
                       bits_if (config->input == 2, X980XX_INPUT_SECOND) |
                           bits_if (wiring->dc_coupled, X980XX_INPUT_DC_COUPLED) |
                           bits_if (config->ypbpr, X980XX_INPUT_YUV) |
                           bits_if (on_hsync || on_green, X980XX_INPUT_COMPOSITE) |
                           bits_if (on_hsync, X980XX_INPUT_COMPOSITE_ON_HSYNC) |
                           bits_if (wiring->clamp_in_coast, X980XX_INPUT_CLAMP_IN_COAST));
}

static gboolean
uses_ablc (const AfeChip *chip, const AfeChipConfig *config)
{
  return chip->wiring.ablc && config->black_width >= X980XX_ABLC_MIN_WIDTH;
}

static void
write_clamp (AfeChip *chip, const AfeChipConfig *config)
{
  const AfeWiring *wiring = &chip->wiring;
  AfeRegisters *regs = &chip->regs;
  guint start = MIN (config->clamp_start, 0x1fff);
  guint width = wiring->ablc_width ? wiring->ablc_width : config->black_width;
  guint width_code = g_bit_storage (CLAMP (width / X980XX_ABLC_MIN_WIDTH, 1, 8)) - 1;
  guint lines_code = g_bit_storage (wiring->ablc_lines / X980XX_ABLC_MIN_LINES) - 1;
  long switches = lround (X980XX_CLAMP_UNIT_OHMS / wiring->clamp_impedance_ohms);

  afe_registers_write (regs, X980XX_CLAMP_START_LSB, start & 0xff);
  afe_registers_write (regs, X980XX_CLAMP_START_MSB, start >> 8);
  afe_registers_write (regs, X980XX_CLAMP_WIDTH, CLAMP (config->clamp_width, 2, 0xff));
  afe_registers_write (regs, X980XX_CLAMP_IMPEDANCE,
                       CLAMP (switches, 1, 7) << 4 | X980XX_CLAMP_IMPEDANCE_RESERVED);
  afe_registers_write (regs, X980XX_ABLC,
                       lines_code << 4 | width_code << 2 |
                           bits_if (!uses_ablc (chip, config), X980XX_ABLC_OFF));
}

/* Table 5: under ABLC the offset is a digital adder of whole codes; without, a 10-bit DAC. */
static void
write_levels (AfeChip *chip, const AfeChipConfig *config, AfeChipApplied *applied)
{
  gboolean half_range = chip->wiring.offset_half_range;
  guint extra_bits = uses_ablc (chip, config) ? 0 : 2;
  double steps_per_code = extra_bits ? (half_range ? 8 : 4) : 1;
  guint centre = 0x80U << extra_bits;
  guint8 dac = bits_if (half_range, X980XX_OFFSET_DAC_HALF_RANGE);

  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    guint gain =
        afe_chip_quantise ((config->levels.gain[c] - 0.5) * 170, 0xff, &applied->gain_clamped);
    guint offset = afe_chip_quantise (centre + config->levels.offset[c] * steps_per_code,
                                      2 * centre - 1, &applied->offset_clamped);

    afe_registers_write (&chip->regs, X980XX_GAIN + c, gain);
    afe_registers_write (&chip->regs, X980XX_OFFSET + c, offset >> extra_bits);
    if (extra_bits)
      dac |= (offset & 3) << (2 + 2 * c);
    applied->levels.gain[c] = 0.5 + gain / 170.0;
    applied->levels.offset[c] = ((double) offset - centre) / steps_per_code;
  }
  afe_registers_write (&chip->regs, X980XX_OFFSET_DAC, dac);
}

static void
write_filter (AfeRegisters *regs, const AfeChipConfig *config)
{
  static const guint corners_mhz[] = { X980XX_BANDWIDTHS_MHZ };
  guint code = 0;

  while (code + 1 < G_N_ELEMENTS (corners_mhz) && corners_mhz[code] * 1e6 < config->bandwidth_hz)
    code++;
  afe_registers_write (regs, X980XX_BANDWIDTH, MIN (config->peaking, 0x0f) << 4 | code << 1);
}

static void
write_output (AfeChip *chip, const AfeChipConfig *config)
{
  const AfeWiring *wiring = &chip->wiring;

  afe_registers_write (&chip->regs, X980XX_OUTPUT,
                       bits_if (wiring->bus_width == 48, X980XX_OUTPUT_48_BIT) |
                           bits_if (wiring->bus_interleave, X980XX_OUTPUT_INTERLEAVE) |
                           bits_if (wiring->bus_swap, X980XX_OUTPUT_SWAP) |
                           bits_if (config->chroma_422, X980XX_OUTPUT_422) |
                           bits_if (wiring->data_on_rising_edge, X980XX_OUTPUT_RISING_EDGE) |
                           bits_if (wiring->vsout_active_low, X980XX_OUTPUT_VSOUT_LOW) |
                           bits_if (wiring->hsout_active_low, X980XX_OUTPUT_HSOUT_LOW));
  afe_registers_write (&chip->regs, X980XX_HSOUT_WIDTH, wiring->hsout_width);
  afe_registers_write (&chip->regs, X980XX_THREE_STATE, wiring->three_state);
}

static void
x980xx_apply (AfeChip *chip, const AfeChipConfig *config, AfeChipApplied *applied)
{
  afe_registers_write (&chip->regs, X980XX_DPLL_SETUP, X980XX_DPLL_SETUP_VIDEO);
  /* The divider goes before the input, whose faster lines might overrun the old one. */
  write_pll (chip, config);
  write_input (chip, config);
  write_clamp (chip, config);
  write_levels (chip, config, applied);
  write_filter (&chip->regs, config);
  write_output (chip, config);
  afe_registers_write (&chip->regs, X980XX_POWER, bits_if (config->standby, X980XX_POWER_STANDBY));
}

static AfePolarity
polarity_of (guint active_low)
{
  return active_low ? AFE_POLARITY_NEGATIVE : AFE_POLARITY_POSITIVE;
}

/* "TriLevel Sync Detect": the bit comes and goes, and is valid only for sync on green alone. */
static void
read_shape (AfeRegisters *regs, guint index, AfeActivity *input)
{
  gboolean green_only = input->sog && !input->hsync;
  guint bits = afe_registers_read (regs, X980XX_POLARITY) >> index;

  input->h_polarity = polarity_of (bits & X980XX_POLARITY_HSYNC_LOW);
  input->v_polarity = polarity_of (bits & X980XX_POLARITY_VSYNC_LOW);
  for (guint i = 1; green_only && i < TRI_LEVEL_POLLS && !(bits & X980XX_POLARITY_TRI_LEVEL); i++)
    bits = afe_registers_read (regs, X980XX_POLARITY) >> index;
  input->tri_level = green_only && (bits & X980XX_POLARITY_TRI_LEVEL);
}

static void
x980xx_read_status (AfeChip *chip, gboolean with_shape, AfeChipStatus *status)
{
  guint8 bits = afe_registers_read (&chip->regs, X980XX_STATUS);

  status->locked = (bits & X980XX_STATUS_LOCKED) != 0;
  status->composite_confirmed = (bits & X980XX_STATUS_CSYNC) != 0;
  for (guint i = 0; i < AFE_MAX_INPUTS; i++) {
    AfeActivity *input = &status->inputs[i];

    input->hsync = (bits >> i & X980XX_STATUS_HSYNC) != 0;
    input->vsync = (bits >> i & X980XX_STATUS_VSYNC) != 0;
    input->sog = (bits >> i & X980XX_STATUS_SOG) != 0;
    if (with_shape && (input->hsync || input->sog))
      read_shape (&chip->regs, i, input);
  }
}

const AfeChipDriver afe_x980xx_driver = {
  .start = x980xx_start,
  .apply = x980xx_apply,
  .was_reset = x980xx_was_reset,
  .recognise = x980xx_recognise,
  .read_status = x980xx_read_status,
};
