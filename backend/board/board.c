/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "board/file.h"

#include "common/error.h"

#include <math.h>

/* Each secondary output is the next bit up. */
#define PRIMARY_OUTPUTS (AFE_OUTPUT_RED | AFE_OUTPUT_GREEN | AFE_OUTPUT_BLUE)

AfeBoard *
afe_board_new (void)
{
  AfeBoard *board = g_new (AfeBoard, 1);

  /* The chips' own reset and power-down pins are active low. */
  *board = (AfeBoard){
    .video_input = -1,
    .wiring = AFE_WIRING_DEFAULT,
    .second.gain = { 1, 1, 1 },
    .reset.active_low = TRUE,
    .power_down.active_low = TRUE,
    .family_keys = g_ptr_array_new_with_free_func (g_free),
  };
  return board;
}

void
afe_board_free (AfeBoard *board)
{
  if (!board)
    return;
  g_free (board->name);
  g_free (board->description);
  g_free (board->device);
  g_free (board->timing_device);
  g_free (board->chip);
  g_free (board->i2c_device);
  g_free (board->reset.device);
  g_free (board->power_down.device);
  g_free (board->csync_invert.device);
  g_free (board->sim_options);
  g_free (board->origin);
  g_ptr_array_unref (board->family_keys);
  g_free (board);
}

int
afe_board_h_delay (const AfeBoard *board, double sample_rate_hz, double *fraction)
{
  double samples = board->h_delay_ns * sample_rate_hz / 1e9, whole = floor (samples);

  if (fraction)
    *fraction = samples - whole;
  return board->h_delay + (int) whole;
}

static gboolean
check_addresses (const AfeBoard *board, const AfeChipModel *model, GError **error)
{
  const AfeFamily *family = model->family;
  guint addresses[] = { board->i2c_address ?: family->first_address, board->second.i2c_address };

  for (guint i = 0; i < G_N_ELEMENTS (addresses); i++) {
    if (addresses[i] &&
        (addresses[i] < family->first_address || addresses[i] > family->last_address))
      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "The %s cannot be at 0x%02x. Set i2c-address to %s.", model->name,
                       addresses[i], family->address_hint);
  }
  if (addresses[0] == addresses[1])
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "Both chips are at 0x%02x. Give [second-chip] the other i2c-address.",
                     addresses[0]);
  return TRUE;
}

static gboolean
check_clkinv (const AfeBoard *board, const AfeChipModel *model, GError **error)
{
  const AfeWiring *wiring = &board->wiring;
  const struct {
    const char *name;
    AfePinUse use;
  } uses[] = {
    { "external-clock", wiring->external_clock != FALSE },
    { "external-clamp", wiring->external_clamp },
    { "external-coast", wiring->external_coast },
    { "invert-toggled", wiring->invert_toggled != FALSE },
    { "an inverted [second-chip]", board->second.inverted != FALSE },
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
check_combinations (const AfeBoard *board, const AfeChipModel *model, GError **error)
{
  const AfeWiring *wiring = &board->wiring;
  gboolean fms9874a = model->family->id == AFE_FAMILY_FMS9874A;
  const struct {
    gboolean broken;
    const char *message;
  } rules[] = {
    { fms9874a && board->second.i2c_address,
      "Only the X980xx works in pairs. Remove [second-chip], and set alternate-sampling=true." },
    { wiring->bus_width != 48 && wiring->bus_interleave,
      "bus-interleave needs the 48-bit bus. Remove it, or set bus-width=48." },
    { wiring->bus_width != 48 && wiring->bus_swap,
      "bus-swap needs the 48-bit bus. Remove it, or set bus-width=48." },
    { wiring->bus_width == 48 && wiring->hsout_width < 2,
      "With bus-width=48, hsout-width must be at least 2." },
    { wiring->bus_width == 48 &&
          (wiring->three_state >> 1 & ~wiring->three_state & PRIMARY_OUTPUTS),
      "bus-width=48 needs the secondary outputs. Remove them from three-state." },
    { board->reset.device && wiring->crystal_output == AFE_CRYSTAL_HALF,
      "A reset would double the clock that crystal-output=half gives the FPGA. Remove [reset]." },
    { fms9874a && wiring->standby && !board->power_down.device,
      "The FMS9874A powers down only by its pin. Add [power-down], or remove standby." },
    { fms9874a && wiring->standby && wiring->sync_stripper,
      "In standby the sync-stripper stops too, so no signal could wake the chip. Remove standby." },
  };

  for (guint i = 0; i < G_N_ELEMENTS (rules); i++) {
    if (rules[i].broken)
      return afe_fail (error, AFE_ERROR_SETTINGS, "%s", rules[i].message);
  }
  return TRUE;
}

gboolean
afe_board_check (const AfeBoard *board, const AfeChipModel *model, GError **error)
{
  for (guint i = 0; i < board->family_keys->len; i++) {
    const AfeBoardFamilyKey *key = board->family_keys->pdata[i];

    if (!(key->families & 1U << model->family->id))
      return afe_key_fail (error, board->origin, key->line,
                           "The %s has no %s. Remove it, or check chip.", model->name, key->name);
  }
  if (check_combinations (board, model, error) && check_addresses (board, model, error) &&
      (model->family->id != AFE_FAMILY_X980XX || check_clkinv (board, model, error)))
    return TRUE;
  if (board->origin)
    g_prefix_error (error, "%s: ", board->origin);
  return FALSE;
}
