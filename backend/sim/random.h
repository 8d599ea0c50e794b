/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Randomness without state: the same key gives the same number, in whatever order it is asked. */

#pragma once

#include <glib.h>

static inline guint32
afe_sim_random (guint32 seed, guint32 key)
{
  guint32 x = seed * 0x9e3779b1U + key * 0x85ebca77U + 0x165667b1U;

  x = (x ^ (x >> 15)) * 0x2c1b3c6dU;
  x = (x ^ (x >> 12)) * 0x297a2d39U;
  return x ^ (x >> 15);
}

/* From @low to @high, both included. */
static inline int
afe_sim_random_range (guint32 seed, guint32 key, int low, int high)
{
  return high > low ? low + (int) (afe_sim_random (seed, key) % (guint) (high - low + 1)) : low;
}

/* From 0 to just under 1. */
static inline double
afe_sim_random_unit (guint32 seed, guint32 key)
{
  return afe_sim_random (seed, key) / 4294967296.0;
}

#define AFE_SIM_GAUSSIAN_RUN 65536
#define AFE_SIM_GAUSSIAN_LIMIT 4.5

/* AFE_SIM_GAUSSIAN_RUN normally distributed numbers, with a deviation of 1. */
const float *afe_sim_gaussians (guint32 seed, guint32 key);
