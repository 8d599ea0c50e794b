/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The groups and keys of a board file. */

#pragma once

#include "board/board.h"
#include "common/keys.h"

/* In the tag of a key or a group; with neither, both families have it. */
#define AFE_BOARD_X980XX (1U << AFE_FAMILY_X980XX)
#define AFE_BOARD_FMS9874A (1U << AFE_FAMILY_FMS9874A)

typedef struct {
  const char *name; /* NULL ends the table. */
  const AfeKey *keys;
  gsize offset; /* In AfeBoard, of what the keys' offsets count from. */
  guint tag;
} AfeBoardGroup;

/* An element of AfeBoard's family_keys. */
typedef struct {
  const char *name; /* Of a key or a group. */
  guint line;
  guint families;
} AfeBoardFamilyKey;

const AfeBoardGroup *afe_board_groups (void);
