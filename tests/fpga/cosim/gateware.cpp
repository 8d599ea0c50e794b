/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Drives the Verilated grabber's clocks, and plays the other end of its two AXI ports. Memory is
 * always ready; tests/fpga/rtl has the slow kinds. */

#include "gateware.h"

#include <deque>

#include "Vgrabber.h"
#include "registers.h"

namespace
{

constexpr unsigned word_bytes = AXI_BITS / 8;
constexpr int reset_clocks = 16;
constexpr uint8_t axi_okay = 0, axi_slave_error = 2;

Vgrabber *top;
GatewareStore store;
void *store_data;

std::deque<uint32_t> bursts; /* The next address of each that is not complete. */
std::deque<uint8_t> responses;
bool burst_failed, capturing, accessing;

/* Nothing happens on a falling edge, so a clock falls in the evaluation in which the other rises,
 * and needs one of its own only between two of its own edges. */
void
rise (CData &clock, CData &other)
{
  if (clock) {
    clock = 0;
    top->eval ();
  }
  clock = 1;
  other = 0;
  top->eval ();
}

void
take_memory_writes ()
{
  if (top->m_axi_bvalid && top->m_axi_bready)
    responses.pop_front ();
  if (top->m_axi_wvalid && top->m_axi_wready) {
    burst_failed |= !store (store_data, bursts.front (), &top->m_axi_wdata, word_bytes);
    bursts.front () += word_bytes;
    if (top->m_axi_wlast) {
      bursts.pop_front ();
      responses.push_back (burst_failed ? axi_slave_error : axi_okay);
      burst_failed = false;
    }
  }
  if (top->m_axi_awvalid)
    bursts.push_back (top->m_axi_awaddr);
}

void
bus_edge (const GatewareInputs *inputs, GatewareOutputs *outputs)
{
  bool address_taken = top->s_axi_awready, data_taken = top->s_axi_wready;
  bool read_taken = top->s_axi_arready;

  if (top->s_axi_bvalid || top->s_axi_rvalid) {
    outputs->read_value = top->s_axi_rdata;
    accessing = false;
  }
  take_memory_writes ();
  top->hsync = inputs->hsync;
  top->vsync = inputs->vsync;
  top->ddc_scl = inputs->ddc_scl;
  top->ddc_sda = inputs->ddc_sda & ~top->ddc_sda_low;
  rise (top->aclk, top->sample_clk);

  top->s_axi_awvalid &= !address_taken;
  top->s_axi_wvalid &= !data_taken;
  top->s_axi_arvalid &= !read_taken;
  top->m_axi_wready = !bursts.empty ();
  top->m_axi_bvalid = !responses.empty ();
  top->m_axi_bresp = responses.empty () ? axi_okay : responses.front ();

  outputs->irq = top->irq;
  outputs->coast = top->coast;
  outputs->ddc_sda_low = top->ddc_sda_low;
  outputs->capturing = capturing;
  outputs->accessing = accessing;
}

void
sample_edge (bool hsout, const uint8_t *samples)
{
  auto port = [samples] (int channel) {
    return samples[channel] | (SAMPLES == 2 ? samples[4 + channel] << 8 : 0);
  };

  top->hsout = hsout;
  top->red = port (0);
  top->green = port (1);
  top->blue = port (2);
  rise (top->sample_clk, top->aclk);
}

void
begin_access (bool write, uint32_t offset, uint32_t value)
{
  top->s_axi_awaddr = top->s_axi_araddr = offset;
  top->s_axi_wdata = value;
  top->s_axi_awvalid = top->s_axi_wvalid = write;
  top->s_axi_arvalid = !write;
  top->eval ();
  accessing = true;
  if (write && offset == AFE_REG_CONTROL)
    capturing = value >> AFE_CONTROL_ENABLE_BIT & 1;
}

void
reset (GatewareStore new_store, void *data)
{
  store = new_store;
  store_data = data;
  top = new Vgrabber;
  top->s_axi_wstrb = 0xf;
  top->s_axi_bready = top->s_axi_rready = top->m_axi_awready = 1;
  top->ddc_scl = top->ddc_sda = 3;
  top->aresetn = 0;
  for (int i = 0; i < reset_clocks; i++)
    rise (top->aclk, top->sample_clk);
  top->aresetn = 1;
}

} // namespace

extern "C" __attribute__ ((visibility ("default"))) const Gateware gateware = {
  CLOCK_HZ, SAMPLES,  SEPARATOR,   AFE_REG_STATUS, 1 << AFE_STATUS_STABLE_BIT,
  reset,    bus_edge, sample_edge, begin_access,
};
