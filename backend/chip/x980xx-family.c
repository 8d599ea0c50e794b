/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The X980xx family: its limits, its keys in a board file, and its bring-up hints. */

#include "chip/x980xx.h"

#include "common/error.h"

/* Each secondary output is the next bit up. */
#define PRIMARY_OUTPUTS (AFE_OUTPUT_RED | AFE_OUTPUT_GREEN | AFE_OUTPUT_BLUE)

static const AfeKeyChoice crystal_outputs[] = {
  { "keep", AFE_CRYSTAL_KEEP },
  { "full", AFE_CRYSTAL_FULL },
  { "half", AFE_CRYSTAL_HALF },
  { "off", AFE_CRYSTAL_OFF },
  { NULL },
};

static const AfeKeyChoice outputs[] = {
  { "red", AFE_OUTPUT_RED },
  { "red-secondary", AFE_OUTPUT_RED_SECONDARY },
  { "green", AFE_OUTPUT_GREEN },
  { "green-secondary", AFE_OUTPUT_GREEN_SECONDARY },
  { "blue", AFE_OUTPUT_BLUE },
  { "blue-secondary", AFE_OUTPUT_BLUE_SECONDARY },
  { "clock-inverted", AFE_OUTPUT_CLOCK_INVERTED },
  { "clock", AFE_OUTPUT_CLOCK },
  { NULL },
};

/* clang-format off */
#define N(number) { #number, number }
static const AfeKeyChoice bus_widths[] = { N (24), N (48), { NULL } };
static const AfeKeyChoice impedances[] = {
  N (1600), N (800), N (533), N (400), N (320), N (267), N (228), { NULL },
};
static const AfeKeyChoice ablc_widths[] = {
  { "auto", 0 }, N (16), N (32), N (64), N (128), { NULL },
};
static const AfeKeyChoice ablc_lines[] = {
  N (32), N (64), N (128), N (256), N (512), N (1024), N (2048), N (4096), { NULL },
};
static const AfeKeyChoice thresholds[] = {
  { "auto", 0 }, N (400), N (800), N (1200), N (1600), N (2000), N (2400), N (2800), N (3200),
  { NULL },
};
/* clang-format on */

static const AfeKey wiring_keys[] = {
  { "bus-width", AFE_WIRING_FIELD (bus_width), AFE_KEY_ONE_OF (bus_widths) },
  { "bus-interleave", AFE_WIRING_FIELD (bus_interleave), AFE_KEY_BOOLEAN },
  { "bus-swap", AFE_WIRING_FIELD (bus_swap), AFE_KEY_BOOLEAN },
  { "data-on-rising-edge", AFE_WIRING_FIELD (data_on_rising_edge), AFE_KEY_BOOLEAN },
  { "hsout-active-low", AFE_WIRING_FIELD (hsout_active_low), AFE_KEY_BOOLEAN },
  { "vsout-active-low", AFE_WIRING_FIELD (vsout_active_low), AFE_KEY_BOOLEAN },
  { "hsout-width", AFE_WIRING_FIELD (hsout_width), AFE_KEY_INT, 1, 255 },
  { "three-state", AFE_WIRING_FIELD (three_state), AFE_KEY_FLAGS, .choices = outputs },
  { "crystal-output", AFE_WIRING_FIELD (crystal_output), AFE_KEY_ONE_OF (crystal_outputs) },
  { "clamp-impedance", AFE_WIRING_FIELD (clamp_impedance_ohms), AFE_KEY_ONE_OF (impedances) },
  { "clamp-in-coast", AFE_WIRING_FIELD (clamp_in_coast), AFE_KEY_BOOLEAN },
  { "ablc", AFE_WIRING_FIELD (ablc), AFE_KEY_BOOLEAN },
  { "ablc-width", AFE_WIRING_FIELD (ablc_width), AFE_KEY_ONE_OF (ablc_widths) },
  { "ablc-lines", AFE_WIRING_FIELD (ablc_lines), AFE_KEY_ONE_OF (ablc_lines) },
  { "offset-half-range", AFE_WIRING_FIELD (offset_half_range), AFE_KEY_BOOLEAN },
  { "hsync-threshold", AFE_WIRING_FIELD (hsync_threshold_mv), AFE_KEY_ONE_OF (thresholds) },
  { "glitch-filter", AFE_WIRING_FIELD (glitch_filter), AFE_KEY_BOOLEAN },
  { "sog-filter", AFE_WIRING_FIELD (sog_filter), AFE_KEY_BOOLEAN },
  { "sog-hysteresis", AFE_WIRING_FIELD (sog_hysteresis), AFE_KEY_BOOLEAN },
  { NULL },
};

