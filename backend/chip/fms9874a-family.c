/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The FMS9874A family: its limits, its keys in a board file, and its bring-up hints. */

#include "chip/fms9874a.h"

#include "common/error.h"

static const AfeKey wiring_keys[] = {
  { "odd-samples", AFE_WIRING_FIELD (odd_samples), AFE_KEY_BOOLEAN },
  { "subdivider-phase", AFE_WIRING_FIELD (subdivider_phase), AFE_KEY_BOOLEAN },
  { "sync-stripper", AFE_WIRING_FIELD (sync_stripper), AFE_KEY_BOOLEAN },
  { NULL },
};

static gboolean
check_wiring (const AfeChipModel *model, const AfeWiring *wiring, AfeBoardParts parts,
              GError **error)
{
  if (wiring->standby && !(parts & AFE_PART_POWER_DOWN_LINE))
    return afe_fail (
        error, AFE_ERROR_SETTINGS,
        "The FMS9874A powers down only by its pin. Add [power-down], or remove standby.");
  if (wiring->standby && wiring->sync_stripper)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "In standby the sync-stripper stops too, so no signal could wake the chip. "
                     "Remove standby.");
  return TRUE;
}

const AfeFamily afe_fms9874a_family = {
  .name = "FMS9874A",
  .driver = &afe_fms9874a_driver,

  .min_rate_hz = 10e6,
  .min_line_rate_hz = 15e3,
  .max_line_rate_hz = 110e3,
  .min_divider = 2,
  .max_divider = 4095,
  .max_clamp_start = 0xff,
  .max_offset_codes = FMS9874A_OFFSET_ZERO,
  .first_address = 0x4c,
  .last_address = 0x4f,
  .max_i2c_rate_hz = 100000, /* SCL must stay low for 4.7 µs. */
  .n_inputs = 1,
  .phase_steps = 32,

  .parts = AFE_PART_POWER_DOWN_LINE,
  .wiring_keys = wiring_keys,
  .check_wiring = check_wiring,

  .fields = afe_fms9874a_fields,
  .test_register = FMS9874A_GAIN,
  .address_hint = "0x4c to 0x4f, by the pins A1 and A0",
  .silence_hint = "without power",
  .clock_hint = "DCK does not reach the grabber, or the chip makes none: check its trace, that "
                "PWRDN is high and COAST at rest, and the loop filter.",
};
