/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Joins model.h to Verilator's class. Built with VM_TRACE, it writes a waveform to $AFE_TRACE. */

#include "model.h"

#include <cstring>
#include <memory>

#include "Vgrabber.h"
#if VM_TRACE
#include <verilated_vcd_c.h>
#endif

#define DRIVE(name) top->name = pins->name;
#define SENSE(name) pins->name = top->name;

namespace
{

VerilatedContext context;
std::unique_ptr<Vgrabber> top;
#if VM_TRACE
std::unique_ptr<VerilatedVcdC> waveform;
#endif

void
power_up (int seed)
{
  Verilated::threadContextp (&context);
  context.threads (1);
  context.randReset (2);
  context.randSeed (seed);
#if VM_TRACE
  context.traceEverOn (true);
  waveform = std::make_unique<VerilatedVcdC> ();
#endif
  top.reset ();
  top = std::make_unique<Vgrabber> (&context);
  top->aclk = top->sample_clk = 1;
#if VM_TRACE
  top->trace (waveform.get (), 99);
  waveform->open (getenv ("AFE_TRACE"));
#endif
}

void
evaluate ([[maybe_unused]] double time_ns)
{
  top->eval ();
#if VM_TRACE
  waveform->dump (static_cast<uint64_t> (time_ns * 1000));
#endif
}

/* The inputs change while the clock is low. Letting the other clock fall saves an evaluation. */
void
pulse (CData &clock, CData &other, double time_ns)
{
  if (clock) {
    clock = 0;
    evaluate (time_ns - 1);
  }
  clock = 1;
  other = 0;
  evaluate (time_ns);
}

void
bus_edge (Pins *pins, double time_ns)
{
  BUS_INPUTS (DRIVE)
  pulse (top->aclk, top->sample_clk, time_ns);
  BUS_OUTPUTS (SENSE)
  std::memcpy (pins->m_axi_wdata, &top->m_axi_wdata, AXI_BITS / 8);
}

void
sample_edge (const Pins *pins, double time_ns)
{
  SAMPLE_INPUTS (DRIVE)
  pulse (top->sample_clk, top->aclk, time_ns);
}

} // namespace

extern "C" __attribute__ ((visibility ("default"))) const Model model = {
  CLOCK_HZ, SAMPLES,   AXI_BITS / 8, FIFO_WORDS, HSOUT_RISING, SEPARATOR,
  COAST,    DDC_PORTS, power_up,     bus_edge,   sample_edge,
};
