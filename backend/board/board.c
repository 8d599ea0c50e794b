/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A board's defaults, and the check of a board against its chip. */

#include "board/board.h"

#include "common/error.h"

#include <math.h>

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
    .demands = g_array_new (FALSE, FALSE, sizeof (AfeBoardDemand)),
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
  g_array_unref (board->demands);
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
    if (addresses[i] && !afe_chip_model_check_address (model, addresses[i], error))
      return FALSE;
  }
  if (addresses[0] == addresses[1])
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "Both chips are at 0x%02x. Give [second-chip] the other i2c-address.",
                     addresses[0]);
  return TRUE;
}

static AfeBoardParts
list_parts (const AfeBoard *board)
{
  return (board->second.i2c_address ? AFE_PART_SECOND_CHIP : 0) |
         (board->second.inverted ? AFE_PART_INVERTED_CHIP : 0) |
         (board->reset.device ? AFE_PART_RESET_LINE : 0) |
         (board->power_down.device ? AFE_PART_POWER_DOWN_LINE : 0) |
         (board->csync_invert.device ? AFE_PART_CSYNC_INVERTER : 0);
}

gboolean
afe_board_check (const AfeBoard *board, const AfeChipModel *model, GError **error)
{
  const AfeFamily *family = model->family;

  for (guint i = 0; i < board->demands->len; i++) {
    const AfeBoardDemand *demand = &g_array_index (board->demands, AfeBoardDemand, i);

    if (demand->part ? !(family->parts & demand->part)
                     : !afe_keys_find (family->wiring_keys, demand->name))
      return afe_key_fail (error, board->origin, demand->line,
                           "The %s has no %s. Remove it, or check chip.", model->name,
                           demand->name);
  }
  if (family->check_wiring (model, &board->wiring, list_parts (board), error) &&
      check_addresses (board, model, error))
    return TRUE;
  if (board->origin)
    g_prefix_error (error, "%s: ", board->origin);
  return FALSE;
}
