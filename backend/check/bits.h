/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What pictures taken at known offsets tell of the data bus. Pure functions. */

#pragma once

#include "check/check.h"
#include "tune/image.h"

/* Neighbouring pixels may travel on different wires: those of two chips, with two buses each. */
#define AFE_MAX_BUSES 4

#define AFE_SPOT_GRID 12
#define AFE_N_SPOTS (AFE_SPOT_GRID * AFE_SPOT_GRID * 2 * AFE_MAX_BUSES)

/* The pixels that are followed from picture to picture. Spot i is on bus i % AFE_MAX_BUSES. */
typedef struct {
  guint x[AFE_N_SPOTS], y[AFE_N_SPOTS];
} AfeSpots;

typedef struct {
  int offset[AFE_N_CHANNELS];
  guint8 codes[AFE_N_CHANNELS][AFE_N_SPOTS];
  /* The bits that any pixel at all had set, and had clear. */
  guint8 high[AFE_N_CHANNELS][AFE_MAX_BUSES], low[AFE_N_CHANNELS][AFE_MAX_BUSES];
} AfeReading;

/* @image is RGB, and at least 16 pixels wide. */
void afe_spots_choose (AfeSpots *spots, const AfeImage *image);
void afe_reading_take (AfeReading *reading, const AfeSpots *spots, const AfeImage *image);

/* The one channel that differs in @during and is back in @after; -1 if that is not plain. */
int afe_bits_find_mover (const AfeReading *before, const AfeReading *during,
                         const AfeReading *after);

/* Of the bits of @channel on bus @bus of @n_buses, those that are set in no reading, and those that
 * are clear in none. */
void afe_bits_find_constant (const AfeReading *readings, guint n_readings, guint channel, guint bus,
                             guint n_buses, guint8 *never_high, guint8 *never_low);

/* Those of the constant bits that must have changed at the chip. The readings differ in
 * offset alone, and the channel is known to follow it. */
guint8 afe_bits_find_stuck (const AfeReading *readings, guint n_readings, guint channel, guint bus,
                            guint n_buses, guint8 never_high, guint8 never_low);

/* Whether there is black among the spots: what follows the offset alike in two sweeps, whatever
 * their gains. */
gboolean afe_bits_find_black (const AfeReading *first, const AfeReading *second, guint n_readings,
                              guint channel, guint bus, guint n_buses);
