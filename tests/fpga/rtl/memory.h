/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An AXI4 slave that takes its time, and fails the test if a rule is broken or a write strays. */

#pragma once

#include <glib.h>

#include "model.h"

#define MAX_BUFFERS 16
#define MAX_BURSTS 64
#define MAX_BEATS 1024

typedef struct {
  guint32 address, size;
  guint8 *data;
  gboolean queued; /* The grabber may write only while this is set. */
} Buffer;

typedef struct {
  guint32 address, words;
} Burst;

typedef struct {
  guint8 data[MAX_WORD_BYTES];
  gboolean last;
} Beat;

typedef struct {
  int word_bytes;
  Buffer buffers[MAX_BUFFERS];

  /* How often each channel is willing, in percent. */
  int address_rate, data_rate, answer_rate;
  gboolean address_waits_for_data;
  int errors; /* This many bursts are refused. */

  /* Rings of what has been accepted. A burst reaches its buffer only when it is answered. */
  Burst bursts[MAX_BURSTS];
  Beat beats[MAX_BEATS];
  guint bursts_in, bursts_out, beats_in, beats_out;
} Memory;

/* Looks at a clock edge that changed the pins from @before, and sets the inputs for the next. */
void memory_clock (Memory *memory, const Pins *before, Pins *pins);

gboolean memory_is_idle (const Memory *memory);
