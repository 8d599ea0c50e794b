/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the virtual board knows and a driver cannot. For tests and benchmarks only: nothing above
 * the seam includes this. Every call may come from any thread. Inputs are 1 and 2, chips 0 and 1,
 * and times are on the port's clock. */

#pragma once

#include "mode/mode.h"
#include "sim/sim.h"

typedef struct {
  AfeMode mode; /* Its pixel clock includes the source's ppm. */
  gboolean ypbpr;
  gboolean moving;
  gint64 plugged_ns;
  /* The middle of the settled part of a pixel, now: 0 to 360, of the source's own pixel. */
  double best_phase_degrees;
  /* The same after the pixel's boundary. From 1 on, the picture arrives a whole sample late. */
  double best_delay_pixels;
} AfeSimSourceTruth;

/* FALSE if nothing is plugged into @input. */
gboolean afe_sim_get_source (AfePort *sim, guint input, AfeSimSourceTruth *truth);

/* The picture that the source now on @input shows at @time_ns: packed RGB of its mode's size, to be
 * freed with g_free(), or NULL. A frame lasts from one VSYNC to just before the next, so that any
 * of the grabber's honest time stamps names it. Both fields of a frame come from one picture. */
guint8 *afe_sim_get_picture (AfePort *sim, guint input, gint64 time_ns);

/* Takes no bus time, and is neither logged nor subject to faults. */
guint8 afe_sim_peek (AfePort *sim, guint chip, guint8 reg);

typedef struct {
  gint64 time_ns; /* Of its end. */
  guint8 address, reg, value;
  gboolean write;
  int result; /* 0 or -errno. */
} AfeSimTransfer;

#define AFE_SIM_LOG_LENGTH 4096

/* Returns the AfeSimTransfer since the last call, oldest first; the last AFE_SIM_LOG_LENGTH at
 * most. */
GArray *afe_sim_take_transfers (AfePort *sim);

typedef struct {
  guint64 calls; /* Across the seam, of the kinds that the option fail-call counts. */
  guint64 smbus_reads, smbus_writes, ioctls, polls;
  guint64 frames_delivered, frames_dropped;
  /* Open descriptors leave out exported buffers, which anyone may close(). */
  guint descriptors, mappings, buffers;
  guint cached_buffers; /* Those of the buffers that are not coherent. */
  /* The highest product of a divider, as written, and the line rate present at that write. */
  double max_sample_rate_hz;
  /* How often the X980xx's crystal output changed its frequency, stopped or started. */
  guint crystal_glitches;
  guint chip_resets;
} AfeSimCounters;

AfeSimCounters afe_sim_get_counters (AfePort *sim);

/* How often @request, such as VIDIOC_S_FMT, was made. */
guint64 afe_sim_count_ioctl (AfePort *sim, unsigned long request);

typedef enum {
  AFE_SIM_GPIO_RESET,      /* Active low. */
  AFE_SIM_GPIO_POWER_DOWN, /* Active low. */
  AFE_SIM_GPIO_XOR,        /* High inverts HSYNC. */
  AFE_SIM_N_GPIOS,
} AfeSimGpio;

/* The level on the wire. */
gboolean afe_sim_get_gpio (AfePort *sim, AfeSimGpio line);

/* Lets time pass on the virtual clock, as a slow CPU would. */
void afe_sim_advance (AfePort *sim, gint64 duration_ns);

/* afe_sim_plug() and afe_sim_configure() at @time_ns. The text is checked at once. */
gboolean afe_sim_plug_at (AfePort *sim, gint64 time_ns, guint input, const char *source,
                          const GArray *user_modes, GError **error);
gboolean afe_sim_configure_at (AfePort *sim, gint64 time_ns, const char *options, GError **error);
