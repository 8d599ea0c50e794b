/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "subject.h"

#include <math.h>

#include "mode/table.h"

#define MAX_PORCH_PIXELS 16
#define MAX_PORCH_LINES 4
#define MAX_CLOCK_ERROR 0.15
#define MAX_JITTER_PIXELS 0.02
#define MAX_PPM 3000

/* A clamp needs some black after the sync. */
#define MIN_BACK_PORCH 16

static const struct {
  const char *pattern;
  SubjectClass class;
} contents[] = {
  { "desktop", CLASS_STILL },      { "bios", CLASS_STILL },    { "photo", CLASS_STILL },
  { "scroll", CLASS_MOVING },      { "desktop", CLASS_STILL }, { "bios", CLASS_STILL },
  { "prompt", CLASS_NO_EVIDENCE }, { "photo", CLASS_STILL },   { "desktop", CLASS_STILL },
  { "game", CLASS_MOVING },        { "bios", CLASS_STILL },    { "photo", CLASS_STILL },
  { "soft", CLASS_NO_EVIDENCE },   { "desktop", CLASS_STILL }, { "photo", CLASS_STILL },
  { "bios", CLASS_STILL },         { "photo", CLASS_STILL },   { "game", CLASS_MOVING },
  { "black", CLASS_NO_EVIDENCE },  { "desktop", CLASS_STILL },
};

static int
draw_between (GRand *dice, int least, int most)
{
  return g_rand_int_range (dice, least, most + 1);
}

static gboolean
is_within (const AfeChipModel *model, const AfeMode *mode)
{
  double line_rate_hz = afe_mode_line_rate_hz (mode);

  return mode->pixel_clock_hz <= model->max_rate_hz &&
         line_rate_hz >= model->family->min_line_rate_hz &&
         line_rate_hz <= model->family->max_line_rate_hz;
}

/* The sync stays as it was, so that only the picture can tell. */
static void
change_total (AfeMode *mode, double total, gboolean scales_picture)
{
  double ratio = total / mode->h_total;
  double porches = mode->h_total - mode->width - mode->h_sync;

  mode->pixel_clock_hz *= ratio;
  mode->h_total = total;
  mode->h_sync = lround (mode->h_sync * ratio);
  if (scales_picture)
    mode->width = lround (mode->width * ratio / 8) * 8;
  mode->h_back = lround (MAX (mode->h_back * (total - mode->width - mode->h_sync) / porches, 0));
}

static void
invent_mode (GRand *dice, AfeMode *mode)
{
  *mode = (AfeMode){ .h_polarity = draw_between (dice, 1, 2) };
  mode->v_polarity = draw_between (dice, 1, 2);
  mode->height = 2 * draw_between (dice, 200, 550);
  mode->width = 4 * lround (mode->height * g_rand_double_range (dice, 1.2, 1.8) / 4);
  mode->h_total = round (mode->width * g_rand_double_range (dice, 1.2, 1.4));
  mode->h_sync = lround (mode->h_total * g_rand_double_range (dice, 0.05, 0.09));
  mode->h_back = lround ((mode->h_total - mode->width - mode->h_sync) * 0.65);
  mode->v_sync = draw_between (dice, 2, 8);
  mode->v_back = draw_between (dice, 16, 36);
  mode->v_total = mode->height + mode->v_sync + mode->v_back + draw_between (dice, 1, 12);
  mode->pixel_clock_hz = mode->h_total * mode->v_total * g_rand_double_range (dice, 52, 86);
}

