/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The gateware wired to the virtual board's chip, and the passing of their time. */

#pragma once

#include "gateware.h"
#include "port/port.h"

typedef struct Circuit Circuit;

/* @board has a virtual clock, which from now on only the circuit advances. */
Circuit *circuit_new (const Gateware *gateware, AfePort *board, GatewareStore store, void *data);

/* Brings all up to @elapsed_ns after its start. Also call it after changing the board. */
void circuit_run (Circuit *circuit, gint64 elapsed_ns);

/* Lets the board's clock, which lags by an I2C transfer, come within @margin_ns of the present. */
void circuit_advance_board (Circuit *circuit, gint64 margin_ns);

guint32 circuit_access (Circuit *circuit, gboolean write, guint32 offset, guint32 value);
gboolean circuit_interrupt (const Circuit *circuit);

/* Drives a connector's DDC pins for @duration_ns, and returns the level of SDA at the end. */
gboolean circuit_drive_ddc (Circuit *circuit, guint connector, gboolean scl, gboolean sda,
                            double duration_ns);

/* How much of the time that has passed was simulated, clock by clock. */
double circuit_simulated_s (const Circuit *circuit);
