/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The parts that the virtual board can carry, each with its family and its highest rate. */

#include "sim/chip/chip.h"

const char *const afe_sim_part_names[] = {
  "x98014",       "x98017",       "x98021",       "isl98001-140", "isl98001-170",
  "isl98001-210", "fms9874a-108", "fms9874a-140", NULL,
};

const AfeSimPart afe_sim_parts[] = {
  { &afe_sim_x980xx, 140e6 },   { &afe_sim_x980xx, 170e6 },   { &afe_sim_x980xx, 210e6 },
  { &afe_sim_x980xx, 140e6 },   { &afe_sim_x980xx, 170e6 },   { &afe_sim_x980xx, 210e6 },
  { &afe_sim_fms9874a, 108e6 }, { &afe_sim_fms9874a, 140e6 },
};

G_STATIC_ASSERT (G_N_ELEMENTS (afe_sim_part_names) == G_N_ELEMENTS (afe_sim_parts) + 1);
