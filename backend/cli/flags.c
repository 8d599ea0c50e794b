/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Parses the command line, and prints the help. GOption is not used, as it reads values and writes
 * its help through the locale. */

#include "cli/flags.h"

#include <string.h>

#include "cli/output.h"
#include "common/error.h"
#include "common/text.h"
#include "settings/parse.h"

#define DEFAULT_WAIT_S 2
#define MAX_SECONDS 1e9
#define HELP_COLUMN 28

typedef enum {
  SWITCH,
  SECONDS,
  PATH,
} FlagType;

typedef struct {
  const char *name;
  FlagType type;
  gsize offset;
  const char *command; /* NULL if it suits them all. */
  const char *description;
} Flag;

#define FIELD(type, field) type, G_STRUCT_OFFSET (AfeCli, field)

static const Flag flags[] = {
  { "json", FIELD (SWITCH, json), NULL, "Print JSON, one object a line" },
  { "wait", FIELD (SECONDS, wait_s), NULL,
    "How long to wait for a signal; " G_STRINGIFY (DEFAULT_WAIT_S) " unless given" },
  { "watch", FIELD (SWITCH, watch), "status", "Print again at each change, until interrupted" },
  { "duration", FIELD (SECONDS, duration_s), "status", "Watch for this long" },
  { "live", FIELD (SWITCH, live), "registers", "Capture first, and read them while that runs" },
  { "png", FIELD (PATH, png), "adjust", "Save the adjusted picture" },
  { "output", FIELD (PATH, output), "edid", "Save the EDID" },
  { "load", FIELD (SWITCH, load), "edid", "Give the EDID to the grabber's inputs" },
  { "trace", FIELD (SWITCH, trace), NULL, "Log each register transfer and decision" },
  { "help", FIELD (SWITCH, help), NULL, "List all commands, flags and settings" },
  { "version", FIELD (SWITCH, version), NULL, "Show the version" },
};

/* These say how buffers travel down a pipeline, and there is none here. */
static gboolean
is_element_only (const AfeSetting *setting)
{
  static const char *const names[] = { "io-mode", "no-signal", "timeout", NULL };

  return g_strv_contains (names, setting->name);
}

static const Flag *
find_flag (const char *name)
{
  for (guint i = 0; i < G_N_ELEMENTS (flags); i++) {
    if (g_str_equal (flags[i].name, name))
      return &flags[i];
  }
  return NULL;
}

static gboolean
refuse_flag (const char *word, const char *name, GError **error)
{
  guint n_settings;
  const AfeSetting *settings = afe_settings_table (&n_settings);
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  g_autofree char *shown = afe_text_excerpt (word);

  for (guint i = 0; i < G_N_ELEMENTS (flags); i++)
    g_ptr_array_add (names, (gpointer) flags[i].name);
  for (guint i = 0; i < n_settings; i++) {
    if (!is_element_only (&settings[i]))
      g_ptr_array_add (names, (gpointer) settings[i].name);
  }
  g_ptr_array_add (names, NULL);
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "Unknown flag '%s'. The nearest is --%s; 'afe-ctl --help' lists them all.",
                   shown, afe_text_nearest (name, (const char *const *) names->pdata));
}

static char *
list_choices (const AfeSetting *setting)
{
  GString *text = g_string_new (setting->type == AFE_SETTING_FLAGS ? "a sum (with +) of " : NULL);

  for (const AfeChoice *choice = setting->choices; choice->name; choice++) {
    if (choice > setting->choices)
      g_string_append (text, choice[1].name ? ", " : " or ");
    g_string_append (text, choice->name);
  }
  return g_string_free (text, FALSE);
}

static gboolean
refuse_value (const char *name, const char *takes, const char *text, GError **error)
{
  g_autofree char *shown = afe_text_excerpt (text);

  return afe_fail (error, AFE_ERROR_SETTINGS, "--%s takes %s, not '%s'.", name, takes, shown);
}

