/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Works out the pixels of a captured frame from what the board did while it lasted. */

#pragma once

#include "sim/chip/view.h"
#include "sim/grabber/format.h"

/* One buffer's worth of time: a frame, or a field. */
typedef struct {
  gint64 start_ns; /* Its VSYNC. */
  double line_ns;
  guint field;         /* The source's field at that VSYNC. */
  guint field_lines;   /* From there to the line of the next field's VSYNC. */
  gboolean two_fields; /* The source has a second one, for a woven frame. */
  int skip_samples, skip_lines[2];
  guint32 sequence;
  gint64 first_ns, last_ns; /* Lines outside these are lost. */
  GArray *views;            /* Of AfeSimView, in order of time. */
} AfeSimShot;

typedef struct AfeSimRenderer AfeSimRenderer;

AfeSimRenderer *afe_sim_renderer_new (void);
void afe_sim_renderer_free (AfeSimRenderer *renderer);

/* Writes every pixel of @buffer. */
void afe_sim_render (AfeSimRenderer *renderer, const AfeSimShot *shot, const AfeSimLayout *layout,
                     guint8 *buffer);

static inline gboolean
afe_sim_layout_is_woven (const AfeSimLayout *layout)
{
  return V4L2_FIELD_HAS_BOTH (layout->field);
}
