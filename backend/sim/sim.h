/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The virtual board: a port that stands in for the kernel. */

#pragma once

#include "port/port.h"

/* The nodes that its open() knows. */
#define AFE_SIM_DEVICE "sim"
#define AFE_SIM_SUBDEV "sim-subdev"
#define AFE_SIM_BRIDGE "sim-bridge"
#define AFE_SIM_MEDIA "sim-media"
#define AFE_SIM_I2C "sim-i2c"
#define AFE_SIM_GPIO "sim-gpio"

#define AFE_SIM_DEFAULT_CHIP "x98021"
#define AFE_SIM_DEFAULT_INPUT1 "mode=1024x768p60,pattern=card"
#define AFE_SIM_DEFAULT_INPUT2 "none"

/* @options are comma-separated key=value pairs, or NULL; of a repeated key the last counts. The
 * inputs start with their defaults. */
AfePort *afe_sim_new (const char *options, GError **error);

gboolean afe_port_is_sim (const AfePort *port);

/* The calls below may come from any thread, and change nothing when they fail. */

/* Changes the options that are named, faults among them, and leaves the rest. */
gboolean afe_sim_configure (AfePort *sim, const char *options, GError **error);

/* Plugs @source, "none" or key=value pairs, into @input (1 or 2). Its mode may be named in
 * @user_modes, an array of AfeMode or NULL. */
gboolean afe_sim_plug (AfePort *sim, guint input, const char *source, const GArray *user_modes,
                       GError **error);

/* Whether the grabber has its timings on AFE_SIM_SUBDEV: wiring, as a board file would tell it. */
gboolean afe_sim_has_subdev (AfePort *sim);
