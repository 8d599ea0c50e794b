/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Comma-separated key=value pairs, read into a structure by a table. */

#pragma once

#include <glib.h>

#define AFE_SIM_MAX_TEXT 16384
#define AFE_SIM_MAX_LIST 16

typedef enum {
  AFE_SIM_KEY_FLAG,    /* gboolean; the key alone means true. */
  AFE_SIM_KEY_CHOICE,  /* An enum, in the order of the choices. */
  AFE_SIM_KEY_LIST,    /* AfeSimList, from choices joined by '+'. */
  AFE_SIM_KEY_INTEGER, /* int or guint. */
  AFE_SIM_KEY_REAL,    /* double. */
  AFE_SIM_KEY_TRIPLE,  /* double[3], from one number or red/green/blue. */
  AFE_SIM_KEY_TEXT,    /* char *, owned by the structure. */
} AfeSimKeyType;

typedef struct {
  guint length;
  guint items[AFE_SIM_MAX_LIST];
} AfeSimList;

typedef struct {
  const char *name;
  gsize offset;
  AfeSimKeyType type;
  double min, max;
  const char *const *choices;
} AfeSimKey;

#define AFE_SIM_NAMES(...) .choices = ((const char *const[]){ __VA_ARGS__, NULL })

/* @keys ends with an empty row. On failure @target is changed in part. */
gboolean afe_sim_keys_parse (const AfeSimKey *keys, const char *text, gpointer target,
                             GError **error);
