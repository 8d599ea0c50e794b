/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GstURIHandler, for afe://BOARD?PROPERTY=VALUE. */

#include "gstafeuri.h"

#include <string.h>

#include "board/board.h"
#include "common/text.h"
#include "gstafechanges.h"
#include "settings/settings.h"

#define SCHEME "afe"
#define PREFIX SCHEME "://"

/* A URI may come from a playlist or a web page, so it gets nothing that names a file or a device.
 */
static gboolean
is_for_query (const AfeSetting *setting)
{
  return (setting->traits & AFE_SETTING_IN_PRESETS) ||
         setting->offset == G_STRUCT_OFFSET (AfeSettings, input);
}

static GParamSpec *
spec_of (GstURIHandler *handler, const AfeSetting *setting)
{
  return g_object_class_find_property (G_OBJECT_GET_CLASS (handler), setting->name);
}

G_GNUC_PRINTF (2, 3)
static gboolean
refuse (GError **error, const char *format, ...)
{
  va_list args;

  va_start (args, format);
  g_propagate_error (error,
                     g_error_new_valist (GST_URI_ERROR, GST_URI_ERROR_BAD_URI, format, args));
  va_end (args);
  return FALSE;
}

static gboolean
refuse_name (const char *name, GError **error)
{
  guint n_settings;
  const AfeSetting *table = afe_settings_table (&n_settings);
  g_autofree const char **names = g_new0 (const char *, n_settings + 1);
  g_autofree char *shown = afe_text_excerpt (name);

  if (afe_setting_find (name))
    return refuse (error,
                   "A URI cannot set %s: it holds only picture and signal settings. Use a board "
                   "file, or set the property.",
                   name);
  for (guint i = 0, count = 0; i < n_settings; i++) {
    if (is_for_query (&table[i]))
      names[count++] = table[i].name;
  }
  return refuse (error, "afesrc has no setting '%s'. The nearest name is '%s'.", shown,
                 afe_text_nearest (name, names));
}

/* gst_value_deserialize() takes an unknown name for a programmer's error. */
static gboolean
parse_value (GParamSpec *spec, const char *text, GValue *value)
{
  if (G_IS_PARAM_SPEC_ENUM (spec)) {
    const GEnumValue *member =
        g_enum_get_value_by_nick (G_PARAM_SPEC_ENUM (spec)->enum_class, text);

    if (member)
      g_value_set_enum (value, member->value);
    return member != NULL;
  }
  return *text && gst_value_deserialize (value, text) && !g_param_value_validate (spec, value);
}

static gboolean
parse_pair (GstURIHandler *handler, const char *name, const char *text, GstStructure *values,
            GError **error)
{
  const AfeSetting *setting = afe_setting_find (name);
  g_auto (GValue) value = G_VALUE_INIT;
  GParamSpec *spec;

  if (!setting || !is_for_query (setting))
    return refuse_name (name, error);
  if (gst_structure_has_field (values, name))
    return refuse (error, "The URI sets %s twice. Remove one.", name);
  spec = spec_of (handler, setting);
  if (!parse_value (spec, text, g_value_init (&value, spec->value_type))) {
    g_autofree char *shown = afe_text_excerpt (text);

    return refuse (error, "%s cannot be '%s'. 'gst-inspect-1.0 afesrc' lists its values.", name,
                   shown);
  }
  gst_structure_set_value (values, name, &value);
  return TRUE;
}

static gboolean
parse_query (GstURIHandler *handler, const char *query, GstStructure *values, GError **error)
{
  g_autoptr (GError) syntax = NULL;
  GUriParamsIter iter;

  g_uri_params_iter_init (&iter, query, -1, "&", G_URI_PARAMS_NONE);
  for (;;) {
    g_autofree char *name = NULL;
    g_autofree char *text = NULL;

    if (!g_uri_params_iter_next (&iter, &name, &text, &syntax))
      break;
    if (!parse_pair (handler, name, text, values, error))
      return FALSE;
  }
  return !syntax || refuse (error, "%s. Write " PREFIX "BOARD?PROPERTY=VALUE&PROPERTY=VALUE.",
                            syntax->message);
}

static gboolean
parse (GstURIHandler *handler, const char *uri, GstStructure *values, GError **error)
{
  const char *end = strchrnul (uri, '?');
  g_autofree char *board = NULL;

  if (g_ascii_strncasecmp (uri, PREFIX, strlen (PREFIX)) == 0) {
    const char *start = uri + strlen (PREFIX);

    board = g_uri_unescape_segment (start, end > start && end[-1] == '/' ? end - 1 : end, NULL);
  }
  if (!afe_board_name_is_valid (board))
    return refuse (error,
                   "The URI names no board. Write " PREFIX "BOARD, with the name of a file in a "
                   "board folder and without its ending, or " PREFIX "sim.");
  gst_structure_set (values, "board", G_TYPE_STRING, board, NULL);
  return parse_query (handler, *end ? end + 1 : end, values, error);
}

