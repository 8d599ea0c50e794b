/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A pipeline of the plugin's afesrc on vivid and i2c-stub, which judges every buffer that comes.
 *
 * The guest runs on virtual time, so waiting costs little, and the host's load changes nothing. */

#pragma once

#include "bars.h"
#include "guest.h"

/* Register 0x01 of an X980xx: HSYNC and VSYNC on input 1, and the PLL locked. */
#define X980XX_STATUS 0x01
#define X980XX_LOCKED_TO_INPUT_1 0x45

#define VGA_TIMINGS "640x480p59"

typedef struct {
  GstClockTime pts, duration;
  GstClockTime arrived; /* In running time. */
  guint64 offset;       /* 0 for the first after each start. */
  GstBufferFlags flags;
  gboolean has_bars;
} Shot;

typedef struct {
  GstElement *pipeline, *src;

  /* How the sink behaves. Set these before playing. */
  gboolean reads_meta, any_picture;
  GstBufferPool *offered_pool; /* The player takes it. */

  /*< private >*/
  GMutex lock;
  GCond cond;
  GArray *shots;
  GPtrArray *messages;
  gboolean wanted;
  GstSample *fetched;
  guint n_caps;
} Player;

/* Its tests start with colour bars in 640x480p60 on both nodes, and fail if they leave a descriptor
 * or a mapped buffer behind. */
TCase *player_add_tcase (Suite *suite, const char *name);
/* For a test with GStreamer's own V4L2 elements, which leak their pools in 1.22. */
void player_excuse_leaks (void);

/* The path of a board file with @keys in its [board] group. The next call replaces the file. */
const char *player_write_board (const char *keys);

/* An X98021 at the first address, unless @properties, as in gst-launch, say otherwise. They may go
 * on with further elements or caps. */
Player *player_new (GuestNode node, const char *properties, ...) G_GNUC_PRINTF (2, 3);

/* Fails if time stamps went back, or if a buffer that was no filler lacked the colour bars. */
void player_free (Player *player);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Player, player_free)

/* Returns whether the element started. */
gboolean player_try_play (Player *player);
/* Starts, and waits for a buffer. */
void player_play (Player *player);
void player_stop (Player *player);

/* The next buffer. Those that come while nobody waits are let go at once. */
GstSample *player_pull (Player *player);
void player_skip (Player *player, guint count);
/* Waits for a buffer, no filler, whose caps have the fields of @caps. */
void player_await_caps (Player *player, const char *caps);
void player_await_state (Player *player, const char *state);

guint player_count_shots (Player *player);
Shot player_shot (Player *player, guint index);
/* Of the buffers from number @from on. */
guint player_count_flagged (Player *player, guint from, GstBufferFlags flag);
guint player_count_caps (Player *player);

/* Fails unless the status has @fields, such as "state=locked,h-total=800". */
void player_assert_status (Player *player, const char *fields);
guint64 player_status_number (Player *player, const char *field);

/* Messages of @type whose text, or structure, contains @part. */
guint player_count_messages (Player *player, GstMessageType type, const char *part);
/* The same, once there are @count of them or the wait is over. */
guint player_await_messages (Player *player, GstMessageType type, const char *part, guint count);
char *player_describe (Player *player);
/* Waits for the first error, and fails unless it is a resource error of @code with @part. */
void player_assert_error (Player *player, GstResourceError code, const char *part);

#define assert_messages(player, type, part, count)                                                 \
  fail_unless (player_await_messages (player, GST_MESSAGE_##type, part, count) == (count),         \
               "Not %d of '%s' in:\n%s", count, part, player_describe (player))

#define assert_register(address, reg, value)                                                       \
  fail_unless (guest_read_register (address, reg) == (value), "0x%02x is 0x%02x, not 0x%02x", reg, \
               guest_read_register (address, reg), value)
