/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The board's time, real or virtual, and the sleep of a poll. It has a lock of its own, so that
 * neither the time nor a wake ever waits for a frame to be rendered. */

#pragma once

#include <glib.h>

#define AFE_SIM_NEVER G_MAXINT64

typedef struct {
  /* Private. */
  GMutex lock;
  GCond cond;
  gboolean is_virtual, woken, changed;
  gint64 virtual_ns;
} AfeSimClock;

void afe_sim_clock_init (AfeSimClock *clock, gboolean is_virtual);
void afe_sim_clock_clear (AfeSimClock *clock);

gint64 afe_sim_clock_now (AfeSimClock *clock);

/* Leaves the real clock alone. */
void afe_sim_clock_spend (AfeSimClock *clock, gint64 duration_ns);

/* Ends early on a wake or a change. The virtual clock jumps, unless @until_ns is AFE_SIM_NEVER. */
void afe_sim_clock_sleep (AfeSimClock *clock, gint64 until_ns);

void afe_sim_clock_wake (AfeSimClock *clock);
gboolean afe_sim_clock_take_wake (AfeSimClock *clock);

/* Makes a sleeper look at the board again. */
void afe_sim_clock_note_change (AfeSimClock *clock);
