/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What other threads ask of the one that owns the hardware. */

#pragma once

#include "device/device.h"

typedef enum {
  AFE_REQUEST_SETTINGS = 1 << 0,
  AFE_REQUEST_ADJUST = 1 << 1,
  AFE_REQUEST_INTERRUPT = 1 << 2,
} AfeRequest;

typedef struct AfeRequests AfeRequests;

AfeRequests *afe_requests_new (AfeDevice *device, const AfeSettings *settings);
void afe_requests_free (AfeRequests *self);

/* From any thread. Both wake the owner. */
void afe_requests_post (AfeRequests *self, AfeRequest request);
void afe_requests_post_settings (AfeRequests *self, const AfeSettings *settings);

/* Whether @request has been posted since it was last taken. */
gboolean afe_requests_has (AfeRequests *self, AfeRequest request);
gboolean afe_requests_take (AfeRequests *self, AfeRequest request);

/* Applies the settings that have changed to the device, and returns what that takes. One that does
 * not suit the board stays as it was, and adds a GError to @refusals. */
AfeEffect afe_requests_apply_settings (AfeRequests *self, GPtrArray *refusals);