static gboolean
take_setting (AfeCli *cli, const AfeSetting *setting, const char *text, GError **error)
{
  g_autofree char *takes = afe_setting_parse (setting, text ? text : "true", &cli->settings);

  return !takes || refuse_value (setting->name, takes, text, error);
}

static gboolean
take_flag (AfeCli *cli, const Flag *flag, const char *text, GError **error)
{
  gpointer field = G_STRUCT_MEMBER_P (cli, flag->offset);
  double *seconds = field;

  if (flag->type == SWITCH && text)
    return refuse_value (flag->name, "no value", text, error);
  if (flag->type == SWITCH)
    *(gboolean *) field = TRUE;
  else if (flag->type == PATH)
    *(const char **) field = text;
  else if (!afe_text_parse_double (text, seconds) || *seconds <= 0 || *seconds > MAX_SECONDS)
    return refuse_value (flag->name, "a number of seconds above 0", text, error);
  return TRUE;
}

/* Moves @cursor on to the value, if that is a word of its own. Marks the tool's flags in @given. */
static gboolean
parse_flag (AfeCli *cli, const char *const **cursor, guint *given, GError **error)
{
  const char *word = **cursor, *next = (*cursor)[1];
  const char *start = g_str_equal (word, "-h") ? "help" : word + strspn (word, "-");
  const char *equals = strchr (start, '='), *value = equals ? equals + 1 : NULL;
  g_autofree char *name = g_strndup (start, strcspn (start, "="));
  const AfeSetting *setting = afe_setting_find (name);
  const Flag *flag = find_flag (name);
  gboolean needs_value, truth;

  if (!flag && !setting)
    return refuse_flag (word, name, error);
  if (!flag && is_element_only (setting))
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "%s concerns only the element. Leave it out; --wait is how long afe-ctl waits "
                     "for a signal.",
                     name);

  needs_value = flag ? flag->type != SWITCH : setting->type != AFE_SETTING_BOOLEAN;
  if (!value && next && !g_str_has_prefix (next, "--") &&
      (needs_value || (!flag && afe_text_parse_boolean (next, &truth))))
    value = *++*cursor;
  if (!value && needs_value)
    return afe_fail (error, AFE_ERROR_SETTINGS, "--%s needs a value. See 'afe-ctl --help'.", name);
  if (!flag)
    return take_setting (cli, setting, value, error);
  *given |= 1U << (flag - flags);
  return take_flag (cli, flag, value, error);
}

static gboolean
take_command (AfeCli *cli, const char *word, GError **error)
{
  g_autoptr (GPtrArray) names = g_ptr_array_new ();
  g_autofree char *shown = afe_text_excerpt (word);
  const AfeCommand **place = cli->command && !cli->command->run ? &cli->topic : &cli->command;

  if (strchr (word, '='))
    return afe_fail (error, AFE_ERROR_SETTINGS, "'%s' is not a command. Write a setting as --%s.",
                     shown, shown);
  if (*place)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "'%s' is one word too many. Give one command, and quote a value with blanks.",
                     shown);
  for (const AfeCommand *command = afe_commands; command->name; command++) {
    if (g_str_equal (command->name, word)) {
      *place = command;
      cli->help |= !command->run;
      return TRUE;
    }
    g_ptr_array_add (names, (gpointer) command->name);
  }
  g_ptr_array_add (names, NULL);
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "Unknown command '%s'. The nearest is %s; 'afe-ctl --help' lists them all.",
                   shown, afe_text_nearest (word, (const char *const *) names->pdata));
}

