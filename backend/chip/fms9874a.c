/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The driver of the Fairchild FMS9874A. */

#include "chip/fms9874a.h"

#include "chip/driver.h"

/* On an X980xx this address is a read-only status, which might match one value but not both. Their
 * subdividers slow the clock. */
static gboolean
fms9874a_start (AfeChip *chip)
{
  static const guint8 trials[] = { 0x52, 0x05 };

  for (guint i = 0; i < G_N_ELEMENTS (trials); i++) {
    afe_registers_write (&chip->regs, FMS9874A_PLL_LSB, trials[i]);
    if (!afe_registers_verify (&chip->regs, FMS9874A_PLL_LSB))
      return FALSE;
  }
  return TRUE;
}

/* No rate is run with the reset value's 100 µA, so a reset shows here until the next write. */
static void
look_for_reset (AfeChip *chip)
{
  guint8 value = afe_registers_read (&chip->regs, FMS9874A_PLL_CONFIG);

  chip->reset_seen |= (value & FMS9874A_PLL_CONFIG_USED) != chip->regs.shadow[FMS9874A_PLL_CONFIG];
}

static gboolean
fms9874a_was_reset (AfeChip *chip)
{
  gboolean seen;

  look_for_reset (chip);
  seen = chip->reset_seen;
  chip->reset_seen = FALSE;
  return seen;
}

static gboolean
fms9874a_recognise (AfeRegisters *regs)
{
  guint8 config = afe_registers_read (regs, FMS9874A_CONFIG1);

  return (config & FMS9874A_CONFIG1_FIXED) == FMS9874A_CONFIG1_FIXED;
}

/* Jitter rises at low rates, so Table 4 runs the VCO at twice the sample rate up to 36 MHz. Four
 * times keeps the slowest rates well inside the PLL's range. Returns the SUBDIV code. */
static guint
choose_subdivider (const AfeChip *chip, guint divider, double sample_rate_hz)
{
  guint shift = sample_rate_hz < 12e6 ? 2 : sample_rate_hz < 38e6 ? 1 : 0;

  while (shift > 0 && divider << shift > chip->model->family->max_divider)
    shift--;
  return shift;
}

/* The bands overlap widely (Table 5); these limits lie between the rates of Table 4. */
static guint8
pll_config (double vco_hz)
{
  static const double band_limits_hz[] = { 32e6, 64e6, 90e6 };
  guint pump = vco_hz < 120e6 ? FMS9874A_IPUMP_750_UA : FMS9874A_IPUMP_1500_UA;
  guint band = 0;

  while (band < G_N_ELEMENTS (band_limits_hz) && vco_hz >= band_limits_hz[band])
    band++;
  return band << 5 | pump << 2;
}

static guint
samples_per_line (guint msb, guint lsb)
{
  return ((msb << 4 | lsb >> 4) + 1) >> (lsb & FMS9874A_PLL_LSB_SUBDIV);
}

/* Each byte acts at once, so they go in the order that is slower in between. */
static void
write_divider (AfeRegisters *regs, guint8 msb, guint8 lsb)
{
  guint8 old_msb = afe_registers_recall (regs, FMS9874A_PLL_MSB);
  guint8 old_lsb = afe_registers_recall (regs, FMS9874A_PLL_LSB);

  if (samples_per_line (old_msb, lsb) < samples_per_line (msb, old_lsb))
    afe_registers_write (regs, FMS9874A_PLL_LSB, lsb);
  afe_registers_write (regs, FMS9874A_PLL_MSB, msb);
  afe_registers_write (regs, FMS9874A_PLL_LSB, lsb);
}

