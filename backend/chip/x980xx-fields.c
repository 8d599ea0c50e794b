/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the bits of the X980xx's registers mean, for a register dump. */

#include "chip/x980xx.h"

#define ACTIVITY "inactive|active"
#define POLARITY "active-high|active-low"
#define ENABLED "off|on"
#define DISABLED "on|off"
#define DRIVEN "driven|three-stated"
#define POWERED "on|powered-down"

static double
x980xx_divider (const guint8 *values, guint reg)
{
  return (values[X980XX_HTOTAL_MSB] & 0x3f) << 8 | values[X980XX_HTOTAL_LSB];
}

static double
x980xx_clamp_start (const guint8 *values, guint reg)
{
  return (values[X980XX_CLAMP_START_MSB] & 0x1f) << 8 | values[X980XX_CLAMP_START_LSB];
}

/* Table 5: the range and the two low bits count only without ABLC. */
static double
x980xx_offset (const guint8 *values, guint reg)
{
  guint dac = values[X980XX_OFFSET_DAC], low_bits = dac >> (2 + 2 * (reg - X980XX_OFFSET)) & 3;

  if (!(values[X980XX_ABLC] & X980XX_ABLC_OFF))
    return values[reg] - 0x80;
  return (values[reg] - 0x80 + low_bits / 4.0) / (dac & X980XX_OFFSET_DAC_HALF_RANGE ? 2 : 1);
}