gboolean
afe_flags_parse (AfeCli *cli, const char *const *args, GError **error)
{
  guint given = 0;

  /* An error is to be JSON even if it comes before the flag. */
  cli->json = g_strv_contains (args, "--json");
  cli->wait_s = DEFAULT_WAIT_S;
  for (; *args; args++) {
    if (!(**args == '-' ? parse_flag (cli, &args, &given, error)
                        : take_command (cli, *args, error)))
      return FALSE;
  }
  if (cli->help || cli->version)
    return TRUE;
  if (!cli->command)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "No command is given. Try 'afe-ctl --device sim status', or --help.");
  for (guint i = 0; i < G_N_ELEMENTS (flags); i++) {
    if ((given & 1U << i) && flags[i].command &&
        !g_str_equal (flags[i].command, cli->command->name))
      return afe_fail (error, AFE_ERROR_SETTINGS, "--%s goes with %s, not with %s.", flags[i].name,
                       flags[i].command, cli->command->name);
  }
  return TRUE;
}

static void
print_flag (FILE *stream, const char *name, const char *value, const char *description)
{
  g_autofree char *head = g_strdup_printf ("  --%s %s", name, value);

  afe_print_hanging (stream, head, HELP_COLUMN, description);
}

static void
print_setting (FILE *stream, const AfeSetting *setting)
{
  g_autofree char *choices = setting->choices ? list_choices (setting) : NULL;
  g_autofree char *description =
      g_strconcat (setting->description, choices ? ": " : NULL, choices, NULL);
  const char *value = setting->type == AFE_SETTING_TEXT || choices ? "TEXT" : "N";

  print_flag (stream, setting->name, setting->type == AFE_SETTING_BOOLEAN ? "" : value,
              description);
}

/* Those that go with @topic, or all. */
static void
print_flags (FILE *stream, const AfeCommand *topic)
{
  static const char *const values[] = { [SWITCH] = "", [SECONDS] = "SECONDS", [PATH] = "FILE" };

  afe_print (stream, "\nFlags:\n");
  for (const Flag *flag = flags; flag < flags + G_N_ELEMENTS (flags); flag++) {
    g_autofree char *description = g_strconcat (
        flag->description, flag->command && !topic ? " (" : NULL, flag->command, ")", NULL);

    if (!topic || !flag->command || g_str_equal (flag->command, topic->name))
      print_flag (stream, flag->name, values[flag->type], description);
  }
}

static void
print_command_help (FILE *stream, const AfeCommand *command)
{
  g_autofree char *text = g_strconcat (command->summary, ". ", command->details, NULL);

  afe_print (stream, "Usage: afe-ctl [FLAG...] %s [FLAG...]\n\n", command->name);
  afe_print_hanging (stream, "", 2, text);
  afe_print (stream, "\nExample:\n  afe-ctl %s\n", command->example);
  print_flags (stream, command);
  afe_print (stream, "\nSettings such as --board are flags too; 'afe-ctl help' lists them.\n");
}

static void
print_overview (FILE *stream)
{
  guint n_settings;
  const AfeSetting *settings = afe_settings_table (&n_settings);

  afe_print (stream, "Usage: afe-ctl [FLAG...] COMMAND [FLAG...]\n"
                     "Brings up and inspects an analog video capture board.\n\n"
                     "  afe-ctl --device sim status\n"
                     "  afe-ctl --device /dev/video0 --chip CHIP --i2c-device /dev/i2c-1 check\n"
                     "  afe-ctl --board NAME adjust --png picture.png\n\nCommands:\n");
  for (const AfeCommand *command = afe_commands; command->name; command++)
    afe_print (stream, "  %-11s%s\n", command->name, command->summary);

  print_flags (stream, NULL);
  afe_print (stream, "\nSettings, as the element afesrc has them:\n");
  for (guint i = 0; i < n_settings; i++) {
    if (!is_element_only (&settings[i]))
      print_setting (stream, &settings[i]);
  }
  afe_print (stream,
             "\nExit status: 0 done, 1 a fault found or nothing to adjust by, 2 a wrong flag or\n"
             "file, 3 no usable signal, 4 busy, 5 a device or file failed. See afe-ctl(1).\n");
}

void
afe_flags_print_help (FILE *stream, const AfeCommand *topic)
{
  if (topic)
    print_command_help (stream, topic);
  else
    print_overview (stream);
}
