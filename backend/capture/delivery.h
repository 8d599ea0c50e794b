/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Chooses the pixel format, and makes pictures into the frames that the caller gets. */

#pragma once

#include "capture/event.h"
#include "frames/stream.h"
#include "plan/source.h"

typedef struct AfeDelivery AfeDelivery;

AfeDelivery *afe_delivery_new (const AfeDevice *device, const AfeCaptureHooks *hooks);
void afe_delivery_free (AfeDelivery *self);

const AfeFormat *afe_delivery_choose_format (AfeDelivery *self, const AfeSource *source,
                                             GError **error);

/* As afe_capture_list_formats() and afe_capture_get_blank_video(). */
GPtrArray *afe_delivery_list_formats (const AfeDelivery *self);
gboolean afe_delivery_get_blank_video (AfeDelivery *self, AfeVideo *video, GError **error);

/* Describes the pictures from @first on. */
void afe_delivery_begin (AfeDelivery *self, const AfeSource *source, const AfePicture *first,
                         double line_rate_hz);

/* Whether that still describes @picture. */
gboolean afe_delivery_describes (const AfeDelivery *self, const AfePicture *picture);

/* Holds @picture until it is fetched, or dropped. */
void afe_delivery_offer (AfeDelivery *self, const AfeSource *source, const AfeStream *stream,
                         const AfePicture *picture, gboolean read_only);
gboolean afe_delivery_fetch (AfeDelivery *self, AfeFrame *frame);
void afe_delivery_drop (AfeDelivery *self);
