/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afe-ctl: one run of the tool, and its commands. */

#pragma once

#include <stdio.h>

#include "check/inspect.h"

typedef enum {
  AFE_EXIT_OK = 0,
  AFE_EXIT_FINDING = 1, /* A check failed, or the picture gave nothing to adjust by. */
  AFE_EXIT_USAGE = 2,
  AFE_EXIT_NO_PICTURE = 3,
  AFE_EXIT_BUSY = 4,
  AFE_EXIT_FAILURE = 5,
  AFE_EXIT_STOPPED = 130,
} AfeExit;

typedef struct AfeCli AfeCli;

typedef struct {
  const char *name;             /* NULL after the last. */
  AfeExit (*run) (AfeCli *cli); /* NULL for help, which the command line's parser answers. */
  const char *summary, *details, *example;
} AfeCommand;

struct AfeCli {
  /* The caller's. */
  FILE *out, *err;
  gint stop;     /* Atomic; set to end the run early. */
  AfePort *port; /* NULL except in tests. */

  /* From the command line. */
  const AfeCommand *command, *topic; /* The topic is the command that help is asked on. */
  AfeSettings settings;
  gboolean help, version, json, trace, watch, live, load;
  double wait_s, duration_s;
  const char *png, *output;
};

extern const AfeCommand afe_commands[];

/* @args are the words after the program's name, up to a NULL. */
AfeExit afe_cli_run (AfeCli *cli, const char *const *args);

AfeExit afe_command_boards (AfeCli *cli);
AfeExit afe_command_status (AfeCli *cli);
AfeExit afe_command_modes (AfeCli *cli);
AfeExit afe_command_registers (AfeCli *cli);
AfeExit afe_command_check (AfeCli *cli);
AfeExit afe_command_adjust (AfeCli *cli);
AfeExit afe_command_edid (AfeCli *cli);

/* Waits as the command line says, and prints warnings. */
AfeAwait afe_cli_await (AfeCli *cli);
void afe_cli_print_warning (const AfeEvent *event, gpointer cli);

/* Gets a frame, whose slot is to be given back, or else reports why there is none. */
AfeExit afe_cli_get_frame (AfeCli *cli, AfeCapture *capture, const AfeAwait *await,
                           AfeFrame *frame);
