/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What a family's driver does for chip.c, and the arithmetic that the drivers share. */

#pragma once

#include <math.h>

#include "chip/chip.h"

struct AfeChipDriver {
  /* Reads what must be kept, and tries one register that is harmless on the other families. */
  gboolean (*start) (AfeChip *chip);
  void (*apply) (AfeChip *chip, const AfeChipConfig *config, AfeChipApplied *applied);
  gboolean (*was_reset) (AfeChip *chip);
  /* Whether read-only bits and reset values are this family's. */
  gboolean (*recognise) (AfeRegisters *regs);
  /* NULL without a sync processor. */
  void (*read_status) (AfeChip *chip, gboolean with_shape, AfeChipStatus *status);
};

/* The nearest divider that the registers can hold. */
static inline guint
afe_chip_limit_divider (const AfeChip *chip, guint divider)
{
  return CLAMP (divider, chip->model->family->min_divider, chip->model->family->max_divider);
}

/* The register code nearest to @value. Sets @clamped if it is out of range. */
static inline guint
afe_chip_quantise (double value, guint max_code, gboolean *clamped)
{
  double requested = round (value), code = fmin (fmax (requested, 0), max_code);

  if (code != requested)
    *clamped = TRUE;
  return (guint) code;
}
