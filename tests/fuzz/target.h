/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the fuzz targets share. A target aborts where the code under test breaks a promise. */

#pragma once

#include <math.h>
#include <stdint.h>
#include <string.h>

#include "common/error.h"
#include "mode/modeline.h"

#define ORIGIN "input"

int LLVMFuzzerTestOneInput (const uint8_t *data, size_t size);

/* Every refusal has a message that can be posted on a bus, and nothing else has one. */
static inline void
check_outcome (gboolean accepted, const GError *error)
{
  g_assert_true (accepted ? !error : error != NULL);
  if (!error)
    return;
  g_assert_true (error->domain == AFE_ERROR);
  g_assert_true (*error->message && g_utf8_validate (error->message, -1, NULL));
}

static inline void
check_file_outcome (gboolean accepted, const GError *error)
{
  check_outcome (accepted, error);
  g_assert_true (!error || g_str_has_prefix (error->message, ORIGIN));
}

/* A mode is valid, has caps, and survives being written as a modeline. */
static inline void
check_mode (const AfeMode *mode)
{
  g_autofree char *line = afe_modeline_format (mode);
  g_autoptr (GError) error = NULL;
  AfeFraction rate = afe_mode_frame_rate (mode, afe_mode_line_rate_hz (mode));
  AfeFraction aspect = afe_mode_pixel_aspect (mode);
  AfeMode again;

  g_assert_true (afe_mode_validate (mode, NULL));
  g_assert_true (*mode->name && g_utf8_validate (mode->name, -1, NULL));
  g_assert_true (rate.numerator && rate.denominator && aspect.numerator && aspect.denominator);

  afe_modeline_parse (line, &again, &error);
  g_assert_no_error (error);
  g_assert_cmpstr (again.name, ==, mode->name);
  g_assert_cmpfloat (fabs (again.pixel_clock_hz - mode->pixel_clock_hz), <=, 1);
  g_assert_cmpfloat (fabs (again.h_total - mode->h_total), <=, 1e-6);
  g_assert_true (again.width == mode->width && again.h_sync == mode->h_sync &&
                 again.h_back == mode->h_back);
  g_assert_true (again.height == mode->height && again.v_sync == mode->v_sync &&
                 again.v_back == mode->v_back && again.v_total == mode->v_total);
  g_assert_true (again.h_polarity == mode->h_polarity && again.v_polarity == mode->v_polarity &&
                 again.interlaced == mode->interlaced);
}
