/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fuzzes the properties sim-input1 and sim-input2. */

#include "target.h"

#include "sim/source/source.h"

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  g_autofree char *text = g_strndup ((const char *) data, size);
  g_autoptr (GError) error = NULL;
  g_autoptr (AfeSimSource) source = NULL;
  AfeSimSourceKeys keys;
  gboolean accepted = afe_sim_source_keys_parse (&keys, text, &error);
  gboolean names_a_file = keys.image != NULL;

  afe_sim_source_keys_clear (&keys);
  check_outcome (accepted, error);
  /* A fuzzer must not wander through the file system. */
  if (!accepted || names_a_file)
    return 0;

  accepted = afe_sim_source_new (text, NULL, &source, &error);
  check_outcome (accepted, error);
  g_assert_true (!source || (source->line_ns > 0 && isfinite (source->frame_ns)));
  return 0;
}
