/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Text for people and JSON for programs. Both make any bytes that they are given harmless. */

#pragma once

#include <json-glib/json-glib.h>

#include "cli/cli.h"

void afe_print (FILE *stream, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* Prints @head, and @text wrapped beside it from @column on. */
void afe_print_hanging (FILE *stream, const char *head, guint column, const char *text);

/* One labelled paragraph of a report. */
void afe_print_row (const AfeCli *cli, const char *label, const char *format, ...)
    G_GNUC_PRINTF (3, 4);

/* To the error stream, and with --json to the output as well. */
void afe_print_failure (const AfeCli *cli, const char *kind, const char *message);
AfeExit afe_print_error (const AfeCli *cli, const GError *error);

/* On one line. */
void afe_print_json (const AfeCli *cli, JsonObject *object);

/* NULL or empty @text gives null. */
void afe_json_set_text (JsonObject *object, const char *name, const char *text);

/* The new members belong to their parent. */
JsonObject *afe_json_add_object (JsonObject *parent, const char *name);
JsonArray *afe_json_add_array (JsonObject *parent, const char *name);
JsonObject *afe_json_append_object (JsonArray *parent);

/* "mode" (the name), "modeline", and the figures of @mode. */
void afe_json_set_mode (JsonObject *object, const AfeMode *mode);
