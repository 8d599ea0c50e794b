/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A whole pipeline whose sink waits for the clock, in lock step with the test.
 *
 * The clock is the virtual board's. While the sink waits, the board runs on and fills the grabber's
 * buffers as in real time, but every run is the same under any load. */

#pragma once

#include <gst/base/base.h>
#include <gst/check/check.h>

#include "../element/fixture.h"

#define VGA_SOURCE "mode=640x480p60"

/* A buffer or a gap that has reached the sink. */
typedef struct {
  gboolean is_buffer;
  GstClockTime pts, duration;
  guint64 offset;
  GstBufferFlags flags;
  GstClockTimeDiff arrived; /* In running time. */
} Arrival;

typedef struct {
  GstElement *pipeline, *src, *sink;
  AfePort *sim;

  /* How the clock departs from the board's. To be set before playing. */
  gint64 step_ns;
  double skew;

  /* What has been seen. */
  GArray *arrivals;
  GstCaps *caps;
  GstBuffer *last;
  GPtrArray *messages;

  /*< private >*/
  GMutex lock;
  GCond cond;
  guint n_granted;
  GstClockEntry *waiting;
  gboolean failed, latency_changed, unattended;
} Player;

/* Builds "afesrc @rest" on a board with @options and with @source on input 1. An element in @rest
 * must be named "sink". */
Player *player_new (const char *options, const char *source, const char *rest);
void player_free (Player *player);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Player, player_free)

void player_play (Player *player);
void player_plug (Player *player, const char *source);
gint64 player_now (Player *player);

/* Lets the sink show @count buffers or gaps. Returns the next, for whose time the sink now waits,
 * or NULL after an error. */
const Arrival *player_try_show (Player *player, guint count);
const Arrival *player_show (Player *player, guint count);
const Arrival *player_run (Player *player, gint64 duration_ns);

/* Ends the stream, and waits until the sinks have all of it. */
void player_finish (Player *player);

const Arrival *player_arrival (Player *player, guint index);

/* Gives the capsfilter named "filter" other caps. */
void player_set_filter (Player *player, const char *caps);

/* Messages of @type whose structure contains @part. */
guint player_count (Player *player, GstMessageType type, const char *part);

/* Fails unless every fixed field of @expected is the same in @caps. */
void assert_caps (const GstCaps *caps, const char *expected);

/* As fixture_suite_new(), with afesrc known by its name. */
Suite *player_suite_new (const char *name, TCase **tcase);
