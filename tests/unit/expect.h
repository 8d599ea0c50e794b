/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Assertions that the unit tests share. */

#pragma once

#include <gst/check/gstcheck.h>

#include "common/error.h"

/* Checks and clears @error. Its message must match @pattern, where * stands for any text. */
static inline void
expect_error (GError **error, AfeError code, const char *pattern)
{
  const char *message = *error ? (*error)->message : "no error";

  fail_unless (g_error_matches (*error, AFE_ERROR, code) &&
                   g_pattern_match_simple (pattern, message),
               "wanted error %d, '%s', and got: %s", code, pattern, message);
  g_clear_error (error);
}
