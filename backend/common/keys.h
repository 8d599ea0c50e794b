/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Tables that map the keys of a key file to the fields of a structure. */

#pragma once

#include "common/keyfile.h"

typedef enum {
  AFE_KEY_STRING, /* A char *; an empty value gives NULL. */
  AFE_KEY_BOOLEAN,
  AFE_KEY_INT, /* An int or a guint. */
  AFE_KEY_DOUBLE,
  AFE_KEY_CHOICE, /* An enum or a guint. */
  AFE_KEY_FLAGS,  /* A list of choices, or "none". */
  AFE_KEY_CUSTOM,
} AfeKeyType;

typedef struct {
  const char *name; /* NULL ends a list. */
  guint value;
} AfeKeyChoice;

typedef struct {
  const char *name; /* NULL ends a table. */
  gsize offset;
  AfeKeyType type;
  double min, max;
  const AfeKeyChoice *choices;
  gboolean (*parse) (const char *text, gpointer field, GError **error);
  gboolean required;
} AfeKey;

/* To follow the offset. */
#define AFE_KEY_ONE_OF(list) AFE_KEY_CHOICE, .choices = (list)

const AfeKey *afe_keys_find (const AfeKey *keys, const char *name);

/* Stores the values of @group in @target. Refuses an unknown, repeated or missing key and a value
 * out of range, with the line and the nearest right spelling. */
gboolean afe_keys_read (const AfeKey *keys, const AfeKeyGroup *group, gpointer target,
                        GError **error);

/* Appends a line for each key of @source, but for custom ones. */
void afe_keys_write (const AfeKey *keys, gconstpointer source, GString *text);
