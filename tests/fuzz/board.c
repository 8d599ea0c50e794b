/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fuzzes the reader of board files. */

#include "target.h"

#include "board/board.h"

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (AfeBoard) board = afe_board_parse ((const char *) data, size, ORIGIN, &error);
  guint n_models;
  const AfeChipModel *models = afe_chip_models (&n_models);

  check_file_outcome (board != NULL, error);
  if (!board)
    return 0;

  /* The chip drivers divide by these. */
  g_assert_true (board->wiring.clamp_impedance_ohms > 0 && board->wiring.oversample > 0);
  g_assert_true (!board->chip || afe_chip_model_find (board->chip, NULL));
  for (guint i = 0; i < n_models; i++) {
    g_autoptr (GError) refusal = NULL;
    gboolean accepted = afe_board_check (board, &models[i], &refusal);

    check_file_outcome (accepted, refusal);
  }
  return 0;
}
