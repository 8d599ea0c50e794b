/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "plan/sampling.h"

#include <math.h>

#include "common/error.h"

#define MAX_FACTOR 16

/* Pixels by which the samples may slide over a line whose total no factor makes whole. */
#define MAX_SLIDE 0.05

/* A grabber measures the line to one count, which may overstate a rate that is just in range. */
#define LINE_RATE_MARGIN 1.012

/* A chip that cannot ignore its invert pin always makes two lanes if the grabber toggles it. */
static AfeLanes
plain_lanes (const AfeChipModel *model, const AfeBoard *board)
{
  if (board->second.i2c_address)
    return AFE_LANES_TWO_CHIPS;
  if (board->wiring.invert_toggled && !model->family->can_ignore_invert_pin)
    return AFE_LANES_BY_PIN;
  return AFE_LANES_ONE;
}

AfeLanes
afe_sampling_fastest_lanes (const AfeChipModel *model, const AfeBoard *board,
                            gboolean may_alternate)
{
  AfeLanes lanes = plain_lanes (model, board);

  if (lanes != AFE_LANES_ONE || !may_alternate || board->wiring.external_clock)
    return lanes;
  return board->wiring.invert_toggled ? AFE_LANES_BY_PIN : AFE_LANES_BY_PHASE;
}

void
afe_sampling_range (const AfeChipModel *model, AfeLanes lanes, double line_rate_hz, guint *least,
                    guint *most)
{
  const AfeFamily *family = model->family;
  double slowest = ceil (family->min_rate_hz / line_rate_hz);
  double fastest = floor (model->max_rate_hz * AFE_RATE_MARGIN / line_rate_hz);

  *least = (guint) CLAMP (slowest, family->min_divider, family->max_divider);
  *most = (guint) MIN (fastest, family->max_divider);
  *least *= afe_lanes_count (lanes);
  *most *= afe_lanes_count (lanes);
}

static gboolean
find_factor (const AfeChipModel *model, double total, double line_rate_hz, guint first_factor,
             AfeSampling *sampling)
{
  guint count = afe_lanes_count (sampling->lanes), least, most;
  double best_slide = G_MAXDOUBLE;

  afe_sampling_range (model, sampling->lanes, line_rate_hz, &least, &most);
  for (guint factor = first_factor; factor <= MAX_FACTOR && best_slide > 1e-6; factor++) {
    guint samples = lround (total * factor / count) * count;
    double slide = fabs ((double) samples / factor - total);

    if (samples < least || samples > most || slide >= best_slide ||
        (afe_lanes_alternate (sampling->lanes) && factor > 1 && factor % 2))
      continue;
    best_slide = slide;
    sampling->samples = samples;
    sampling->factor = factor;
  }
  return best_slide <= MAX_SLIDE;
}

static gboolean
refuse (const AfeChipModel *model, const AfeBoard *board, gboolean may_alternate,
        const AfeMode *mode, double line_rate_hz, GError **error)
{
  AfeLanes lanes = afe_sampling_fastest_lanes (model, board, may_alternate);
  guint count = afe_lanes_count (lanes), reach_mhz = lround (model->max_rate_hz / 1e6) * count;
  double needed_mhz = mode->h_total * line_rate_hz / 1e6;
  gboolean alternating_helps = count == 1 && needed_mhz <= 2 * reach_mhz * AFE_RATE_MARGIN;
  char needed[G_ASCII_DTOSTR_BUF_SIZE];

  if (needed_mhz <= reach_mhz * AFE_RATE_MARGIN)
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "No divider of the %s fits the line of %s. Set h-total to an even number, or "
                     "choose another mode.",
                     model->name, mode->name);
  return afe_fail (error, AFE_ERROR_UNSUPPORTED, "%s needs %s MHz; the %s reaches %u%s. %s",
                   mode->name, g_ascii_formatd (needed, sizeof needed, "%.1f", needed_mhz),
                   model->name, reach_mhz, count > 1 ? " with alternate pixels" : "",
                   alternating_helps ? "Set alternate-sampling=true or lower the mode."
                                     : "Lower the mode.");
}

gboolean
afe_sampling_choose (const AfeChipModel *model, const AfeBoard *board, gboolean may_alternate,
                     const AfeMode *mode, double line_rate_hz, AfeSampling *sampling,
                     GError **error)
{
  const AfeFamily *family = model->family;
  const struct {
    AfeLanes lanes;
    guint first_factor;
  } tries[] = {
    { plain_lanes (model, board), board->wiring.oversample },
    { plain_lanes (model, board), 1 },
    { afe_sampling_fastest_lanes (model, board, may_alternate), 1 },
  };

  if (line_rate_hz * LINE_RATE_MARGIN < family->min_line_rate_hz ||
      line_rate_hz > family->max_line_rate_hz * LINE_RATE_MARGIN)
    return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                     "%s has a line rate of %ld kHz; the %s takes %ld to %ld. Choose another mode.",
                     mode->name, lround (line_rate_hz / 1e3), model->name,
                     lround (family->min_line_rate_hz / 1e3),
                     lround (family->max_line_rate_hz / 1e3));

  for (guint i = 0; i < G_N_ELEMENTS (tries); i++) {
    sampling->lanes = tries[i].lanes;
    if (!find_factor (model, mode->h_total, line_rate_hz, tries[i].first_factor, sampling))
      continue;
    if (board->wiring.external_clock)
      *sampling = (AfeSampling){ tries[i].lanes, lround (mode->h_total), 1 };
    return TRUE;
  }
  return refuse (model, board, may_alternate, mode, line_rate_hz, error);
}
