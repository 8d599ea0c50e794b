/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Simulation is slow, so time is skipped while the grabber is not capturing and its measurement
 * has settled. Only whole frames are skipped, and the gateware sees no seam. */

#include "circuit.h"

#include <math.h>

#include "../soc/mailbox.h"
#include "samples.h"
#include "sim/state.h"
#include "sync.h"

#define BOARD_LAG_NS (SOC_I2C_TRANSFER_US * 1000)
#define MIN_SETTLING_FRAMES 4
#define MAX_SETTLING_NS 400e6 /* Longer than it takes to miss VSYNC. */
#define STEP_NS 1e6
#define MAX_ACCESS_CLOCKS 1000

struct Circuit {
  const Gateware *gateware;
  GatewareInputs inputs;
  GatewareOutputs outputs;

  AfePort *board;
  AfeSimView view;
  Sync sync;
  Samples samples;

  /* All on the board's clock. */
  gint64 start_ns;
  double present_ns;  /* The guest's time. */
  double bus_edge_ns; /* The gateware's, which lags by up to a frame while time is skipped. */
  double awake_until_ns, sync_changed_ns;
  guint64 n_bus_edges;
};

static void
simulate (Circuit *circuit, double until_ns)
{
  const Gateware *gateware = circuit->gateware;
  double period_ns = 1e9 / gateware->clock_hz;

  while (circuit->bus_edge_ns < until_ns) {
    while (circuit->samples.next_ns < circuit->bus_edge_ns) {
      gboolean hsout;
      const guint8 *bus = samples_step (&circuit->samples, circuit->outputs.coast,
                                        circuit->outputs.capturing, &hsout);

      gateware->sample_edge (hsout, bus);
    }
    while (circuit->sync.next_ns < circuit->bus_edge_ns)
      sync_step (&circuit->sync);
    circuit->inputs.hsync = circuit->sync.hsync;
    circuit->inputs.vsync = circuit->sync.vsync;
    gateware->bus_edge (&circuit->inputs, &circuit->outputs);
    circuit->bus_edge_ns += period_ns;
    circuit->n_bus_edges++;
  }
}

static void
restart_signals (Circuit *circuit)
{
  sync_start (&circuit->sync, &circuit->view, !circuit->gateware->separates_sync,
              circuit->bus_edge_ns);
  samples_follow (&circuit->samples, &circuit->view, TRUE, circuit->bus_edge_ns);
}

static void
skip (Circuit *circuit)
{
  double behind_ns = circuit->present_ns - circuit->bus_edge_ns;
  const AfeSimSource *source = circuit->view.source;
  double skipped_ns = source ? floor (behind_ns / source->frame_ns) * source->frame_ns : behind_ns;

  if (skipped_ns > 0) {
    circuit->bus_edge_ns += skipped_ns;
    restart_signals (circuit);
  }
}

static void
stay_awake (Circuit *circuit, double duration_ns)
{
  simulate (circuit, circuit->present_ns);
  circuit->awake_until_ns = MAX (circuit->awake_until_ns, circuit->present_ns + duration_ns);
}

static void
follow_board (Circuit *circuit)
{
  g_autoptr (AfeSim) sim = afe_sim_enter (circuit->board);
  const AfeSimView *view = &sim->view;
  const AfeSimSync *sync = &view->samplers[0].sync;
  g_autoptr (AfeSimSource) old_source = NULL;
  gboolean new_sync;

  if (afe_sim_same_bytes (view, &circuit->view, sizeof *view))
    return;
  new_sync = !afe_sim_same_bytes (sync, &circuit->view.samplers[0].sync, sizeof *sync);
  if (new_sync) {
    stay_awake (circuit, view->source ? MIN_SETTLING_FRAMES * view->source->frame_ns : STEP_NS);
    circuit->sync_changed_ns = circuit->present_ns;
  }
  old_source = circuit->view.source;
  memcpy (&circuit->view, view, sizeof *view);
  afe_sim_source_ref (view->source);
  if (new_sync || view->source != old_source)
    restart_signals (circuit);
  else
    samples_follow (&circuit->samples, &circuit->view, FALSE, circuit->bus_edge_ns);
}

Circuit *
circuit_new (const Gateware *gateware, AfePort *board, GatewareStore store, void *data)
{
  Circuit *circuit = g_new0 (Circuit, 1);

  circuit->gateware = gateware;
  circuit->inputs.ddc_scl = circuit->inputs.ddc_sda = 3;
  circuit->board = board;
  circuit->present_ns = circuit->bus_edge_ns = circuit->awake_until_ns =
      (double) afe_port_now (board);
  gateware->reset (store, data);
  samples_init (&circuit->samples, gateware->samples_per_clock, gateware->separates_sync);
  restart_signals (circuit);
  follow_board (circuit);

  /* The source has been on for a while when the guest comes up. */
  circuit->start_ns = (gint64) (circuit->present_ns + MAX_SETTLING_NS);
  circuit_run (circuit, 0);
  return circuit;
}

void
circuit_advance_board (Circuit *circuit, gint64 margin_ns)
{
  gint64 behind_ns = (gint64) circuit->present_ns - margin_ns - afe_port_now (circuit->board);

  if (behind_ns > 0)
    afe_sim_advance (circuit->board, behind_ns);
}

static gboolean
is_settling (Circuit *circuit)
{
  const Gateware *gateware = circuit->gateware;

  return circuit->awake_until_ns < circuit->sync_changed_ns + MAX_SETTLING_NS &&
         !(circuit_access (circuit, FALSE, gateware->status_offset, 0) & gateware->stable_mask);
}

void
circuit_run (Circuit *circuit, gint64 elapsed_ns)
{
  circuit->present_ns = (double) (circuit->start_ns + elapsed_ns);
  if (circuit->outputs.capturing)
    circuit->awake_until_ns = MAX (circuit->awake_until_ns, circuit->present_ns);
  simulate (circuit, MIN (circuit->present_ns, circuit->awake_until_ns));
  while (circuit->awake_until_ns < circuit->present_ns && is_settling (circuit)) {
    circuit->awake_until_ns += STEP_NS;
    simulate (circuit, MIN (circuit->present_ns, circuit->awake_until_ns));
  }
  if (circuit->awake_until_ns < circuit->present_ns)
    skip (circuit);
  circuit_advance_board (circuit, BOARD_LAG_NS);
  follow_board (circuit);
}

guint32
circuit_access (Circuit *circuit, gboolean write, guint32 offset, guint32 value)
{
  if (write)
    stay_awake (circuit, STEP_NS);
  circuit->gateware->begin_access (write, offset, value);
  for (guint i = 0; i < MAX_ACCESS_CLOCKS; i++) {
    simulate (circuit, circuit->bus_edge_ns + 1);
    if (!circuit->outputs.accessing)
      return circuit->outputs.read_value;
  }
  g_error ("The gateware does not answer an access to its register %#x.", offset);
}

gboolean
circuit_interrupt (const Circuit *circuit)
{
  return circuit->outputs.irq;
}

gboolean
circuit_drive_ddc (Circuit *circuit, guint connector, gboolean scl, gboolean sda,
                   double duration_ns)
{
  circuit->inputs.ddc_scl = 3 ^ !scl << connector;
  circuit->inputs.ddc_sda = 3 ^ !sda << connector;
  simulate (circuit, circuit->bus_edge_ns + duration_ns);
  return sda && !(circuit->outputs.ddc_sda_low >> connector & 1);
}

double
circuit_simulated_s (const Circuit *circuit)
{
  return (double) circuit->n_bus_edges / circuit->gateware->clock_hz;
}
