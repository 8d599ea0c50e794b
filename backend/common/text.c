/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/text.h"

#include "common/error.h"

#include <errno.h>
#include <fcntl.h>
#include <math.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

#define MAX_NAME_BYTES 64
#define MAX_EXCERPT_CHARS 60
#define NO_BREAK_SPACE 0xa0
#define BYTE_ORDER_MARK 0xfeff
#define DOS_END_OF_FILE 0x1a

static gboolean
fail_to_read (const char *path, int number, GError **error)
{
  if (number == ENOENT || number == ENOTDIR)
    return afe_fail (error, AFE_ERROR_NOT_FOUND, "There is no file %s. Check the path.", path);
  if (number == EACCES || number == EPERM)
    return afe_fail (error, AFE_ERROR_PERMISSION,
                     "No permission to read %s. Check its owner and mode.", path);
  return afe_fail (error, AFE_ERROR_IO, "Cannot read %s: %s.", path, g_strerror (number));
}

static gboolean
check_size (const char *origin, guint64 bytes, gsize max_bytes, GError **error)
{
  if (bytes > max_bytes)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "%s is larger than the limit of %" G_GSIZE_FORMAT
                     " bytes. Check that it is the right file.",
                     origin, max_bytes);
  return TRUE;
}

static gboolean
check_file (const char *path, gsize max_bytes, GError **error)
{
  struct stat status;

  if (stat (path, &status) < 0)
    return fail_to_read (path, errno, error);
  if (!S_ISREG (status.st_mode))
    return afe_fail (error, AFE_ERROR_SETTINGS, "%s is %s, not a regular file. Check the path.",
                     path, S_ISDIR (status.st_mode) ? "a folder" : "a device, pipe or socket");
  return check_size (path, status.st_size, max_bytes, error);
}

/* The file may have grown since it was checked, so the limit holds here too. */
static gboolean
read_all (int fd, const char *path, gsize max_bytes, GString *bytes, GError **error)
{
  char block[4096];
  ssize_t count;

  while ((count = TEMP_FAILURE_RETRY (read (fd, block, sizeof block))) > 0) {
    g_string_append_len (bytes, block, count);
    if (!check_size (path, bytes->len, max_bytes, error))
      return FALSE;
  }
  return count == 0 || fail_to_read (path, errno, error);
}

char *
afe_text_read (const char *path, gsize max_bytes, gsize *length, GError **error)
{
  if (!check_file (path, max_bytes, error))
    return NULL;

  int fd = open (path, O_RDONLY | O_NONBLOCK | O_NOCTTY | O_CLOEXEC);
  if (fd < 0) {
    fail_to_read (path, errno, error);
    return NULL;
  }

  GString *bytes = g_string_new (NULL);
  gboolean ok = read_all (fd, path, max_bytes, bytes, error);

  close (fd);
  *length = ok ? bytes->len : 0;
  return g_string_free (bytes, !ok);
}

/* Our formats begin with ASCII, so without a byte-order mark the zeros tell the encoding. */
static guint
find_unit_bytes (const guint8 *data, gsize length, gboolean *big_endian)
{
  *big_endian = length >= 2 && (data[0] == 0 || (data[0] == 0xfe && data[1] == 0xff));
  if (length >= 4 &&
      (memcmp (data, "\xff\xfe\0\0", 4) == 0 || memcmp (data, "\0\0\xfe\xff", 4) == 0))
    return 4;
  if (length >= 2 && (*big_endian || data[1] == 0 || (data[0] == 0xff && data[1] == 0xfe)))
    return 2;
  return 1;
}

static char *
decode_wide (const guint8 *data, gsize length, guint unit_bytes, gboolean big_endian)
{
  gsize count = length / unit_bytes;
  g_autofree gunichar *wide = g_new0 (gunichar, count + 1);
  g_autofree gunichar2 *narrow = g_new0 (gunichar2, count + 1);

  if (length % unit_bytes)
    return NULL;
  for (gsize i = 0; i < count; i++) {
    for (guint byte = 0; byte < unit_bytes; byte++)
      wide[i] = wide[i] << 8 | data[i * unit_bytes + (big_endian ? byte : unit_bytes - 1 - byte)];
    if (wide[i] == 0 || (unit_bytes == 4 && !g_unichar_validate (wide[i])))
      return NULL;
    narrow[i] = wide[i];
  }
  return unit_bytes == 4 ? g_ucs4_to_utf8 (wide, -1, NULL, NULL, NULL)
                         : g_utf16_to_utf8 (narrow, -1, NULL, NULL, NULL);
}

/* The length of the colour code at @data, as text copied from a terminal has them; else 0. */
static gsize
colour_code_bytes (const char *data, gsize length)
{
  gsize end = 2;

  if (length <= end || memcmp (data, "\033[", end) != 0)
    return 0;
  while (end < length && (g_ascii_isdigit (data[end]) || data[end] == ';'))
    end++;
  return end < length && (data[end] == 'm' || data[end] == 'K') ? end + 1 : 0;
}

/* A byte that is not UTF-8 is taken as Latin-1. Keys and values are ASCII, so a wrong guess at
 * the code page can only spoil a comment or a description. */
static char *
normalize (const char *data, gsize length)
{
  GString *text = g_string_sized_new (length);

  for (gsize i = 0; i < length;) {
    gunichar c = g_utf8_get_char_validated (data + i, (gssize) (length - i));
    gsize colour_code = colour_code_bytes (data + i, length - i);

    if (colour_code) {
      i += colour_code;
      continue;
    }
    if (g_unichar_validate (c))
      i += g_utf8_skip[(guint8) data[i]];
    else
      c = (guint8) data[i++];

    if (c == BYTE_ORDER_MARK || (c == DOS_END_OF_FILE && i == length) ||
        (c == '\r' && i < length && data[i] == '\n'))
      continue;
    if (c == '\r')
      c = '\n';
    g_string_append_unichar (text, c == NO_BREAK_SPACE ? ' ' : c);
  }
  return g_string_free (text, FALSE);
}

