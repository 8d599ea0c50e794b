/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The groups and keys of a board file. */

#pragma once

#include "board/board.h"
#include "common/keys.h"

typedef struct {
  const char *name; /* NULL ends the table. */
  const AfeKey *keys;
  gsize offset;       /* In AfeBoard, of what the keys' offsets count from. */
  AfeBoardParts part; /* What the group describes, if not every family has it. */
} AfeBoardGroup;

const AfeBoardGroup *afe_board_groups (void);
