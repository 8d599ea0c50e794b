/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A capture on a virtual board, without GStreamer. Any error ends the program. */

#pragma once

#include "capture/capture.h"
#include "compare.h"
#include "screens.h"

#define PLAYER_LIMIT_NS (10 * AFE_SECOND)

typedef struct {
  AfePort *sim;
  AfeCapture *capture;
  gint64 plugged_ns;
  guint n_probes;
  guint n_warnings;
} Player;

/* @chip may also be the path of a board file. @options are those of sim-board. The clock is
 * virtual, and nothing is plugged in. */
void player_init (Player *player, const char *chip, const char *options, AfeAdjustFlags flags);
void player_clear (Player *player);
G_DEFINE_AUTO_CLEANUP_CLEAR_FUNC (Player, player_clear)

/* Pulls the cable, and after a while plugs @source in. */
void player_plug (Player *player, const char *source);

/* Makes the source show @screen, with no break if its sync is the same. @source begins with
 * "mode=" and a modeline. */
void player_show (Player *player, const char *source, Screen screen);

/* Returns FALSE if none comes in time. The frame is lent. */
gboolean player_pull (Player *player, gint64 limit_ns, AfeFrame *frame);
void player_skip (Player *player, guint count, gint64 limit_ns);

/* Compares @frame with what the source showed, and gives it back. */
Likeness player_compare (Player *player, const AfeFrame *frame);

/* In frames of the source. */
double player_time_since_plug (const Player *player);

/* Prints the reasoning of every adjustment from now on. */
void player_be_verbose (void);