char *
afe_text_decode (const char *data, gsize length, const char *origin, GError **error)
{
  gboolean big_endian;
  guint unit_bytes = find_unit_bytes ((const guint8 *) data, length, &big_endian);

  if (!check_size (origin, length, AFE_TEXT_MAX_BYTES, error))
    return NULL;
  if (unit_bytes > 1) {
    g_autofree char *utf8 = decode_wide ((const guint8 *) data, length, unit_bytes, big_endian);

    if (utf8)
      return normalize (utf8, strlen (utf8));
  } else if (length == 0 || !memchr (data, 0, length)) {
    return normalize (data, length);
  }
  afe_fail (error, AFE_ERROR_SETTINGS, "%s is not a text file. Save it as plain text in UTF-8.",
            origin);
  return NULL;
}

char *
afe_text_next_line (char **cursor)
{
  return *cursor && **cursor ? strsep (cursor, "\n") : NULL;
}

gboolean
afe_text_parse_int (const char *text, gint64 *value)
{
  const char *digits = text + (*text == '-' || *text == '+');
  gboolean hex = g_ascii_strncasecmp (digits, "0x", 2) == 0;
  guint64 magnitude;

  if (!g_ascii_string_to_unsigned (hex ? digits + 2 : digits, hex ? 16 : 10, 0, G_MAXINT64,
                                   &magnitude, NULL))
    return FALSE;
  *value = *text == '-' ? -(gint64) magnitude : (gint64) magnitude;
  return TRUE;
}

gboolean
afe_text_parse_double (const char *text, double *value)
{
  char copy[G_ASCII_DTOSTR_BUF_SIZE], *end;

  if (text[strspn (text, "0123456789+-.,eE")] || g_strlcpy (copy, text, sizeof copy) >= sizeof copy)
    return FALSE;

  double number = g_ascii_strtod (g_strdelimit (copy, ",", '.'), &end);
  if (end == copy || *end || !isfinite (number))
    return FALSE;
  *value = number;
  return TRUE;
}

gboolean
afe_text_parse_boolean (const char *text, gboolean *value)
{
  static const char *const words[] = { "false", "true", "no", "yes", "off", "on", "0", "1" };

  for (guint i = 0; i < G_N_ELEMENTS (words); i++) {
    if (g_ascii_strcasecmp (text, words[i]) == 0) {
      *value = i % 2 == 1;
      return TRUE;
    }
  }
  return FALSE;
}

void
afe_text_append_double (GString *string, double value, guint max_decimals)
{
  char format[16], digits[G_ASCII_DTOSTR_BUF_SIZE];

  g_snprintf (format, sizeof format, "%%.%uf", max_decimals);
  g_ascii_formatd (digits, sizeof digits, format, value);

  gsize length = strlen (digits);
  if (strchr (digits, '.')) {
    while (digits[length - 1] == '0')
      length--;
    length -= digits[length - 1] == '.';
  }
  g_string_append_len (string, digits, (gssize) length);
}

static int
fold (char c)
{
  return c == '_' || c == ' ' ? '-' : g_ascii_tolower (c);
}

gboolean
afe_text_same_name (const char *a, const char *b)
{
  while (*a && fold (*a) == fold (*b)) {
    a++;
    b++;
  }
  return !*a && !*b;
}

/* Levenshtein's distance, with a swap of neighbours as one error. */
guint
afe_text_distance (const char *a, const char *b)
{
  gsize a_length = strnlen (a, MAX_NAME_BYTES), b_length = strnlen (b, MAX_NAME_BYTES);
  guint8 errors[MAX_NAME_BYTES + 1][MAX_NAME_BYTES + 1] = { 0 };

  for (gsize i = 0; i <= a_length; i++) {
    for (gsize j = 0; j <= b_length; j++) {
      guint best = MAX (i, j);

      if (i > 0 && j > 0) {
        best = MIN (errors[i - 1][j], errors[i][j - 1]) + 1U;
        best = MIN (best, errors[i - 1][j - 1] + (guint) (fold (a[i - 1]) != fold (b[j - 1])));
      }
      if (i > 1 && j > 1 && fold (a[i - 1]) == fold (b[j - 2]) &&
          fold (a[i - 2]) == fold (b[j - 1]))
        best = MIN (best, errors[i - 2][j - 2] + 1U);
      errors[i][j] = best;
    }
  }
  return errors[a_length][b_length];
}

const char *
afe_text_nearest (const char *word, const char *const *names)
{
  const char *nearest = NULL;
  guint least = G_MAXUINT;

  for (; *names; names++) {
    guint distance = afe_text_distance (word, *names);

    if (distance < least) {
      least = distance;
      nearest = *names;
    }
  }
  return nearest;
}

char *
afe_text_excerpt (const char *text)
{
  g_autofree char *valid = g_utf8_make_valid (text, -1);
  GString *excerpt = g_string_new (NULL);
  const char *at = valid;

  for (guint i = 0; *at && i < MAX_EXCERPT_CHARS; i++, at = g_utf8_next_char (at)) {
    gunichar c = g_utf8_get_char (at);

    g_string_append_unichar (excerpt, g_unichar_iscntrl (c) ? ' ' : c);
  }
  if (*at)
    g_string_append (excerpt, "...");
  return g_string_free (excerpt, FALSE);
}
