/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "cable.h"

#include <math.h>

#include "mode/table.h"

#define MODELINE "40 800 840 968 1056 100 104 108 120 +hsync +vsync"
#define FIRST_ROW 4
#define TOP_ROW 16
#define N_ROWS 115
#define TAPS 4

/* A probe is taken on every other frame. */
#define FRAMES_PER_PROBE 2

guint32
cable_hash (guint32 seed, int x, int y)
{
  guint32 hash = seed * 0x9e3779b9U + (guint32) x * 0x85ebca6bU + (guint32) y * 0xc2b2ae35U;

  for (guint i = 0; i < 2; i++)
    hash = (hash ^ hash >> 15) * 0x2c1b3c6dU;
  return hash ^ hash >> 16;
}

static double
step_response (const Cable *cable, double pixels)
{
  double rises = pixels / cable->rise_pixels, after = pixels - cable->rise_pixels;

  if (cable->shape == EDGE_TAIL)
    return 1 - pow (0.02, MAX (rises, 0));
  if (cable->shape == EDGE_RINGING && after > 0)
    return 1 + 0.2 * sin (after * 16) * exp (-after * 8);
  return CLAMP (rises, 0, 1);
}

double
cable_best_phase_pixels (const Cable *cable)
{
  return cable->delay_pixels + (1 + cable->rise_pixels) / 2;
}

static void
draw_frame (const Cable *cable, const AfeProbe *probe, const AfeProbeView *view, int frame,
            guint width, GRand *dice, guint8 *data)
{
  g_autofree double *weights = g_new (double, (gsize) width *TAPS);
  g_autofree int *pixels = g_new (int, width), *levels = g_new0 (int, cable->total + 1);

  for (guint x = 0; x < width; x++) {
    double at =
        (view->x + x + probe->phase_turns) * cable->total / probe->samples - cable->delay_pixels;

    pixels[x] = (int) at;
    for (int tap = 0; tap < TAPS; tap++)
      weights[x * TAPS + tap] = step_response (cable, at - pixels[x] + tap) -
                                step_response (cable, at - pixels[x] + tap - 1);
  }
  for (int y = FIRST_ROW - TOP_ROW; y < N_ROWS + FIRST_ROW - TOP_ROW; y++) {
    for (guint x = 0; x < cable->width; x++)
      levels[cable->left + x] =
          y >= 0 && y < CABLE_HEIGHT ? cable->paint (cable->seed, (int) x, y, frame) : 0;
    for (guint x = 0; x < width; x++) {
      double level = 0.5;

      for (int tap = 0; tap < TAPS; tap++)
        level += weights[x * TAPS + tap] * levels[pixels[x] - tap];
      for (guint c = 0; c < 3; c++) {
        guint32 bits = g_rand_int (dice);
        /* The sum of four bytes is nearly normal, with a deviation of 147.8. */
        int sum = (int) ((bits & 255) + (bits >> 8 & 255) + (bits >> 16 & 255) + (bits >> 24));
        double noisy = level + (sum - 510) / 147.8 * cable->noise_codes;

        *data++ = (guint8) CLAMP (noisy, 0, 255);
      }
    }
  }
}

static AfeAdjustJob
plan_job (const Cable *cable)
{
  AfeAdjustJob job = {
    .start = { .softness = -1, .gain = { 1, 1, 1 } },
    .find_clock = TRUE,
    .find_position = TRUE,
    .min_samples = 512,
    .max_samples = cable->max_samples,
    .samples_step = 1,
    .phase_steps = cable->phase_steps,
    .max_total = cable->max_samples,
  };
  AfeMode *mode = &job.start.mode;

  if (!afe_mode_lookup (MODELINE, NULL, mode, NULL))
    g_error ("Bad modeline");
  mode->origin = cable->unlisted ? AFE_MODE_GTF : AFE_MODE_STANDARD;
  job.sync = afe_sync_from_mode (mode, AFE_SYNC_SEPARATE);
  job.candidates = (AfeCandidates){ .items = { { *mode, 0, TRUE } }, .count = 1 };
  return job;
}

static AfeAdjustReport
run_job (const Cable *cable, const AfeAdjustJob *job)
{
  AfeAdjuster *adjuster = afe_adjuster_new (job);
  const AfeProbe *probe = afe_adjuster_probe (adjuster);
  const AfeProbeView view = { floor (probe->samples / 8.0), FIRST_ROW, TRUE, { 1, 1, 1 } };
  guint width = probe->samples - (guint) view.x - 1;
  g_autofree guint8 *data = g_malloc ((gsize) 3 * width * N_ROWS);
  const AfeImage image = { data, (gsize) 3 * width, width, N_ROWS, 3, { 0, 1, 2 } };
  g_autoptr (GRand) dice = g_rand_new_with_seed (cable->seed);
  const AfeAdjustReport *done = NULL;
  AfeAdjustReport report;

  for (int frame = 0; !done; frame += FRAMES_PER_PROBE) {
    draw_frame (cable, probe, &view, frame, width, dice, data);
    done = afe_adjuster_feed (adjuster, &image, &view);
  }
  report = *done;
  afe_adjuster_free (adjuster);
  return report;
}

/* As a capture does, it tries again if the picture moved and gave no clock. */
AfeAdjustReport
cable_adjust (const Cable *cable)
{
  AfeAdjustJob job = plan_job (cable);
  AfeAdjustReport report = run_job (cable, &job);

  job.attempt++;
  return report.moving && !(report.tuning.evidence & AFE_EVIDENCE_CLOCK) ? run_job (cable, &job)
                                                                         : report;
}
