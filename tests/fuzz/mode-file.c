/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Fuzzes the reader of mode files, in all their formats. */

#include "target.h"

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (GArray) modes = afe_mode_file_parse ((const char *) data, size, ORIGIN, &error);

  check_file_outcome (modes != NULL, error);
  for (guint i = 0; modes && i < modes->len; i++)
    check_mode (&g_array_index (modes, AfeMode, i));
  return 0;
}
