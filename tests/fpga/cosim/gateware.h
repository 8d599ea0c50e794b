/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The Verilated grabber, with its two AXI ports served. Each set of parameters is a shared library
 * that exports one Gateware, named "gateware". */

#pragma once

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The pins that follow no clock of the grabber's. Bit n of a DDC pin is connector n's. */
typedef struct {
  bool hsync, vsync;
  uint8_t ddc_scl, ddc_sda;
} GatewareInputs;

typedef struct {
  bool irq, coast;
  uint8_t ddc_sda_low;
  bool capturing; /* As last written to the control register. */
  bool accessing; /* A register access is under way. */
  uint32_t read_value;
} GatewareOutputs;

/* Returns false to answer the write with an error. */
typedef bool (*GatewareStore) (void *data, uint32_t address, const void *bytes, size_t size);

typedef struct {
  /* The parameters that it was built with. */
  double clock_hz;
  unsigned samples_per_clock;
  bool separates_sync; /* As for the FMS9874A, where sample 0 is also at HSOUT's leading edge. */

  /* Where it tells that the sync is stable. */
  uint32_t status_offset, stable_mask;

  void (*reset) (GatewareStore store, void *data);
  /* Each makes one rising edge. A sample is the bytes red, green, blue and a spare one. */
  void (*bus_edge) (const GatewareInputs *inputs, GatewareOutputs *outputs);
  void (*sample_edge) (bool hsout, const uint8_t *samples);
  /* Takes bus edges until outputs.accessing is false. */
  void (*begin_access) (bool write, uint32_t offset, uint32_t value);
} Gateware;
