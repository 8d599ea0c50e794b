/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The virtual board's state, and the calls among its parts. All but afe_sim_enter() need its lock.
 *
 * The board has no thread. Each call first catches up with the clock, one event after the other,
 * and a frame's pixels are worked out only when it is dequeued. */

#pragma once

#include <linux/v4l2-mediabus.h>

#include "sim/clock.h"
#include "sim/grabber/memory.h"
#include "sim/grabber/render.h"
#include "sim/truth.h"

/* Far above any that the kernel hands out. None comes twice, so a stale one is refused. */
#define AFE_SIM_FIRST_FD 0x40000000

typedef enum {
  AFE_SIM_FILE_VIDEO,
  AFE_SIM_FILE_SUBDEV,
  AFE_SIM_FILE_BRIDGE,
  AFE_SIM_FILE_MEDIA,
  AFE_SIM_FILE_HEAP,
  AFE_SIM_FILE_I2C,
  AFE_SIM_FILE_GPIO_CHIP,
  AFE_SIM_FILE_GPIO_LINES,
} AfeSimFileKind;

/* The minor number of a video, subdev or media node is its kind. */
#define AFE_SIM_MAJOR 81

/* One open of a node. As in the kernel, a mapping keeps it alive after its descriptor is closed. */
typedef struct {
  AfeSimFileKind kind;
  int fd; /* -1 once closed. */
  guint n_mappings;
  gboolean dead; /* Its device was removed. */
  GArray *claims;

  gboolean subscribed, event_pending;
  guint32 n_events;
  gint64 event_ns;

  guint i2c_address;

  guint n_lines;
  struct {
    guint offset;
    gboolean active_low, output;
  } lines[AFE_SIM_N_GPIOS];
} AfeSimFile;

typedef struct {
  enum {
    AFE_SIM_BUFFER_DEQUEUED,
    AFE_SIM_BUFFER_QUEUED,
    AFE_SIM_BUFFER_DONE
  } state;
  guint index, length;
  AfeSimMemory memory;
  int imported_fd; /* As the user knows it. */
  AfeSimShot shot;
  guint32 bytes_used, flags;
  gint64 stamp_ns;
} AfeSimBuffer;

typedef struct {
  AfeSimFile *owner;
  enum v4l2_memory memory;
  guint n_buffers;
  AfeSimBuffer buffers[VIDEO_MAX_FRAME];
  GQueue queued, done;
  gboolean streaming, failed, awaits_first_buffer, cached;
} AfeSimQueue;

typedef struct {
  gint64 started_ns;
  gint64 free_ns;       /* The next frame begins at the first VSYNC from then on. */
  gint64 done_ns;       /* Of the frame in progress, or AFE_SIM_NEVER. */
  AfeSimBuffer *buffer; /* That it goes to; NULL if it is lost. */
  guint32 sequence;
  gboolean sequence_used, after_first_field;
} AfeSimStream;

typedef struct {
  gint64 changed_ns;
  gint64 complete_ns;     /* When a whole frame has been counted. */
  gboolean announced;     /* That moment's event has been sent. */
  guint previous_v_total; /* Of the sync before the change. */
} AfeSimMeasurement;

typedef struct {
  AfeSimTransfer transfers[AFE_SIM_LOG_LENGTH];
  guint64 n_transfers, n_taken;
  /* A divider that is half written is not yet a rate. */
  double pending_rate_hz;
  int pending_register;
} AfeSimBusLog;

typedef struct {
  AfePort port;
  GMutex lock;
  gint n_waiting; /* Atomic: threads that want the lock. */
  AfeSimClock clock;
  gint64 time_ns; /* How far the board has caught up. */
  AfeSimOptions options;
  GQueue schedule;

  AfeSimSource *inputs[2];
  guint n_plugs;
  AfeSimChip chips[AFE_SIM_MAX_CHIPS];
  gboolean gpio_levels[AFE_SIM_N_GPIOS];
  AfeSimView view;

  AfeSimMeasurement measurement;
  struct v4l2_bt_timings window;
  struct v4l2_mbus_framefmt source_pad;
  struct v4l2_mbus_framefmt bridge_pad; /* Both of its pads. */
  gboolean link_was_set, link_enabled;
  guint video_input;
  gboolean crop_was_set;
  struct v4l2_rect crop;
  AfeSimLayout layout;
  AfeSimQueue queue;
  AfeSimStream stream;
  AfeSimRenderer *renderer;

  GPtrArray *files;
  guint n_opens;
  GHashTable *mappings; /* From address to AfeSimFile, or to NULL for a dma-buf. */

  AfeSimCounters counters;
  GHashTable *ioctl_counts;
  AfeSimBusLog bus_log;
} AfeSim;