/* Returns FALSE if the result is not a valid source. */
static gboolean
draw_mode (GRand *dice, const AfeChipModel *model, SubjectTiming timing, AfeMode *mode)
{
  guint n_modes;
  const AfeMode *modes = afe_mode_table (&n_modes);
  const AfeMode *listed = &modes[g_rand_int_range (dice, 0, (int) n_modes)];
  int h_back, v_back;

  *mode = *listed;
  if (timing == TIMING_UNLISTED) {
    invent_mode (dice, mode);
    return TRUE;
  }
  if (mode->interlaced || !is_within (model, mode))
    return FALSE;
  if (timing == TIMING_TABLE)
    return TRUE;

  /* Video keeps its standard clock. Consoles that do not are among the real timings. */
  if (timing != TIMING_PORCHES && (mode->television || afe_mode_line_rate_hz (mode) < 20e3))
    return FALSE;
  if (timing == TIMING_NEAR)
    change_total (mode, mode->h_total + draw_between (dice, -MAX_PORCH_PIXELS, MAX_PORCH_PIXELS),
                  FALSE);
  if (timing == TIMING_FAR) {
    double error = g_rand_double_range (dice, -MAX_CLOCK_ERROR, MAX_CLOCK_ERROR);

    change_total (mode, round (mode->h_total * (1 + error)),
                  g_rand_boolean (dice) && fabs (error) > 0.03);
  }

  h_back = (int) mode->h_back + draw_between (dice, -MAX_PORCH_PIXELS, MAX_PORCH_PIXELS);
  v_back = (int) mode->v_back + draw_between (dice, -MAX_PORCH_LINES, MAX_PORCH_LINES);
  mode->h_back = h_back;
  mode->v_back = v_back;
  return h_back >= MIN_BACK_PORCH && v_back >= 2 &&
         mode->h_sync + mode->h_back + mode->width + 4 <= mode->h_total &&
         mode->v_sync + mode->v_back + mode->height < mode->v_total;
}

static const char *
sign_of (AfePolarity polarity)
{
  return polarity == AFE_POLARITY_POSITIVE ? "+" : "-";
}

static void
describe_source (GRand *dice, Subject *subject)
{
  const AfeMode *mode = &subject->mode;
  guint h_end = (guint) mode->h_total - mode->h_back, v_end = mode->v_total - mode->v_back;
  double delay = g_rand_double (dice), rise = g_rand_double_range (dice, 0.2, 0.8);
  double jitter_ps = g_rand_double (dice) * MAX_JITTER_PIXELS * 1e12 / mode->pixel_clock_hz;
  int ppm = mode->television ? 0 : draw_between (dice, -MAX_PPM, MAX_PPM);

  subject->noise_codes = draw_between (dice, 0, 15) / 10.0;
  g_snprintf (subject->source, sizeof subject->source,
              "mode=%.6f %u %u %u %g %u %u %u %u %shsync %svsync,pattern=%s,seed=%d,delay=%.3f,"
              "rise=%.2f,noise=%.1f,jitter=%.0f,ppm=%d",
              mode->pixel_clock_hz / 1e6, mode->width, h_end - mode->h_sync, h_end, mode->h_total,
              mode->height, v_end - mode->v_sync, v_end, mode->v_total, sign_of (mode->h_polarity),
              sign_of (mode->v_polarity), subject->pattern, draw_between (dice, 0, 9999), delay,
              rise, subject->noise_codes, jitter_ps, ppm);
}

Subject
subject_draw (guint32 seed, guint number, guint max_pixels)
{
  static const SubjectTiming timings[] = { TIMING_TABLE,   TIMING_TABLE, TIMING_PORCHES,
                                           TIMING_PORCHES, TIMING_NEAR,  TIMING_NEAR,
                                           TIMING_FAR,     TIMING_FAR,   TIMING_UNLISTED };
  static const char *const formats[] = { "XBGR32", "RGB24", "BGR24" };
  g_autoptr (GRand) dice = g_rand_new_with_seed_array ((const guint32[]){ seed, number }, 2);
  guint content = number % G_N_ELEMENTS (contents), n_models;
  const AfeChipModel *models = afe_chip_models (&n_models);
  gboolean sees_sync = draw_between (dice, 0, 2) != 0;
  Subject subject = { .class = contents[content].class, .pattern = contents[content].pattern };
  const char *format = formats[draw_between (dice, 0, G_N_ELEMENTS (formats) - 1)];
  const char *stamps = g_rand_boolean (dice) ? "start" : "end";

  do
    subject.model = &models[g_rand_int_range (dice, 0, (int) n_models)];
  while (!subject.model->family->has_sync_processor != !sees_sync);

  /* A prompt that lay outside the nominal window would be evidence. */
  subject.timing = timings[draw_between (dice, 0, G_N_ELEMENTS (timings) - 1)];
  if (g_str_equal (subject.pattern, "prompt"))
    subject.timing = TIMING_TABLE;
  while (!draw_mode (dice, subject.model, subject.timing, &subject.mode) ||
         !is_within (subject.model, &subject.mode) ||
         subject.mode.width * subject.mode.height > max_pixels)
    continue;

  g_snprintf (subject.options, sizeof subject.options, "seed=%d,formats=%s,timestamps=%s",
              draw_between (dice, 0, 9999), format, stamps);
  describe_source (dice, &subject);
  return subject;
}
