/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Text as people save and type it. Nothing here depends on the locale. */

#pragma once

#include <glib.h>

#define AFE_TEXT_MAX_BYTES (1 << 20)

/* The bytes of a regular file of at most @max_bytes, with a NUL after them. Anything else is
 * refused without being opened, so a FIFO or a device cannot hang the caller. */
char *afe_text_read (const char *path, gsize max_bytes, gsize *length, GError **error);

/* UTF-8 with "\n" line ends, from at most AFE_TEXT_MAX_BYTES of UTF-8, UTF-16, UTF-32 or a legacy
 * code page. @origin names the text in errors. */
char *afe_text_decode (const char *data, gsize length, const char *origin, GError **error);

/* Cuts the next line off *@cursor, in place. NULL at the end. */
char *afe_text_next_line (char **cursor);

/* Each takes the whole of @text, and leaves @value alone when it fails. */
gboolean afe_text_parse_int (const char *text, gint64 *value);       /* 76, -3, 0x4c, 0X4C */
gboolean afe_text_parse_double (const char *text, double *value);    /* 1.5, 1,5, 2e3; finite */
gboolean afe_text_parse_boolean (const char *text, gboolean *value); /* true, yes, on, 1... */

/* Appends @value rounded to @max_decimals, without trailing zeros. */
void afe_text_append_double (GString *string, double value, guint max_decimals);

/* Whether two names are one but for letter case, and '_' or ' ' in place of '-'. */
gboolean afe_text_same_name (const char *a, const char *b);

/* The typing errors between two names, beyond what afe_text_same_name() overlooks. Only the first
 * 64 bytes of each count. */
guint afe_text_distance (const char *a, const char *b);

/* The first of the NULL-terminated @names that is spelt most like @word; NULL if there are none. */
const char *afe_text_nearest (const char *word, const char *const *names);

/* @text made fit for a message: valid UTF-8, short, and without control characters. */
char *afe_text_excerpt (const char *text);
