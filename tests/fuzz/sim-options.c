/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fuzzes the property sim-board. */

#include "target.h"

#include "sim/sim.h"

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  g_autofree char *text = g_strndup ((const char *) data, size);
  g_autoptr (GError) error = NULL;
  AfePort *sim = afe_sim_new (text, &error);

  check_outcome (sim != NULL, error);
  if (sim)
    afe_port_unref (sim);
  return 0;
}
