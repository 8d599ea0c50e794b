/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads files in GKeyFile's syntax. GKeyFile itself cannot tell the line of a bad value, and
 * passes over a repeated key. */

#pragma once

#include <glib.h>

typedef struct {
  guint line;
  const char *key, *value;
  const char *remark; /* The comment after a ';' on its line, or NULL. */
} AfeKeyEntry;

typedef struct {
  const char *origin;
  guint line;
  const char *name;
  GArray *entries; /* Of AfeKeyEntry. */
} AfeKeyGroup;

typedef struct {
  GPtrArray *groups; /* Of AfeKeyGroup, in the file's order. Groups of one name are merged. */
  char *text;
} AfeKeyFile;

/* The group @main_group must have the key "version", which is checked and not listed. One above
 * @newest_version gives AFE_ERROR_UNSUPPORTED. @origin names the text, and must outlive the result.
 */
AfeKeyFile *afe_key_file_parse (const char *data, gsize length, const char *origin,
                                const char *main_group, guint newest_version, GError **error);
void afe_key_file_free (AfeKeyFile *file);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeKeyFile, afe_key_file_free)

/* Sets AFE_ERROR_SETTINGS with the file and the line in front, and returns FALSE. */
gboolean afe_key_fail (GError **error, const char *origin, guint line, const char *format, ...)
    G_GNUC_PRINTF (4, 5);
