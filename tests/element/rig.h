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

typedef struct Rig Rig;

struct Rig {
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
Rig *rig_new (const char *options, const char *properties);
/* Checks that no descriptor, mapping or buffer is left. */
void rig_free (Rig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (Rig, rig_free)

/* Another afesrc, floating: on the board of @rig, or on one of its own if that is NULL. */
GstElement *rig_new_element (Rig *rig);

/* Returns whether the element started. */
gboolean rig_try_play (Rig *rig);
/* Fails unless the element cuts its wait short, and reaches NULL within 100 ms of virtual time. */
void rig_stop (Rig *rig);
/* A playing rig with @source on input 1. */
Rig *rig_play (const char *options, const char *properties, const char *source);

void rig_set (Rig *rig, const char *properties);
void rig_plug (Rig *rig, guint input, const char *source);
void rig_configure (Rig *rig, const char *options);
gint64 rig_now (Rig *rig);

void rig_run (Rig *rig, gint64 duration_ns);
/* Runs until @count more buffers have come. NULL if that takes too long, else the last. */
const Shot *rig_try_pull (Rig *rig, guint count, gint64 limit_ns);
const Shot *rig_pull (Rig *rig, guint count);
/* Pulls a buffer, and fails unless it is the source's picture within @tolerance codes. */
const Shot *rig_pull_exact (Rig *rig, int tolerance);

const Shot *rig_shot (Rig *rig, guint index);
/* Fails if a judged buffer from number @from on is further off than @tolerance. */
void rig_assert_exact_since (Rig *rig, guint from, int tolerance);

/* A field of the status. The text lasts as long as the rig. */
const char *rig_status_text (Rig *rig, const char *field);
double rig_status_number (Rig *rig, const char *field);

/* Messages of @type whose text, or structure, contains @part. */
guint rig_count (Rig *rig, GstMessageType type, const char *part);
char *rig_describe_messages (Rig *rig);

#define assert_messages(rig, type, part, count)                                                    \
  fail_unless (rig_count (rig, GST_MESSAGE_##type, part) == (count), "Not %d of '%s' in:\n%s",     \
               count, part, rig_describe_messages (rig))

#define assert_status(rig, field, text)                                                            \
  fail_unless (g_str_equal (rig_status_text (rig, field), text), "%s is %s, not %s:\n%s", field,   \
               rig_status_text (rig, field), text, rig_describe_messages (rig))

/* Gives the element a mode file with these modelines, which end with NULL. */
void rig_teach (Rig *rig, const char *const *modelines);
/* Makes the sink keep every buffer. */
void rig_hold (Rig *rig);
/* Drops the record of buffers and messages. */
void rig_forget (Rig *rig);

/* The registers written since the last call, as in "06 07 08". The text lasts as long as the rig.
 */
const char *rig_take_writes (Rig *rig);

/* A suite of one case, with a limit that suits a loaded machine. */
Suite *rig_suite_new (const char *name, TCase **tcase);

/* The greatest difference of @buffer from @truth, which is packed RGB. Of YUV, only luma counts. */
int judge_picture (GstBuffer *buffer, const GstVideoInfo *info, const guint8 *truth);
/* One sample of a component. */
int judge_sample (GstBuffer *buffer, const GstVideoInfo *info, guint component, guint x, guint y);
