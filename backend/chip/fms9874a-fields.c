/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the bits of the FMS9874A's registers mean, for a register dump. */

#include "chip/fms9874a.h"

static double
fms9874a_divider (const guint8 *values, guint reg)
{
  return (values[FMS9874A_PLL_MSB] << 4 | values[FMS9874A_PLL_LSB] >> 4) + 1;
}

/* At 1, 700 mV spans the range. */
static double
fms9874a_gain (const guint8 *values, guint reg)
{
  return 700.0 * 255 / (500.0 * (255 + values[reg]));
}

/* The two reserved registers at the end need not acknowledge, so they are not read. */
const AfeField afe_fms9874a_fields[] = {
  { FMS9874A_PLL_MSB, 7, 0, "divider-high", AFE_FIELD_COUNT (NULL) },
  { FMS9874A_PLL_LSB, 1, 0, "subdivider", "1|2|4|reserved" },
  { FMS9874A_PLL_LSB, 2, 2, "subdivider-phase", AFE_FIELD_COUNT (NULL) },
  { FMS9874A_PLL_LSB, 7, 4, "divider", AFE_FIELD_FORMULA ("cycles", fms9874a_divider) },
  { FMS9874A_GAIN, 7, 0, "gain-red", AFE_FIELD_FORMULA ("V/V", fms9874a_gain) },
  { FMS9874A_GAIN + 1, 7, 0, "gain-green", AFE_FIELD_FORMULA ("V/V", fms9874a_gain) },
  { FMS9874A_GAIN + 2, 7, 0, "gain-blue", AFE_FIELD_FORMULA ("V/V", fms9874a_gain) },
  { FMS9874A_OFFSET, 7, 2, "offset-red", NULL, "codes", FMS9874A_OFFSET_ZERO, -1 },
  { FMS9874A_OFFSET + 1, 7, 2, "offset-green", NULL, "codes", FMS9874A_OFFSET_ZERO, -1 },
  { FMS9874A_OFFSET + 2, 7, 2, "offset-blue", NULL, "codes", FMS9874A_OFFSET_ZERO, -1 },
  { FMS9874A_CLAMP_DELAY, 7, 0, "clamp-start", AFE_FIELD_COUNT ("samples") },
  { FMS9874A_CLAMP_WIDTH, 7, 0, "clamp-width", AFE_FIELD_COUNT ("samples") },
  { FMS9874A_CONFIG1, 1, 1, "clock", "pll|external" },
  { FMS9874A_CONFIG1, 2, 2, "clamp-polarity", "active-low|active-high" },
  { FMS9874A_CONFIG1, 3, 3, "clamp", "internal|external" },
  { FMS9874A_CONFIG1, 4, 4, "coast-polarity", "active-low|active-high" },
  { FMS9874A_CONFIG1, 5, 5, "lock-edge", "falling|rising" },
  { FMS9874A_PHASE, 7, 3, "phase", NULL, "degrees", 0, 360.0 / 32 },
  { FMS9874A_PLL_CONFIG, 4, 2, "pump-current", "50|100|150|250|350|500|750|1500", "uA" },
  { FMS9874A_PLL_CONFIG, 6, 5, "vco-band", "10-40 MHz|10-70 MHz|20-120 MHz|20-150 MHz" },
  { FMS9874A_CONFIG2, 3, 1, "revision", AFE_FIELD_COUNT (NULL) },
  { FMS9874A_CONFIG2, 4, 4, "output-samples", "even|odd" },
  { 0 },
};
