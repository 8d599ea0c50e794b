/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/random.h"

#include <math.h>

/* Every run is cut from one table, at a random place. */
const float *
afe_sim_gaussians (guint32 seed, guint32 key)
{
  static float table[2 * AFE_SIM_GAUSSIAN_RUN];
  static gsize filled;

  if (g_once_init_enter (&filled)) {
    for (guint i = 0; i < G_N_ELEMENTS (table); i += 2) {
      double radius = sqrt (-2 * log (1 - afe_sim_random_unit (1, i)));
      double angle = 2 * G_PI * afe_sim_random_unit (2, i);

      radius = MIN (radius, AFE_SIM_GAUSSIAN_LIMIT);
      table[i] = radius * cos (angle);
      table[i + 1] = radius * sin (angle);
    }
    g_once_init_leave (&filled, 1);
  }
  return table + afe_sim_random (seed, key) % AFE_SIM_GAUSSIAN_RUN;
}