static void
write_pll (AfeChip *chip, const AfeChipConfig *config)
{
  guint divider = afe_chip_limit_divider (chip, config->divider);
  guint shift = choose_subdivider (chip, divider, config->sample_rate_hz);
  guint plln = (divider << shift) - 1;
  guint8 pllfaz = chip->wiring.subdivider_phase && shift == 1 ? FMS9874A_PLL_LSB_PLLFAZ : 0;
  guint8 pll = pll_config (config->sample_rate_hz * (1U << shift));
  int held = chip->regs.shadow[FMS9874A_PLL_CONFIG];

  if (held >= 0 && held != pll)
    look_for_reset (chip);
  write_divider (&chip->regs, plln >> 4, (plln & 0x0f) << 4 | pllfaz | shift);
  afe_registers_write (&chip->regs, FMS9874A_PLL_CONFIG, pll);
  afe_registers_write (&chip->regs, FMS9874A_PHASE,
                       (lround (config->phase_turns * 32) & 0x1f) << 3);
}

/* "Clamps": DC coupling selects the external clamp, and leaves its pin at rest. HSPOL picks an
 * edge by its direction, and the leading one is wanted. */
static void
write_pins (AfeChip *chip, const AfeChipConfig *config)
{
  const AfeWiring *wiring = &chip->wiring;
  guint8 bits = FMS9874A_CONFIG1_FIXED;

  if (wiring->external_clock)
    bits |= FMS9874A_CONFIG1_XCKSEL;
  if (wiring->external_clamp || wiring->dc_coupled)
    bits |= FMS9874A_CONFIG1_XCLAMP;
  if (wiring->external_clamp != AFE_PIN_ACTIVE_LOW)
    bits |= FMS9874A_CONFIG1_XCLAMPOL;
  if (wiring->external_coast != AFE_PIN_ACTIVE_LOW)
    bits |= FMS9874A_CONFIG1_COASTPOL;
  if ((config->h_polarity == AFE_POLARITY_POSITIVE) == !config->tri_level)
    bits |= FMS9874A_CONFIG1_HSPOL;
  afe_registers_write (&chip->regs, FMS9874A_CONFIG1, bits);
  afe_registers_write (&chip->regs, FMS9874A_CONFIG2,
                       wiring->odd_samples ? FMS9874A_CONFIG2_OUTPHASE : 0);
}

/* The conversion range is 500 mV × (255 + code) / 255. The offset follows the data sheet's
 * formula, where a larger code is darker, and not its prose. */
static void
write_levels (AfeRegisters *regs, const AfeLevels *levels, AfeChipApplied *applied)
{
  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    double range_mv = 700 / MAX (levels->gain[c], 0.01);
    guint gain = afe_chip_quantise (255 * (range_mv / 500 - 1), 0xff, &applied->gain_clamped);
    guint offset = afe_chip_quantise (FMS9874A_OFFSET_ZERO - levels->offset[c], 0x3f,
                                      &applied->offset_clamped);

    afe_registers_write (regs, FMS9874A_GAIN + c, gain);
    afe_registers_write (regs, FMS9874A_OFFSET + c, offset << 2);
    applied->levels.gain[c] = 700.0 * 255 / (500.0 * (255 + gain));
    applied->levels.offset[c] = FMS9874A_OFFSET_ZERO - (double) offset;
  }
}

static void
fms9874a_apply (AfeChip *chip, const AfeChipConfig *config, AfeChipApplied *applied)
{
  AfeRegisters *regs = &chip->regs;
  /* The delay counts from the edge that HSPOL does not pick. */
  guint clamp_delay = config->clamp_start + (config->tri_level ? config->h_sync_samples : 0);

  write_pll (chip, config);
  write_pins (chip, config);
  write_levels (regs, &config->levels, applied);
  afe_registers_write (regs, FMS9874A_CLAMP_DELAY, CLAMP (clamp_delay, 1, 0xff));
  afe_registers_write (regs, FMS9874A_CLAMP_WIDTH, CLAMP (config->clamp_width, 1, 0xff));
  /* "Firmware": both must be written, and only registers up to 0x0D are sure to acknowledge. */
  afe_registers_write_unacknowledged (regs, FMS9874A_TEST, 0, 0);
}

const AfeChipDriver afe_fms9874a_driver = {
  .start = fms9874a_start,
  .apply = fms9874a_apply,
  .was_reset = fms9874a_was_reset,
  .recognise = fms9874a_recognise,
};