/* A row of a node's table of requests, which ends with an empty one. */
typedef struct {
  guint32 request;
  int (*handle) (AfeSim *sim, AfeSimFile *file, void *arg);
} AfeSimRequest;

/* sim.c: time and changes. */

void afe_sim_init (AfeSim *sim, const AfeSimOptions *options);
void afe_sim_clear (AfeSim *sim);

/* Locks the board and catches up. */
AfeSim *afe_sim_enter (AfePort *port);
void afe_sim_leave (AfeSim *sim);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeSim, afe_sim_leave)

void afe_sim_spend (AfeSim *sim, gint64 duration_ns);
gint64 afe_sim_next_event_ns (const AfeSim *sim);
AfeSimFile *afe_sim_file_new (AfeSim *sim, AfeSimFileKind kind);

/* circuit.c: the chips among their wires. */

AfeSimPins afe_sim_circuit_pins (const AfeSim *sim);
guint afe_sim_circuit_n_chips (const AfeSim *sim);
void afe_sim_circuit_power_on (AfeSim *sim);
void afe_sim_circuit_reset (AfeSim *sim);
/* Call after any change to a register, a pin, a source or an option. */
void afe_sim_circuit_update (AfeSim *sim);
/* The first chip's crystal divisor: 0 while it has no such output. */
guint afe_sim_circuit_crystal (const AfeSim *sim);

/* i2c.c and gpio.c */

extern const AfeSimRequest afe_sim_i2c_requests[], afe_sim_gpio_chip_requests[],
    afe_sim_gpio_line_requests[];
int afe_sim_i2c_transfer (AfeSim *sim, const AfeSimFile *file, gboolean write, guint8 reg,
                          guint8 value);

/* measure.c: the grabber's counters, and its events. */

extern const AfeSimRequest afe_sim_event_requests[];
void afe_sim_measure_restart (AfeSim *sim, guint previous_v_total);
gint64 afe_sim_measure_next_event_ns (const AfeSim *sim);
void afe_sim_measure_complete (AfeSim *sim);
int afe_sim_measure_query (AfeSim *sim, AfeSimFile *file, void *arg);
struct v4l2_bt_timings afe_sim_measure_preset (const AfeMode *mode);
guint32 afe_sim_measure_input_status (const AfeSim *sim);

/* timings.c: the window. */

extern const AfeSimRequest afe_sim_timings_requests[];
void afe_sim_timings_init (AfeSim *sim);

/* video.c: the video node's format, crop and input. */

extern const AfeSimRequest afe_sim_video_requests[], afe_sim_crop_requests[];
enum v4l2_buf_type afe_sim_video_type (const AfeSim *sim);
void afe_sim_video_follow_window (AfeSim *sim);
enum v4l2_field afe_sim_video_fit_field (const AfeSim *sim, guint32 asked);
gboolean afe_sim_video_takes_code (const AfeSim *sim, guint32 code);
struct v4l2_rect afe_sim_video_crop (const AfeSim *sim);
/* The format of the pad that feeds the node, or NULL. */
const struct v4l2_mbus_framefmt *afe_sim_video_pad (const AfeSim *sim);

/* media.c: the subdevs and links that lead to the video node. */

extern const AfeSimRequest afe_sim_subdev_requests[], afe_sim_media_requests[];
/* Returns what STREAMON is to. */
int afe_sim_media_validate (const AfeSim *sim);

/* queue.c: buffers, as videobuf2 handles them. */

extern const AfeSimRequest afe_sim_queue_requests[];
short afe_sim_queue_poll (const AfeSim *sim);
int afe_sim_queue_map (AfeSim *sim, gint64 offset, gsize length, guint8 **data);
void afe_sim_queue_release (AfeSim *sim);

static inline gboolean
afe_sim_queue_is_busy (const AfeSim *sim)
{
  return sim->queue.n_buffers > 0 || sim->options.faults.node == AFE_SIM_NODE_BUSY;
}

/* stream.c: frames as they pass. */

void afe_sim_stream_start (AfeSim *sim);
void afe_sim_stream_stop (AfeSim *sim);
gint64 afe_sim_stream_next_event_ns (const AfeSim *sim);
void afe_sim_stream_step (AfeSim *sim);
void afe_sim_stream_note_view (AfeSim *sim);
