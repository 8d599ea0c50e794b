/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs QEMU with one PCI device that this process serves. */

#pragma once

#include <glib.h>

typedef struct {
  guint16 vendor, device;
  guint32 bar_size;
  /* Of the BAR. Returns what is read. */
  guint64 (*access) (gpointer data, gboolean write, guint32 offset, guint64 value);
  gpointer data;

  /* The guest's memory from address 0, for use in access(). */
  guint8 *memory;
  gsize memory_size;
} Proxy;

/* @qemu is its command line, with the memory's size in MiB after -m. Returns its exit status. */
int proxy_run (Proxy *proxy, char **qemu);
