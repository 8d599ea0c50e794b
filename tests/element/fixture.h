/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afesrc on a virtual board, in lock step with the test.
 *
 * The streaming thread runs only while the test waits in one of the calls below, and the pipeline's
 * clock is the board's virtual one. So every run is the same, on any machine and under any load. */

#pragma once

#include <gst/check/gstcheck.h>
#include <gst/video/video.h>

#include "sim/truth.h"

#define MS AFE_MILLISECOND

/* A mode of few rows keeps a test quick: 640x480p60's line, at 190.72 frames a second. */
#define SMALL_MODE "25.175 640 656 752 800 120 130 132 165 -hsync -vsync"

#define OTHER_SMALL_MODE "20 512 528 600 640 100 110 112 150 +hsync +vsync"

/* The virtual board's default transition ends 0.3 of the way into the pixel. */
#define NOMINAL "auto-adjust=none phase=234"

#define VGA_STILL "mode=640x480p60,pattern=card-still"
#define VGA_PERIOD_NS G_GINT64_CONSTANT (16683217)

typedef struct {
  GstClockTime pts, duration;
  gint64 arrived_ns;
  GstBufferFlags flags;
  guint width, height;
  int error; /* The greatest, in codes, against the source's picture. -1 if it was not judged. */
} Shot;

typedef struct Fixture Fixture;

struct Fixture {
  GstElement *src;
  AfePort *sim;
  GstClock *clock;
  gint64 base_ns;

  /* How the sink behaves. */
  GstCaps *accepted; /* NULL for anything. */
  gboolean reads_meta, judges;
  GstBufferPool *offered_pool;
  GPtrArray *held; /* If not NULL, every buffer is added. */
  gint64 busy_ns;  /* Virtual time that each buffer takes. */

  /* What it has seen. */
  GstVideoInfo info;
  guint n_caps;
  GArray *shots;
  GstBuffer *last;
  GPtrArray *messages;
  gboolean failed;

  /*< private >*/
  GstPad *sink;
  char *mode_file;
  GStringChunk *texts;
  GMutex lock;
  GCond cond;
  GThread *tester;
  AfePortOps ops;
  const AfePortOps *real_ops;
  gboolean running, stopping, woken;
  gint64 horizon_ns;
  guint wanted_shots;
};

/* @options build the virtual board, and @properties are as in gst-launch. The element is in NULL.
 */
Fixture *fixture_new (const char *options, const char *properties);
/* Checks that no descriptor, mapping or buffer is left. */
void fixture_free (Fixture *fixture);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Fixture, fixture_free)

/* Another afesrc, floating: on the board of @fixture, or on one of its own if that is NULL. */
GstElement *fixture_new_element (Fixture *fixture);

/* Returns whether the element started. */
gboolean fixture_try_play (Fixture *fixture);
/* Fails unless the element cuts its wait short, and reaches NULL within 100 ms of virtual time. */
void fixture_stop (Fixture *fixture);
/* A playing fixture with @source on input 1. */
Fixture *fixture_play (const char *options, const char *properties, const char *source);

void fixture_set (Fixture *fixture, const char *properties);
void fixture_plug (Fixture *fixture, guint input, const char *source);
void fixture_configure (Fixture *fixture, const char *options);
gint64 fixture_now (Fixture *fixture);

void fixture_run (Fixture *fixture, gint64 duration_ns);
/* Runs until @count more buffers have come. NULL if that takes too long, else the last. */
const Shot *fixture_try_pull (Fixture *fixture, guint count, gint64 limit_ns);
const Shot *fixture_pull (Fixture *fixture, guint count);
/* Pulls a buffer, and fails unless it is the source's picture within @tolerance codes. */
const Shot *fixture_pull_exact (Fixture *fixture, int tolerance);

const Shot *fixture_shot (Fixture *fixture, guint index);
/* Fails if a judged buffer from number @from on is further off than @tolerance. */
void fixture_assert_exact_since (Fixture *fixture, guint from, int tolerance);

/* A field of the status. The text lasts as long as the fixture. */
const char *fixture_status_text (Fixture *fixture, const char *field);
double fixture_status_number (Fixture *fixture, const char *field);

/* Its text with the debug text in brackets, or else its structure. */
char *fixture_text_of_message (GstMessage *message);
/* Messages of @type whose text, or structure, contains @part. */
guint fixture_count_among (const GPtrArray *messages, GstMessageType type, const char *part);
guint fixture_count (Fixture *fixture, GstMessageType type, const char *part);
char *fixture_describe_messages (Fixture *fixture);

#define assert_messages(fixture, type, part, count)                                                \
  fail_unless (fixture_count (fixture, GST_MESSAGE_##type, part) == (count),                       \
               "Not %d of '%s' in:\n%s", count, part, fixture_describe_messages (fixture))

#define assert_status(fixture, field, text)                                                        \
  fail_unless (g_str_equal (fixture_status_text (fixture, field), text), "%s is %s, not %s:\n%s",  \
               field, fixture_status_text (fixture, field), text,                                  \
               fixture_describe_messages (fixture))

/* Gives the element a mode file with these modelines, which end with NULL. */
void fixture_teach (Fixture *fixture, const char *const *modelines);
/* Makes the sink keep every buffer. */
void fixture_hold (Fixture *fixture);
/* Drops the record of buffers and messages. */
void fixture_forget (Fixture *fixture);

/* The registers written since the last call, as in "06 07 08". The text lasts as long as the
 * fixture.
 */
const char *fixture_take_writes (Fixture *fixture);

/* A suite of one case, with a limit that suits a loaded machine. */
Suite *fixture_suite_new (const char *name, TCase **tcase);

/* The greatest difference of @buffer from @truth, which is packed RGB. Of YUV, only luma counts. */
int judge_picture (GstBuffer *buffer, const GstVideoInfo *info, const guint8 *truth);
/* One sample of a component. */
int judge_sample (GstBuffer *buffer, const GstVideoInfo *info, guint component, guint x, guint y);
