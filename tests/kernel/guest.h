/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The devices of the guest that tests/kernel/boot starts, reached without the backend. A call that
 * cannot do its job aborts. */

#pragma once

#include <gst/check/gstcheck.h>

/* The values suit tcase_add_loop_test(). */
typedef enum {
  GUEST_SINGLE_PLANAR,
  GUEST_MULTI_PLANAR,
  GUEST_N_NODES,
} GuestNode;

/* The addresses at which i2c-stub answers. */
#define GUEST_FIRST_CHIP 0x4c
#define GUEST_SECOND_CHIP 0x4d

/* Adds a test case whose tests each start with a new vivid and with all registers at 0. */
TCase *guest_add_tcase (Suite *suite, const char *name);

/* With @options on top of the usual ones. They stay for later tests. */
void guest_reload_vivid (const char *options);

/* Gives vivid or vimc a new device, with nothing left of earlier settings. */
void guest_rebind (const char *driver);

/* The node /dev/<prefix>N whose name starts with @name. */
const char *guest_v4l2_path (const char *prefix, const char *name);
const char *guest_video_path (GuestNode node);
const char *guest_output_path (void); /* A node that takes video, and captures none. */
const char *guest_i2c_path (void);

/* Opens @path for this one request, as another program would. */
void guest_ioctl (const char *path, unsigned long request, void *arg);

/* Controls have the names that v4l2-ctl lists, such as "dv_timings_signal_mode". Setting a button
 * presses it. */
void guest_set_control (GuestNode node, const char *name, int value);
int guest_get_control (GuestNode node, const char *name);

/* Selects the first item of a menu that starts with @item, such as "1024x768p60". */
void guest_select_item (GuestNode node, const char *name, const char *item);

/* Gives @node a signal. vivid names an interlaced mode by its frame rate, and rounds rates down. */
void guest_plug (GuestNode node, const char *timings);

guint8 guest_read_register (guint8 address, guint8 reg);
void guest_write_register (guint8 address, guint8 reg, guint8 value);