static gboolean
check_clkinv (const AfeChipModel *model, const AfeWiring *wiring, AfeBoardParts parts,
              GError **error)
{
  const struct {
    const char *name;
    AfePinUse use;
  } uses[] = {
    { "external-clock", wiring->external_clock != FALSE },
    { "external-clamp", wiring->external_clamp },
    { "external-coast", wiring->external_coast },
    { "invert-toggled", wiring->invert_toggled != FALSE },
    { "an inverted [second-chip]", (parts & AFE_PART_INVERTED_CHIP) != 0 },
  };
  const char *taken = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (uses); i++) {
    if (uses[i].use == AFE_PIN_UNUSED)
      continue;
    if (uses[i].use == AFE_PIN_ACTIVE_LOW)
      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "The %s cannot take %s=active-low. Invert the signal on the board, and set "
                       "active-high.",
                       model->name, uses[i].name);
    if (taken)
      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "%s and %s both need the %s's CLKINV pin. Remove one.", taken, uses[i].name,
                       model->name);
    taken = uses[i].name;
  }
  return TRUE;
}

static gboolean
check_wiring (const AfeChipModel *model, const AfeWiring *wiring, AfeBoardParts parts,
              GError **error)
{
  gboolean wide = wiring->bus_width == 48;
  const struct {
    gboolean broken;
    const char *message;
  } rules[] = {
    { !wide && wiring->bus_interleave,
      "bus-interleave needs the 48-bit bus. Remove it, or set bus-width=48." },
    { !wide && wiring->bus_swap, "bus-swap needs the 48-bit bus. Remove it, or set bus-width=48." },
    { wide && wiring->hsout_width < 2, "With bus-width=48, hsout-width must be at least 2." },
    { wide && (wiring->three_state >> 1 & ~wiring->three_state & PRIMARY_OUTPUTS),
      "bus-width=48 needs the secondary outputs. Remove them from three-state." },
    { (parts & AFE_PART_RESET_LINE) && wiring->crystal_output == AFE_CRYSTAL_HALF,
      "A reset would double the clock that crystal-output=half gives the FPGA. Remove [reset]." },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rules); i++) {
    if (rules[i].broken)
      return afe_fail (error, AFE_ERROR_SETTINGS, "%s", rules[i].message);
  }
  return check_clkinv (model, wiring, parts, error);
}

const AfeFamily afe_x980xx_family = {
  .name = "X980xx",
  .driver = &afe_x980xx_driver,

  .min_rate_hz = 10e6,
  .min_line_rate_hz = 10e3,
  .max_line_rate_hz = 150e3,
  .min_divider = 0x200,
  .max_divider = 0x3fff,
  .max_clamp_start = 0x1fff,
  .max_offset_codes = 127,
  .first_address = 0x4c,
  .last_address = 0x4d,
  .max_i2c_rate_hz = 400000,
  .n_inputs = 2,
  .phase_steps = 64,

  .has_ypbpr = TRUE,
  .has_sync_processor = TRUE,
  .has_filter = TRUE,
  .has_black_loop = TRUE,
  .can_ignore_invert_pin = TRUE,

  .parts =
      AFE_PART_SECOND_CHIP | AFE_PART_INVERTED_CHIP | AFE_PART_RESET_LINE | AFE_PART_CSYNC_INVERTER,
  .wiring_keys = wiring_keys,
  .check_wiring = check_wiring,

  .fields = afe_x980xx_fields,
  .test_register = X980XX_GAIN,
  .address_hint = "0x4c, or 0x4d if SADDR is high",
  .silence_hint = "without power, without its crystal or held in reset",
  .clock_hint =
      "DATACLK does not reach the grabber: check its trace, and three-state in the board file.",
};
