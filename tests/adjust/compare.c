/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "compare.h"

#include <math.h>

/* Above any noise, and below the darkest edge of a pattern. */
#define LIT_CODE 20

#define MAX_WORST_CODES 8
#define MAX_RMS_CODES 1.7

typedef struct {
  int left, top, right, bottom; /* Inclusive. */
} Box;

static Box
lit_box (const AfeImage *image)
{
  Box box = { G_MAXINT, G_MAXINT, -1, -1 };

  for (int y = 0; y < (int) image->height; y++) {
    const guint8 *pixel = afe_image_line (image, y);

    for (int x = 0; x < (int) image->width; x++, pixel += image->step) {
      if (pixel[image->bytes[0]] > LIT_CODE || pixel[image->bytes[1]] > LIT_CODE ||
          pixel[image->bytes[2]] > LIT_CODE)
        box = (Box){ MIN (box.left, x), MIN (box.top, y), MAX (box.right, x), y };
    }
  }
  return box;
}

static void
measure_error (Likeness *likeness, const AfeImage *a, Box in_a, const AfeImage *b, Box in_b)
{
  gsize width = in_a.right - in_a.left + 1, height = in_a.bottom - in_a.top + 1;
  guint64 squares = 0;
  gint64 worst = 0;

  for (guint y = 0; y < height; y++) {
    const guint8 *p = afe_image_line (a, in_a.top + y) + (gsize) in_a.left * a->step;
    const guint8 *q = afe_image_line (b, in_b.top + y) + (gsize) in_b.left * b->step;

    for (gsize x = 0; x < width; x++, p += a->step, q += b->step) {
      for (guint c = 0; c < 3; c++) {
        gint64 difference = p[a->bytes[c]] - q[b->bytes[c]];

        squares += difference * difference;
        worst = MAX (worst, ABS (difference));
      }
    }
  }
  likeness->rms_codes = sqrt ((double) squares / (double) (3 * width * height));
  likeness->worst_codes = (guint) worst;
}

Likeness
compare_frame (const AfeFrame *frame, const guint8 *truth, const AfeMode *mode)
{
  const AfeLayout *layout = &frame->layout;
  const AfeFormat *format = layout->format;
  const AfeImage source = { truth,      (gsize) 3 * mode->width, mode->width, mode->height, 3,
                            { 0, 1, 2 } };
  const AfeImage image = {
    frame->slot->data + layout->offset[0],
    layout->stride,
    layout->width,
    layout->height,
    format->step,
    { format->bytes[0], format->bytes[1], format->bytes[2] },
  };
  Box wanted = lit_box (&source), got = lit_box (&image);
  Likeness likeness = {
    .h_edges_show = wanted.left == 0 && wanted.right == (int) source.width - 1,
    .v_edges_show = wanted.top == 0 && wanted.bottom == (int) source.height - 1,
    .h_exact = image.width == source.width && got.left == wanted.left,
    .v_exact = image.height == source.height && got.top == wanted.top,
    .rms_codes = 255,
    .worst_codes = 255,
  };

  if (wanted.right < 0 && got.right < 0)
    return (Likeness){ .h_exact = TRUE, .v_exact = TRUE, .whole = TRUE };
  if (wanted.right < 0 || got.right < 0)
    return likeness;
  likeness.whole = got.right - got.left == wanted.right - wanted.left &&
                   got.bottom - got.top == wanted.bottom - wanted.top;
  if (likeness.whole)
    measure_error (&likeness, &source, wanted, &image, got);
  return likeness;
}

Grade
compare_grade (const Likeness *likeness)
{
  if (likeness->worst_codes > MAX_WORST_CODES || likeness->rms_codes > MAX_RMS_CODES)
    return GRADE_DAMAGED;
  return likeness->h_exact && likeness->v_exact ? GRADE_EXACT : GRADE_INTACT;
}

const char *
compare_grade_name (Grade grade)
{
  static const char *const names[] = { "exact", "intact", "damaged" };

  return names[grade];
}

int
compare_doubles (gconstpointer a, gconstpointer b)
{
  double first = *(const double *) a, second = *(const double *) b;

  return (first > second) - (first < second);
}
