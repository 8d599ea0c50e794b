/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The base block of an EDID 1.4 (VESA E-EDID, release A, revision 2) for an analog input. */

#pragma once

#include "mode/mode.h"

#define AFE_EDID_SIZE 128

typedef struct {
  const char *name; /* ASCII; the first 13 characters are shown. */
  AfeMode preferred;
  gboolean composite_sync, sync_on_green;
  gboolean (*can_capture) (const AfeMode *mode, gconstpointer data);
  gconstpointer data;
} AfeEdidRequest;

typedef struct {
  guint8 bytes[AFE_EDID_SIZE];
  GArray *modes; /* Of AfeMode: all that it offers, the preferred one first. */
} AfeEdid;

/* Fails if the preferred mode does not fit into a detailed timing. */
AfeEdid *afe_edid_new (const AfeEdidRequest *request, GError **error);
void afe_edid_free (AfeEdid *edid);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeEdid, afe_edid_free)
