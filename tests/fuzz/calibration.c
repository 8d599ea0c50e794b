/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fuzzes the reader of calibration files. */

#include "target.h"

#include "tune/calibration.h"

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  /* The first source of the sample file, so that its mutations are recalled. */
  static const AfeSync sync = {
    .source = AFE_SYNC_SEPARATE,
    .line_rate_hz = 48356,
    .rate_resolution = 0.05,
    .lines = 806,
  };
  g_autoptr (AfeCalibration) calibration = afe_calibration_new ();
  g_autoptr (GError) error = NULL;
  gboolean accepted =
      afe_calibration_parse (calibration, (const char *) data, size, ORIGIN, &error);
  AfeTuning tuning;

  check_file_outcome (accepted, error);
  if (!afe_calibration_recall (calibration, 1, &sync, &tuning))
    return 0;

  g_assert_true (accepted);
  check_mode (&tuning.mode);
  g_assert_cmpfloat (fabs (tuning.edge_delay), <=, 2);
  for (guint c = 0; c < G_N_ELEMENTS (tuning.gain); c++)
    g_assert_true (tuning.gain[c] >= 0.25 && tuning.gain[c] <= 4 && fabs (tuning.offset[c]) <= 128);
  afe_calibration_remember (calibration, 1, &sync, &tuning);
  return 0;
}
