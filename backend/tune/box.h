/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs of pixels or rows, and the rectangles that they make. */

#pragma once

#include <glib.h>

typedef struct {
  int start, end; /* The end is just past it. */
} AfeSpan;

typedef struct {
  AfeSpan columns, rows;
} AfeBox;

static inline int
afe_span_length (AfeSpan span)
{
  return span.end - span.start;
}

static inline gboolean
afe_span_is_empty (AfeSpan span)
{
  return span.end <= span.start;
}

static inline gboolean
afe_span_equal (AfeSpan a, AfeSpan b)
{
  return a.start == b.start && a.end == b.end;
}

static inline gboolean
afe_span_contains (AfeSpan outer, AfeSpan inner)
{
  return inner.start >= outer.start && inner.end <= outer.end;
}

static inline AfeSpan
afe_span_shift (AfeSpan span, int by)
{
  return (AfeSpan){ span.start + by, span.end + by };
}

static inline AfeSpan
afe_span_intersect (AfeSpan a, AfeSpan b)
{
  return (AfeSpan){ MAX (a.start, b.start), MIN (a.end, b.end) };
}

/* The shortest span that holds both. */
static inline AfeSpan
afe_span_join (AfeSpan a, AfeSpan b)
{
  if (afe_span_is_empty (a) || afe_span_is_empty (b))
    return afe_span_is_empty (a) ? b : a;
  return (AfeSpan){ MIN (a.start, b.start), MAX (a.end, b.end) };
}

static inline gboolean
afe_box_equal (AfeBox a, AfeBox b)
{
  return afe_span_equal (a.columns, b.columns) && afe_span_equal (a.rows, b.rows);
}
