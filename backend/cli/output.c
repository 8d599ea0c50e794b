/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "cli/output.h"

#include <string.h>

#include "common/error.h"
#include "mode/modeline.h"

#define PAGE_WIDTH 80
#define ROW_COLUMN 12

void
afe_print (FILE *stream, const char *format, ...)
{
  g_autofree char *text = NULL;
  va_list args;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  for (char *c = text; *c; c++) {
    if (g_ascii_iscntrl (*c) && *c != '\n')
      *c = '?';
  }
  fputs (text, stream);
}

void
afe_print_hanging (FILE *stream, const char *head, guint column, const char *text)
{
  g_auto (GStrv) words = g_strsplit (text, " ", -1);
  g_autoptr (GString) line = g_string_new (NULL);

  g_string_printf (line, "%-*s", (int) column - 1, head);
  for (char **word = words; *word; word++) {
    if (word > words && line->len + 1 + strlen (*word) > PAGE_WIDTH) {
      afe_print (stream, "%s\n", line->str);
      g_string_printf (line, "%*s", (int) column - 1, "");
    }
    g_string_append_printf (line, " %s", *word);
  }
  afe_print (stream, "%s\n", line->str);
}

void
afe_print_row (const AfeCli *cli, const char *label, const char *format, ...)
{
  g_autofree char *text = NULL;
  va_list args;

  va_start (args, format);
  text = g_strdup_vprintf (format, args);
  va_end (args);
  afe_print_hanging (cli->out, label, ROW_COLUMN, text);
}

void
afe_print_failure (const AfeCli *cli, const char *kind, const char *message)
{
  afe_print (cli->err, "afe-ctl: %s\n", message);
  if (cli->json) {
    g_autoptr (JsonObject) root = json_object_new ();
    JsonObject *error = afe_json_add_object (root, "error");

    afe_json_set_text (error, "kind", kind);
    afe_json_set_text (error, "message", message);
    afe_print_json (cli, root);
  }
}

AfeExit
afe_print_error (const AfeCli *cli, const GError *error)
{
  static const struct {
    const char *kind;
    AfeExit exit;
  } kinds[] = {
    [AFE_ERROR_NOT_FOUND] = { "not-found", AFE_EXIT_FAILURE },
    [AFE_ERROR_PERMISSION] = { "permission", AFE_EXIT_FAILURE },
    [AFE_ERROR_BUSY] = { "busy", AFE_EXIT_BUSY },
    [AFE_ERROR_SETTINGS] = { "settings", AFE_EXIT_USAGE },
    [AFE_ERROR_UNSUPPORTED] = { "unsupported", AFE_EXIT_NO_PICTURE },
    [AFE_ERROR_FORMAT] = { "unsupported", AFE_EXIT_NO_PICTURE },
    [AFE_ERROR_IO] = { "io", AFE_EXIT_FAILURE },
    [AFE_ERROR_GONE] = { "removed", AFE_EXIT_FAILURE },
  };
  gboolean known = error->domain == AFE_ERROR && (guint) error->code < G_N_ELEMENTS (kinds);
  int code = known ? error->code : AFE_ERROR_IO;

  afe_print_failure (cli, kinds[code].kind, error->message);
  return kinds[code].exit;
}

void
afe_print_json (const AfeCli *cli, JsonObject *object)
{
  g_autoptr (JsonNode) node = json_node_init_object (json_node_alloc (), object);
  g_autofree char *text = json_to_string (node, FALSE);
  g_autoptr (GString) line = g_string_new (text);

  /* json-glib 1.6 escapes every control character but this one. */
  g_string_replace (line, "\x1f", "\\u001f", 0);
  afe_print (cli->out, "%s\n", line->str);
}

void
afe_json_set_text (JsonObject *object, const char *name, const char *text)
{
  g_autofree char *valid = text && *text ? g_utf8_make_valid (text, -1) : NULL;

  if (valid)
    json_object_set_string_member (object, name, valid);
  else
    json_object_set_null_member (object, name);
}

JsonObject *
afe_json_add_object (JsonObject *parent, const char *name)
{
  JsonObject *object = json_object_new ();

  json_object_set_object_member (parent, name, object);
  return object;
}

JsonArray *
afe_json_add_array (JsonObject *parent, const char *name)
{
  JsonArray *array = json_array_new ();

  json_object_set_array_member (parent, name, array);
  return array;
}

JsonObject *
afe_json_append_object (JsonArray *parent)
{
  JsonObject *object = json_object_new ();

  json_array_add_object_element (parent, object);
  return object;
}

void
afe_json_set_mode (JsonObject *object, const AfeMode *mode)
{
  g_autofree char *modeline = afe_modeline_format (mode);

  afe_json_set_text (object, "mode", mode->name);
  afe_json_set_text (object, "modeline", modeline);
  afe_json_set_text (object, "origin", afe_mode_origin_name (mode->origin));
  json_object_set_int_member (object, "width", mode->width);
  json_object_set_int_member (object, "height", mode->height);
  json_object_set_boolean_member (object, "interlaced", mode->interlaced);
  json_object_set_double_member (object, "h-total", mode->h_total);
  json_object_set_double_member (object, "pixel-clock", mode->pixel_clock_hz);
  json_object_set_double_member (object, "frame-rate", afe_mode_frame_rate_hz (mode));
}
