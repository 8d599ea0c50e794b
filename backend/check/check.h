/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The bring-up check, for afe-ctl. The plugin does not link this. */

#pragma once

#include "check/inspect.h"

/* In the order in which they are reported. */
typedef enum {
  AFE_STEP_CHIP_ANSWER,
  AFE_STEP_CHIP_FAMILY,
  AFE_STEP_CHIP_MEMORY,
  AFE_STEP_GRABBER,
  AFE_STEP_FORMATS,
  AFE_STEP_TIMINGS,
  AFE_STEP_EVENTS,
  AFE_STEP_SYNC,
  AFE_STEP_MODE,
  AFE_STEP_PLL,
  AFE_STEP_FRAMES,
  AFE_STEP_TIMESTAMPS,
  AFE_STEP_BUFFERS,
  AFE_STEP_WINDOW,
  AFE_STEP_CHANNELS,
  AFE_STEP_DATA_BITS,
  AFE_N_STEPS,
} AfeStep;

typedef enum {
  AFE_VERDICT_UNTESTED,
  AFE_VERDICT_PASS,
  AFE_VERDICT_LIMITED, /* Capture works, with a loss. */
  AFE_VERDICT_FAIL,
  AFE_N_VERDICTS,
} AfeVerdict;

typedef struct {
  const char *step;
  AfeVerdict verdict;
  const char *fault, *cause; /* NULL unless it failed. */
  const char *summary;
} AfeFinding;

#define AFE_BITS 8

/* From best to worst. */
typedef enum {
  AFE_BIT_OK,
  AFE_BIT_UNTESTED,
  AFE_BIT_STUCK_LOW,
  AFE_BIT_STUCK_HIGH,
} AfeBitState;

typedef struct {
  int arrives_as[AFE_N_CHANNELS];             /* By the chip's channel; -1 if it is not known. */
  AfeBitState bits[AFE_N_CHANNELS][AFE_BITS]; /* By the channel in memory. */
} AfeBusReport;

typedef void (*AfeFindingFunc) (const AfeFinding *finding, gpointer user_data);

/* Tells @func of every step once, in order. A fault of the board is a finding. FALSE means that the
 * check could not run, for a wrong setting or a busy device; or, with no error, that it was
 * stopped.
 * @port is NULL except in tests. */
gboolean afe_check_run (const AfeSettings *settings, AfePort *port, const AfeAwait *await,
                        AfeFindingFunc func, gpointer user_data, AfeBusReport *bus, GError **error);
