/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs afe-ctl in this process, on a virtual board with a virtual clock. */

#pragma once

#include <gst/check/gstcheck.h>
#include <json-glib/json-glib.h>

#include "cli/cli.h"
#include "sim/truth.h"

typedef struct {
  char *line;
  AfeExit exit;
  char *out, *err;
  GPtrArray *documents; /* With --json, a JsonNode for each line of the output. */
} Run;

/* @options are the virtual board's. Input 1 has a still 640x480p60 card. */
AfePort *board_new (const char *options);

/* The words are split as a shell would, and come after "--device sim". */
Run *run_on (AfePort *board, const char *format, ...) G_GNUC_PRINTF (2, 3);

/* With only the words given. */
Run *run_bare (const char *words);

void run_free (Run *run);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Run, run_free)

void expect_exit (const Run *run, AfeExit exit);

/* In @pattern * stands for any text, and a blank for any run of white space. */
void expect_text (const char *text, const char *pattern);

/* What a JSONPath, less its "$.", finds in the first document: scalars as text, joined by blanks.
 */
char *json_at (const Run *run, const char *path);
void expect_json (const Run *run, const char *path, const char *pattern);
double number_at (const Run *run, const char *path);

/* The names and types of all members of the first document; a list stands for its first item. */
void expect_shape (const Run *run, const char *shape);

#define MODE_SHAPE                                                                                 \
  "mode:text modeline:text origin:text width:int height:int interlaced:bool h-total:real "         \
  "pixel-clock:real frame-rate:real"

/* Writes a file that lasts as long as the test, and returns its path. */
const char *scratch_file (const char *name, const char *contents);
void scratch_clear (void);

/* Sanitizers slow the virtual board down, so they get only every so many rows of a long table. */
#ifdef __SANITIZE_ADDRESS__
#define ROW_STEP 4
#else
#define ROW_STEP 1
#endif
