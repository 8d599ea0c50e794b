/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A board's one or two chips and their GPIO lines, driven as one. */

#pragma once

#include "board/board.h"
#include "chip/chip.h"
#include "port/gpio.h"

typedef struct {
  AfePort *port;
  const AfeBoard *board;
  AfeChip *chips[2];
  guint n_chips;
  AfeGpio reset, power_down, csync_invert;

  /* Callers change these, and then apply them. */
  AfeChipConfig config;
  gboolean obey_invert_pin;

  AfeChipApplied applied;
  gboolean relocking; /* Set when a write makes the PLL lock anew; the caller clears it. */

  /*< private >*/
  AfeChipConfig written;
  gboolean started;
} AfeFrontend;

/* Releases the reset and power-down lines and claims the chips, but writes no register. The port
 * and the board must outlive it. */
AfeFrontend *afe_frontend_open (AfePort *port, const AfeBoard *board, const AfeChipModel *model,
                                GError **error);

/* Leaves chips that were started in standby. */
void afe_frontend_free (AfeFrontend *self);

gboolean afe_frontend_start (AfeFrontend *self, GError **error);
gboolean afe_frontend_apply (AfeFrontend *self, GError **error);

/* After a reset, the next afe_frontend_apply() restores everything. */
gboolean afe_frontend_check_reset (AfeFrontend *self, gboolean *was_reset, GError **error);

/* A chip that cannot tell counts as locked. */
gboolean afe_frontend_check_lock (AfeFrontend *self, gboolean *locked, GError **error);
