/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/truth.h"

#include <math.h>

#include "sim/state.h"

gboolean
afe_sim_get_source (AfePort *sim, guint input, AfeSimSourceTruth *truth)
{
  g_autoptr (AfeSim) self = afe_sim_enter (sim);
  const AfeSimSource *source = input == 1 || input == 2 ? self->inputs[input - 1] : NULL;
  double best;

  if (!source)
    return FALSE;
  best = afe_sim_source_lag_pixels (source, self->time_ns) + 0.5;
  *truth = (AfeSimSourceTruth){
    .mode = source->mode,
    .ypbpr = source->keys.color_space == AFE_SIM_COLOR_YPBPR,
    .moving = afe_sim_source_is_moving (source),
    .plugged_ns = source->plugged_ns,
    .best_phase_degrees = 360 * (best - floor (best)),
    .best_delay_pixels = best,
  };
  return TRUE;
}

guint8 *
afe_sim_get_picture (AfePort *sim, guint input, gint64 time_ns)
{
  g_autoptr (AfeSim) self = afe_sim_enter (sim);
  AfeSimSource *source = input == 1 || input == 2 ? self->inputs[input - 1] : NULL;
  const AfeSimCanvas *picture;
  gsize n_pixels;
  guint8 *rgb;

  if (!source)
    return NULL;
  picture = afe_sim_source_show (source, time_ns);
  n_pixels = (gsize) picture->width * picture->height;
  /* Whole words are faster, and each one's fourth byte is overwritten by the next. */
  rgb = g_malloc (n_pixels * 3 + 1);
  for (gsize i = 0; i < n_pixels; i++)
    memcpy (rgb + 3 * i, picture->pixels + i, sizeof *picture->pixels);
  return rgb;
}

guint8
afe_sim_peek (AfePort *sim, guint chip, guint8 reg)
{
  g_autoptr (AfeSim) self = afe_sim_enter (sim);
  AfeSimPins pins = afe_sim_circuit_pins (self);
  int value;

  g_return_val_if_fail (chip < AFE_SIM_MAX_CHIPS, 0);
  value = self->chips[chip].part->family->read (&self->chips[chip], &pins, reg);
  return value >= 0 ? value : self->chips[chip].registers[reg];
}

GArray *
afe_sim_take_transfers (AfePort *sim)
{
  g_autoptr (AfeSim) self = afe_sim_enter (sim);
  GArray *transfers = g_array_new (FALSE, FALSE, sizeof (AfeSimTransfer));
  AfeSimBusLog *log = &self->bus_log;

  if (log->n_transfers - log->n_taken > AFE_SIM_LOG_LENGTH)
    log->n_taken = log->n_transfers - AFE_SIM_LOG_LENGTH;
  for (; log->n_taken < log->n_transfers; log->n_taken++)
    g_array_append_val (transfers, log->transfers[log->n_taken % AFE_SIM_LOG_LENGTH]);
  return transfers;
}

AfeSimCounters
afe_sim_get_counters (AfePort *sim)
{
  g_autoptr (AfeSim) self = afe_sim_enter (sim);
  AfeSimCounters counters = self->counters;

  counters.mappings = g_hash_table_size (self->mappings);
  counters.buffers = self->queue.n_buffers;
  counters.cached_buffers = self->queue.cached ? self->queue.n_buffers : 0;
  counters.max_sample_rate_hz = MAX (counters.max_sample_rate_hz, self->bus_log.pending_rate_hz);
  return counters;
}

guint64
afe_sim_count_ioctl (AfePort *sim, unsigned long request)
{
  g_autoptr (AfeSim) self = afe_sim_enter (sim);

  return GPOINTER_TO_SIZE (g_hash_table_lookup (self->ioctl_counts, GUINT_TO_POINTER (request)));
}

gboolean
afe_sim_get_gpio (AfePort *sim, AfeSimGpio line)
{
  g_autoptr (AfeSim) self = afe_sim_enter (sim);

  g_return_val_if_fail (line < AFE_SIM_N_GPIOS, FALSE);
  return self->gpio_levels[line];
}

void
afe_sim_advance (AfePort *sim, gint64 duration_ns)
{
  g_autoptr (AfeSim) self = afe_sim_enter (sim);

  g_return_if_fail (duration_ns >= 0);
  afe_sim_spend (self, duration_ns);
  afe_sim_clock_note_change (&self->clock);
}
