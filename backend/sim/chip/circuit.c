/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chips among their wires: from registers, pins and sources to the view. */

#include <math.h>

#include "sim/state.h"

guint
afe_sim_circuit_n_chips (const AfeSim *sim)
{
  return sim->options.wiring.second_chip == AFE_SIM_SECOND_NONE ? 1 : 2;
}

AfeSimPins
afe_sim_circuit_pins (const AfeSim *sim)
{
  return (AfeSimPins){
    .options = &sim->options,
    .inputs = { sim->inputs[0], sim->inputs[1] },
    .invert_hsync = sim->gpio_levels[AFE_SIM_GPIO_XOR],
    .power_down = !sim->gpio_levels[AFE_SIM_GPIO_POWER_DOWN],
    .time_ns = sim->time_ns,
  };
}

guint
afe_sim_circuit_crystal (const AfeSim *sim)
{
  const AfeSimChip *chip = &sim->chips[0];

  return chip->part->family->crystal_divisor ? chip->part->family->crystal_divisor (chip) : 0;
}

void
afe_sim_circuit_power_on (AfeSim *sim)
{
  for (guint i = 0; i < AFE_SIM_MAX_CHIPS; i++) {
    AfeSimChip *chip = &sim->chips[i];

    *chip = (AfeSimChip){ &afe_sim_parts[sim->options.chip], i, .latch_ns = AFE_SIM_NEVER,
                          .locked_ns = AFE_SIM_NEVER };
    chip->part->family->reset (chip);
    /* Both loops start from nothing. */
    sim->view.samplers[i].loop = (AfeSimLoop){ 0 };
    sim->view.samplers[i].levels.ablc_width = 0;
  }
}

void
afe_sim_circuit_reset (AfeSim *sim)
{
  guint crystal = afe_sim_circuit_crystal (sim);

  afe_sim_circuit_power_on (sim);
  sim->counters.crystal_glitches += afe_sim_circuit_crystal (sim) != crystal;
  sim->counters.chip_resets++;
}

static void
mismatch_second_chip (const AfeSimWiring *wiring, const AfeSimSampler *first, AfeSimSampler *second)
{
  second->skew_ps = wiring->second_skew_ps;
  for (guint c = 0; c < 3; c++) {
    second->levels.gain[c] *= wiring->second_gain[c];
    second->levels.offset[c] += wiring->second_offset[c];
  }
  if (second->source != first->source)
    second->loop.can_lock = FALSE;
}

static void
update_lock (AfeSim *sim, AfeSimChip *chip, const AfeSimPins *pins, const AfeSimSampler *sampler)
{
  const AfeSimSampler *before = &sim->view.samplers[chip->index];

  if (!sampler->loop.running || !sampler->loop.can_lock || sampler->sync.unstable)
    afe_sim_chip_relock (chip, pins, AFE_SIM_NEVER);
  else if (!afe_sim_same_bytes (&sampler->loop, &before->loop, sizeof before->loop) ||
           !afe_sim_same_bytes (&sampler->sync, &before->sync, sizeof before->sync))
    afe_sim_chip_relock (chip, pins, sim->time_ns + (gint64) floor (sampler->source->frame_ns));
}

static gboolean
delivers (const AfeSim *sim, const AfeSimView *view)
{
  const AfeSimFaults *faults = &sim->options.faults;

  if (!view->samplers[0].sync.has_hsync || !view->samplers[0].sync.has_vsync || faults->no_clock)
    return FALSE;
  if (!sim->options.driver.responsive)
    return TRUE;
  for (guint i = 0; i < view->n_chips; i++)
    if (!view->samplers[i].loop.running || !view->samplers[i].framed)
      return FALSE;
  return TRUE;
}

void
afe_sim_circuit_update (AfeSim *sim)
{
  AfeSimPins pins = afe_sim_circuit_pins (sim);
  AfeSimView view = { .since_ns = sim->time_ns,
                      .n_chips = afe_sim_circuit_n_chips (sim),
                      .options = sim->options };
  const AfeSimSync *sync = &view.samplers[0].sync, *old_sync = &sim->view.samplers[0].sync;
  guint previous_v_total = old_sync->has_vsync ? sim->view.source->mode.v_total : 0;
  gboolean in_reset =
      sim->chips[0].part->family->has_reset_pin && !sim->gpio_levels[AFE_SIM_GPIO_RESET];
  gboolean sync_changed;

  for (guint i = 0; i < view.n_chips; i++) {
    AfeSimChip *chip = &sim->chips[i];
    AfeSimSampler *sampler = &view.samplers[i];

    chip->part->family->describe (chip, &pins, sampler);
    if (in_reset || sim->options.faults.chip_absent)
      sampler->loop.running = FALSE;
    if (i > 0)
      mismatch_second_chip (&sim->options.wiring, &view.samplers[0], sampler);
    sampler->skew_ps -= 1000 * sim->options.wiring.h_delay_ns;
    afe_sim_chip_sense (chip, &pins);
    update_lock (sim, chip, &pins, sampler);
    view.locked_ns[i] = chip->locked_ns;
    view.ablc_progress[i] = afe_sim_view_ablc_progress (&sim->view, i, sim->time_ns);
  }
  view.source = afe_sim_source_ref (view.samplers[0].source);
  view.delivers = delivers (sim, &view);
  sync_changed = !afe_sim_same_bytes (sync, old_sync, sizeof *sync) ||
                 (sim->options.driver.recount_frames > 0 &&
                  view.samplers[0].loop.divider != sim->view.samplers[0].loop.divider);

  afe_sim_source_unref (sim->view.source);
  sim->view = view;
  afe_sim_stream_note_view (sim);
  if (sync_changed)
    afe_sim_measure_restart (sim, previous_v_total);
  afe_sim_clock_note_change (&sim->clock);
}
