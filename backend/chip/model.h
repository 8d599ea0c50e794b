/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The chips that can be named, and their limits. */

#pragma once

#include <glib.h>

/* A source that runs a little fast must still work. */
#define AFE_RATE_MARGIN 1.01

typedef enum {
  AFE_FAMILY_X980XX,
  AFE_FAMILY_FMS9874A,
} AfeFamilyId;

typedef struct {
  AfeFamilyId id;
  const char *name;
  double min_rate_hz;
  double min_line_rate_hz, max_line_rate_hz;
  guint min_divider, max_divider;
  guint max_clamp_start; /* Samples. */
  guint first_address, last_address;
  const char *address_hint;
  guint n_inputs;
  guint phase_steps;
  gboolean has_ypbpr;
  gboolean has_sync_processor; /* Status bits, slicers, a sync separator and internal coast. */
  gboolean has_filter;         /* Bandwidth and peaking. */
  gboolean has_black_loop;
} AfeFamily;

typedef struct {
  const char *name;
  const AfeFamily *family;
  double max_rate_hz;
  gboolean starts_tuned; /* Its reset values need no start-up writes. */
} AfeChipModel;

const AfeChipModel *afe_chip_models (guint *n_models);

/* Ignores letter case. The error lists the names. */
const AfeChipModel *afe_chip_model_find (const char *name, GError **error);