/* What the URI could say and does not returns to its default, so nothing of the last one stays. */
static gboolean
set_uri (GstURIHandler *handler, const char *uri, GError **error)
{
  g_autoptr (GstStructure) values = gst_structure_new_empty (SCHEME);
  guint n_settings;
  const AfeSetting *table = afe_settings_table (&n_settings);

  if (!parse (handler, uri, values, error))
    return FALSE;
  if (!gst_afe_changes_select_board (gst_afe_changes_of (handler),
                                     gst_structure_get_string (values, "board"))) {
    g_set_error_literal (error, GST_URI_ERROR, GST_URI_ERROR_BAD_STATE,
                         "The URI cannot change during a capture. Set the element to READY first.");
    return FALSE;
  }

  for (const AfeSetting *setting = table; setting < table + n_settings; setting++) {
    const GValue *value = gst_structure_get_value (values, setting->name);
    GParamSpec *spec = spec_of (handler, setting);

    if (is_for_query (setting))
      g_object_set_property (G_OBJECT (handler), setting->name,
                             value ?: g_param_spec_get_default_value (spec));
  }
  return TRUE;
}

/* NULL if the hardware is chosen in a way that no URI can express. */
static char *
get_board_name (GstElement *src)
{
  g_auto (AfeSettings) settings = { 0 };
  const char *name;

  gst_afe_changes_copy_settings (gst_afe_changes_of (src), &settings);
  if (settings.timing_device || settings.chip || settings.i2c_device || settings.i2c_address)
    return NULL;
  name = settings.board;
  if (settings.device)
    name = !name && g_str_equal (settings.device, "sim") ? "sim" : NULL;
  return afe_board_name_is_valid (name) ? g_strdup (name) : NULL;
}

/* gst_value_serialize() would spell each flag by its description. */
static char *
format_flags (const GFlagsClass *klass, guint flags)
{
  GString *text = g_string_new (NULL);

  for (const GFlagsValue *flag = klass->values; flag->value_nick; flag++) {
    if (flags ? flags & flag->value : !flag->value)
      g_string_append_printf (text, "%s%s", text->len ? "+" : "", flag->value_nick);
  }
  return g_string_free (text, FALSE);
}

static char *
format_value (GParamSpec *spec, const GValue *value)
{
  if (G_IS_PARAM_SPEC_FLAGS (spec))
    return format_flags (G_PARAM_SPEC_FLAGS (spec)->flags_class, g_value_get_flags (value));
  if (G_IS_PARAM_SPEC_STRING (spec))
    return g_strdup (g_value_get_string (value) ?: G_PARAM_SPEC_STRING (spec)->default_value);
  return gst_value_serialize (value);
}

static char *
get_uri (GstURIHandler *handler)
{
  g_autofree char *board = get_board_name (GST_ELEMENT (handler));
  guint n_settings;
  const AfeSetting *table = afe_settings_table (&n_settings);
  char separator = '?';
  GString *uri;

  if (!board)
    return NULL;
  uri = g_string_append_uri_escaped (g_string_new (PREFIX), board, NULL, FALSE);
  for (const AfeSetting *setting = table; setting < table + n_settings; setting++) {
    GParamSpec *spec = spec_of (handler, setting);
    g_auto (GValue) value = G_VALUE_INIT;
    g_autofree char *text = NULL;

    g_object_get_property (G_OBJECT (handler), setting->name, &value);
    if (!is_for_query (setting) || g_param_value_defaults (spec, &value))
      continue;
    text = format_value (spec, &value);
    g_string_append_printf (uri, "%c%s=", separator, setting->name);
    g_string_append_uri_escaped (uri, text, "+", FALSE);
    separator = '&';
  }
  return g_string_free (uri, FALSE);
}

static GstURIType
get_type (GType type)
{
  return GST_URI_SRC;
}

static const char *const *
get_protocols (GType type)
{
  static const char *const protocols[] = { SCHEME, NULL };

  return protocols;
}

void
gst_afe_uri_handler_init (gpointer iface, gpointer data)
{
  GstURIHandlerInterface *handler = iface;

  handler->get_type = get_type;
  handler->get_protocols = get_protocols;
  handler->get_uri = get_uri;
  handler->set_uri = set_uri;
}
