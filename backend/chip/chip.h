/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An analog front end of any family, in physical units. */

#pragma once

#include "chip/model.h"
#include "chip/registers.h"
#include "chip/wiring.h"
#include "mode/sync.h"

#define AFE_MAX_INPUTS 2

typedef struct {
  double gain[AFE_N_CHANNELS];   /* At 1, 700 mV spans the 255 codes. */
  double offset[AFE_N_CHANNELS]; /* Codes; positive is brighter. */
} AfeLevels;

/* All that a chip should be doing. */
typedef struct {
  gboolean standby;

  guint input; /* From 1. */
  AfeSyncSource sync_source;
  AfePolarity h_polarity;
  gboolean tri_level;
  guint sog_threshold_mv; /* Above the sync tip; the data sheet recommends 120. */
  guint pre_coast_lines, post_coast_lines;

  guint divider, h_sync_samples;
  double sample_rate_hz;
  double phase_turns;

  gboolean ypbpr, chroma_422;
  AfeLevels levels;
  double bandwidth_hz; /* At least. */
  guint peaking;

  guint clamp_start, clamp_width; /* Samples, from the trailing edge of HSYNC. */
  guint black_width;              /* Black samples for the black-level loop; 0 turns it off. */
} AfeChipConfig;

/* What the registers made of a configuration. */
typedef struct {
  AfeLevels levels;
  gboolean gain_clamped, offset_clamped;
} AfeChipApplied;

typedef struct {
  gboolean hsync, vsync, sog;
  AfePolarity h_polarity, v_polarity;
  gboolean tri_level;
} AfeActivity;

typedef struct {
  AfeActivity inputs[AFE_MAX_INPUTS];
  gboolean locked;
  gboolean composite_confirmed;
} AfeChipStatus;

typedef struct {
  const AfeChipModel *model;
  AfeWiring wiring;
  char *bus;
  AfeRegisters regs;
  /* The driver's own. */
  guint8 kept_bits;
  gboolean reset_seen;
} AfeChip;

/* Claims the address and checks that something answers there. Writes nothing. */
AfeChip *afe_chip_open (AfePort *port, const AfeChipModel *model, const AfeWiring *wiring,
                        const char *bus, guint address, GError **error);
void afe_chip_free (AfeChip *chip);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeChip, afe_chip_free)

/* The family that reads alone show @chip to be of, trying the named one first. NULL for none. */
const AfeFamily *afe_chip_recognise (AfeChip *chip);

/* The error for a chip that is of the family @found, and not of the named one. Returns FALSE. */
gboolean afe_chip_refuse_family (const AfeChip *chip, const AfeFamily *found, GError **error);

/* Makes the first write, and goes no further if the chip does not hold it. */
gboolean afe_chip_start (AfeChip *chip, GError **error);

/* Writes only the registers that change. */
gboolean afe_chip_apply (AfeChip *chip, const AfeChipConfig *config, AfeChipApplied *applied,
                         GError **error);

/* After a reset, the next afe_chip_apply() writes every register. */
gboolean afe_chip_check_reset (AfeChip *chip, gboolean *was_reset, GError **error);

/* For a family with a sync processor. Polarity and tri-level cost more transfers, and are read only
 * @with_shape. */
gboolean afe_chip_read_status (AfeChip *chip, gboolean with_shape, AfeChipStatus *status,
                               GError **error);

/* Reports and clears the failure of any transfer since the last call. */
gboolean afe_chip_finish (AfeChip *chip, GError **error);
