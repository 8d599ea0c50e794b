/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chips that can be named. All that sets one family apart from another is in its AfeFamily. */

#pragma once

#include "chip/fields.h"
#include "chip/wiring.h"
#include "common/keys.h"

/* A source that runs a little fast must still work. */
#define AFE_RATE_MARGIN 1.01

typedef struct AfeChipDriver AfeChipDriver;
typedef struct AfeChipModel AfeChipModel;

typedef struct {
  const char *name;
  const AfeChipDriver *driver;

  /* Limits */
  double min_rate_hz;
  double min_line_rate_hz, max_line_rate_hz;
  guint min_divider, max_divider;
  guint max_clamp_start; /* Samples. */
  guint max_offset_codes;
  guint first_address, last_address;
  guint max_i2c_rate_hz;
  guint n_inputs;
  guint phase_steps;

  /* Capabilities */
  gboolean has_ypbpr;
  gboolean has_sync_processor; /* Status bits, slicers, a sync separator and internal coast. */
  gboolean has_filter;         /* Bandwidth and peaking. */
  gboolean has_black_loop;
  gboolean can_ignore_invert_pin;

  /* Board files */
  AfeBoardParts parts;       /* Those that it can work with. */
  const AfeKey *wiring_keys; /* Into AfeWiring, beyond those that every family has. */
  /* Refuses a combination that the chip cannot do. */
  gboolean (*check_wiring) (const AfeChipModel *model, const AfeWiring *wiring, AfeBoardParts parts,
                            GError **error);

  /* Bring-up */
  const AfeField *fields; /* In the order of the registers. */
  guint8 test_register;   /* It holds any value, and none does harm. */
  const char *address_hint;
  const char *silence_hint; /* Completes "a chip ...". */
  const char *clock_hint;   /* A sentence for a grabber that gets no pixel clock. */
} AfeFamily;

struct AfeChipModel {
  const char *name;
  const AfeFamily *family;
  double max_rate_hz;
  gboolean starts_tuned; /* Its reset values need no start-up writes. */
};

/* The models of one family follow each other. */
const AfeChipModel *afe_chip_models (guint *n_models);

/* Ignores letter case. The error lists the names. */
const AfeChipModel *afe_chip_model_find (const char *name, GError **error);

/* Refuses an I2C address that @model cannot have. */
gboolean afe_chip_model_check_address (const AfeChipModel *model, guint address, GError **error);