const AfeField afe_x980xx_fields[] = {
  { X980XX_STATUS, 0, 0, "hsync1", ACTIVITY },
  { X980XX_STATUS, 1, 1, "hsync2", ACTIVITY },
  { X980XX_STATUS, 2, 2, "vsync1", ACTIVITY },
  { X980XX_STATUS, 3, 3, "vsync2", ACTIVITY },
  { X980XX_STATUS, 4, 4, "sog1", ACTIVITY },
  { X980XX_STATUS, 5, 5, "sog2", ACTIVITY },
  { X980XX_STATUS, 6, 6, "pll", "unlocked|locked" },
  { X980XX_STATUS, 7, 7, "composite-sync", "absent|detected" },
  { X980XX_POLARITY, 0, 0, "hsync1-polarity", POLARITY },
  { X980XX_POLARITY, 1, 1, "hsync2-polarity", POLARITY },
  { X980XX_POLARITY, 2, 2, "vsync1-polarity", POLARITY },
  { X980XX_POLARITY, 3, 3, "vsync2-polarity", POLARITY },
  { X980XX_POLARITY, 4, 4, "sync1-shape", "bi-level|tri-level" },
  { X980XX_POLARITY, 5, 5, "sync2-shape", "bi-level|tri-level" },
  { X980XX_HSYNC_SLICER, 2, 0, "hsync1-threshold", NULL, "mV", 400, X980XX_HSYNC_SLICER_STEP_MV },
  { X980XX_HSYNC_SLICER, 6, 4, "hsync2-threshold", NULL, "mV", 400, X980XX_HSYNC_SLICER_STEP_MV },
  { X980XX_HSYNC_SLICER, 7, 7, "glitch-filter", DISABLED },
  { X980XX_SOG_SLICER, 3, 0, "sog-threshold", NULL, "mV", 0, X980XX_SOG_SLICER_STEP_MV },
  { X980XX_SOG_SLICER, 4, 4, "sog-filter", ENABLED },
  { X980XX_SOG_SLICER, 5, 5, "sog-hysteresis", DISABLED },
  { X980XX_INPUT, 0, 0, "input-channel", "1|2" },
  { X980XX_INPUT, 1, 1, "coupling", "ac|dc" },
  { X980XX_INPUT, 2, 2, "color-space", "rgb|ypbpr" },
  { X980XX_INPUT, 3, 3, "sync-type", "separate|composite" },
  { X980XX_INPUT, 4, 4, "composite-source", "green|hsync" },
  { X980XX_INPUT, 5, 5, "clamp-in-coast", ENABLED },
  { X980XX_GAIN, 7, 0, "gain-red", NULL, "V/V", 0.5, 1 / 170.0 },
  { X980XX_GAIN + 1, 7, 0, "gain-green", NULL, "V/V", 0.5, 1 / 170.0 },
  { X980XX_GAIN + 2, 7, 0, "gain-blue", NULL, "V/V", 0.5, 1 / 170.0 },
  { X980XX_OFFSET, 7, 0, "offset-red", AFE_FIELD_FORMULA ("codes", x980xx_offset) },
  { X980XX_OFFSET + 1, 7, 0, "offset-green", AFE_FIELD_FORMULA ("codes", x980xx_offset) },
  { X980XX_OFFSET + 2, 7, 0, "offset-blue", AFE_FIELD_FORMULA ("codes", x980xx_offset) },
  { X980XX_OFFSET_DAC, 0, 0, "offset-range", "full|half" },
  { X980XX_OFFSET_DAC, 3, 2, "offset-red-low", AFE_FIELD_COUNT (NULL) },
  { X980XX_OFFSET_DAC, 5, 4, "offset-green-low", AFE_FIELD_COUNT (NULL) },
  { X980XX_OFFSET_DAC, 7, 6, "offset-blue-low", AFE_FIELD_COUNT (NULL) },
  { X980XX_BANDWIDTH, 3, 1, "bandwidth", "100|130|150|180|230|320|480|780", "MHz" },
  { X980XX_BANDWIDTH, 7, 4, "peaking", "off|800|400|265|200|160|135|115|100|90|80|70|65|60|55|50",
    "MHz" },
  { X980XX_HTOTAL_MSB, 5, 0, "divider-high", AFE_FIELD_COUNT (NULL) },
  { X980XX_HTOTAL_LSB, 7, 0, "divider", AFE_FIELD_FORMULA ("samples", x980xx_divider) },
  { X980XX_PHASE, 5, 0, "phase", NULL, "degrees", 0, 360.0 / 64 },
  { X980XX_PRE_COAST, 7, 0, "pre-coast", AFE_FIELD_COUNT ("lines") },
  { X980XX_POST_COAST, 7, 0, "post-coast", AFE_FIELD_COUNT ("lines") },
  { X980XX_PLL_MISC, 0, 0, "lock-edge1", "trailing|leading" },
  { X980XX_PLL_MISC, 1, 1, "lock-edge2", "trailing|leading" },
  { X980XX_PLL_MISC, 3, 3, "clkinv-pin", DISABLED },
  { X980XX_PLL_MISC, 5, 4, "clkinv-function", "invert|clamp|coast|clock" },
  { X980XX_PLL_MISC, 6, 6, "crystal-rate", "full|half" },
  { X980XX_PLL_MISC, 7, 7, "crystal-output", DISABLED },
  { X980XX_CLAMP_START_MSB, 4, 0, "clamp-start-high", AFE_FIELD_COUNT (NULL) },
  { X980XX_CLAMP_START_LSB, 7, 0, "clamp-start",
    AFE_FIELD_FORMULA ("samples", x980xx_clamp_start) },
  { X980XX_CLAMP_WIDTH, 7, 0, "clamp-width", AFE_FIELD_COUNT ("samples") },
  { X980XX_ABLC, 0, 0, "ablc", DISABLED },
  { X980XX_ABLC, 3, 2, "ablc-width", "16|32|64|128", "samples" },
  { X980XX_ABLC, 6, 4, "ablc-lines", "32|64|128|256|512|1024|2048|4096", "lines" },
  { X980XX_OUTPUT, 0, 0, "bus-width", "24|48", "bits" },
  { X980XX_OUTPUT, 1, 1, "bus-interleave", ENABLED },
  { X980XX_OUTPUT, 2, 2, "bus-swap", ENABLED },
  { X980XX_OUTPUT, 4, 4, "chroma", "4:4:4|4:2:2" },
  { X980XX_OUTPUT, 5, 5, "data-edge", "falling|rising" },
  { X980XX_OUTPUT, 6, 6, "vsout", POLARITY },
  { X980XX_OUTPUT, 7, 7, "hsout", POLARITY },
  { X980XX_HSOUT_WIDTH, 7, 0, "hsout-width", AFE_FIELD_COUNT ("samples") },
  { X980XX_THREE_STATE, 0, 0, "output-red", DRIVEN },
  { X980XX_THREE_STATE, 1, 1, "output-red-secondary", DRIVEN },
  { X980XX_THREE_STATE, 2, 2, "output-green", DRIVEN },
  { X980XX_THREE_STATE, 3, 3, "output-green-secondary", DRIVEN },
  { X980XX_THREE_STATE, 4, 4, "output-blue", DRIVEN },
  { X980XX_THREE_STATE, 5, 5, "output-blue-secondary", DRIVEN },
  { X980XX_THREE_STATE, 6, 6, "output-clock-inverted", DRIVEN },
  { X980XX_THREE_STATE, 7, 7, "output-clock", DRIVEN },
  { X980XX_POWER, 0, 0, "power-red", POWERED },
  { X980XX_POWER, 1, 1, "power-green", POWERED },
  { X980XX_POWER, 2, 2, "power-blue", POWERED },
  { X980XX_POWER, 3, 3, "power-pll", POWERED },
  { X980XX_DPLL_SETUP, 7, 0, "pll-setup", AFE_FIELD_COUNT (NULL) },
  { X980XX_CLAMP_IMPEDANCE, 6, 4, "clamp-impedance", "off|1600|800|533|400|320|267|228", "ohms" },
  { 0 },
};
