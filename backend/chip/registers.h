/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* One chip's registers on an SMBus, with a shadow copy and a sticky error. */

#pragma once

#include "port/port.h"

#define AFE_N_REGISTERS 256

typedef struct {
  AfePort *port;
  int fd;
  guint address;
  gint16 shadow[AFE_N_REGISTERS]; /* -1 where the chip's value is not known. */
  int error;                      /* The first failure as -errno; later transfers do nothing. */
} AfeRegisters;

void afe_registers_init (AfeRegisters *regs, AfePort *port, int fd, guint address);

/* Always asks the chip. Returns 0 on failure. */
guint8 afe_registers_read (AfeRegisters *regs, guint8 reg);

/* What was last written to @reg; asks the chip only if that is not known. */
guint8 afe_registers_recall (AfeRegisters *regs, guint8 reg);

/* Skips the transfer if the chip holds @value already. Returns whether it was needed. */
gboolean afe_registers_write (AfeRegisters *regs, guint8 reg, guint8 value);

/* For a register that takes its value without acknowledging it. The register below it is written
 * too, with @before. */
void afe_registers_write_unacknowledged (AfeRegisters *regs, guint8 reg, guint8 before,
                                         guint8 value);

/* Whether the chip still holds what was last written to @reg. */
gboolean afe_registers_verify (AfeRegisters *regs, guint8 reg);

/* Makes the next write to @reg, or to any register, reach the chip. */
void afe_registers_forget (AfeRegisters *regs, guint8 reg);
void afe_registers_forget_all (AfeRegisters *regs);
