/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/clock.h"

#include "port/port.h"

/* Like a machine that has been up for a while, so that no time stamp is near 0. */
#define VIRTUAL_START_NS (1000 * AFE_SECOND)

void
afe_sim_clock_init (AfeSimClock *clock, gboolean is_virtual)
{
  *clock = (AfeSimClock){ .is_virtual = is_virtual, .virtual_ns = VIRTUAL_START_NS };
  g_mutex_init (&clock->lock);
  g_cond_init (&clock->cond);
}

void
afe_sim_clock_clear (AfeSimClock *clock)
{
  g_mutex_clear (&clock->lock);
  g_cond_clear (&clock->cond);
}

gint64
afe_sim_clock_now (AfeSimClock *clock)
{
  G_GNUC_UNUSED g_autoptr (GMutexLocker) locker = g_mutex_locker_new (&clock->lock);

  return clock->is_virtual ? clock->virtual_ns : g_get_monotonic_time () * 1000;
}

void
afe_sim_clock_spend (AfeSimClock *clock, gint64 duration_ns)
{
  g_mutex_lock (&clock->lock);
  clock->virtual_ns += duration_ns;
  g_mutex_unlock (&clock->lock);
}

void
afe_sim_clock_sleep (AfeSimClock *clock, gint64 until_ns)
{
  g_mutex_lock (&clock->lock);
  if (!clock->woken && !clock->changed) {
    if (until_ns == AFE_SIM_NEVER)
      g_cond_wait (&clock->cond, &clock->lock);
    else if (clock->is_virtual)
      clock->virtual_ns = MAX (clock->virtual_ns, until_ns);
    else
      g_cond_wait_until (&clock->cond, &clock->lock, until_ns / 1000 + 1);
  }
  clock->changed = FALSE;
  g_mutex_unlock (&clock->lock);
}

static void
raise_flag (AfeSimClock *clock, gboolean *flag)
{
  g_mutex_lock (&clock->lock);
  *flag = TRUE;
  g_cond_broadcast (&clock->cond);
  g_mutex_unlock (&clock->lock);
}

void
afe_sim_clock_wake (AfeSimClock *clock)
{
  raise_flag (clock, &clock->woken);
}

void
afe_sim_clock_note_change (AfeSimClock *clock)
{
  raise_flag (clock, &clock->changed);
}

gboolean
afe_sim_clock_take_wake (AfeSimClock *clock)
{
  gboolean woken;

  g_mutex_lock (&clock->lock);
  woken = clock->woken;
  clock->woken = FALSE;
  g_mutex_unlock (&clock->lock);
  return woken;
}
