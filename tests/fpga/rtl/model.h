/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Verilated grabber, as the tests see it: its parameters, its pins and its two clocks. Each set
 * of parameters is a shared library that exports one Model, named "model". */

#pragma once

#include <stdint.h>

/* clang-format off */
#define BUS_INPUTS(PIN) \
  PIN (aresetn) PIN (hsync) PIN (vsync) PIN (ddc_scl) PIN (ddc_sda) \
  PIN (s_axi_awaddr) PIN (s_axi_awvalid) PIN (s_axi_wdata) PIN (s_axi_wstrb) PIN (s_axi_wvalid) \
  PIN (s_axi_bready) PIN (s_axi_araddr) PIN (s_axi_arvalid) PIN (s_axi_rready) \
  PIN (m_axi_awready) PIN (m_axi_wready) PIN (m_axi_bresp) PIN (m_axi_bvalid)

#define BUS_OUTPUTS(PIN) \
  PIN (irq) PIN (coast) PIN (invert) PIN (ddc_sda_low) \
  PIN (s_axi_awready) PIN (s_axi_wready) PIN (s_axi_bresp) PIN (s_axi_bvalid) \
  PIN (s_axi_arready) PIN (s_axi_rdata) PIN (s_axi_rresp) PIN (s_axi_rvalid) \
  PIN (m_axi_awaddr) PIN (m_axi_awlen) PIN (m_axi_awsize) PIN (m_axi_awburst) PIN (m_axi_awvalid) \
  PIN (m_axi_wstrb) PIN (m_axi_wlast) PIN (m_axi_wvalid) PIN (m_axi_bready)

#define SAMPLE_INPUTS(PIN) PIN (hsout) PIN (red) PIN (green) PIN (blue)
/* clang-format on */

#define MAX_WORD_BYTES 16
#define DECLARE_PIN(name) uint32_t name;

typedef struct {
  BUS_INPUTS (DECLARE_PIN)
  BUS_OUTPUTS (DECLARE_PIN)
  SAMPLE_INPUTS (DECLARE_PIN)
  uint8_t m_axi_wdata[MAX_WORD_BYTES];
} Pins;

typedef struct {
  int clock_hz, samples, word_bytes, fifo_words, hsout_rising, separator, coast, ddc_ports;

  /* Every flip-flop and memory starts with a random value. */
  void (*power_up) (int seed);
  /* A rising edge, after which the outputs in @pins are new. */
  void (*bus_edge) (Pins *pins, double time_ns);
  void (*sample_edge) (const Pins *pins, double time_ns);
} Model;
