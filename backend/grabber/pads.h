/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The subdev pads that lead to the video node. Streaming starts only if their formats agree. */

#pragma once

#include <linux/v4l2-subdev.h>

#include "grabber/format.h"
#include "port/port.h"

typedef struct AfePads AfePads;

/* A set of bus codes: bit N stands for afe_bus_code (N). */
typedef guint32 AfeBusCodes;

/* The codes that a front end can put out, most usual first; 0 after the last. */
guint32 afe_bus_code (guint index);
/* Those that carry the samples of @format unconverted. */
AfeBusCodes afe_bus_codes_for (const AfeFormat *format);

/* Finds the pads in the media graph of @device, and enables their links. If there is no graph, the
 * only pad is @pad of @subdev; and there is none if that is NULL. Returns -errno. */
int afe_pads_open (AfePort *port, const char *device, const char *subdev, guint pad,
                   AfePads **pads);
void afe_pads_free (AfePads *pads);

guint afe_pads_count (const AfePads *pads);
gboolean afe_pads_are_from_graph (const AfePads *pads);

/* The format of the last pad, which feeds the video node. Returns -errno. */
int afe_pads_get (AfePads *pads, struct v4l2_mbus_framefmt *format);

/* Sets every pad, source first, and updates @format to the last pad's. Returns -errno. */
int afe_pads_set (AfePads *pads, struct v4l2_mbus_framefmt *format);

/* Whether the last afe_pads_set() brought @code to the video node. */
gboolean afe_pads_carry (const AfePads *pads, guint32 code);

/* Each pad with the format that it took, for a message. */
char *afe_pads_describe (const AfePads *pads);
