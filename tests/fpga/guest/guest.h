/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The controls that tests/fpga/boot gives a test in its guest. */

#pragma once

#include <gst/check/check.h>

#define GRABBER "/dev/video0"

/* Writes @text to a file in sysfs. */
void guest_write (const char *path, const char *text);

/* @keys are those of sim-input1, and of sim-board. */
void guest_plug (const char *keys);
void guest_configure (const char *keys);

/* Binds the driver to the grabber, or unbinds it. */
void guest_bind (gboolean bound);

/* Runs a shell command that must succeed, and returns what it printed. */
char *guest_run (const char *command);

/* Reads all of the program and its libraries now. The guest's clock runs on while it waits for the
 * host's files, so a page fault within a test would take longer the busier the host is. */
void guest_preload (void);

/* The guest's clock can leap past any limit, so its tests have none; the host keeps the time. */
TCase *guest_add_tcase (Suite *suite, const char *name);
