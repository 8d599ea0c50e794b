/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The mode property: a name or a modeline. */

#include "target.h"

#include "mode/table.h"

int
LLVMFuzzerTestOneInput (const uint8_t *data, size_t size)
{
  g_autofree char *text = g_strndup ((const char *) data, size);
  g_autoptr (GError) error = NULL;
  AfeMode mode;
  gboolean found = afe_mode_lookup (text, NULL, &mode, &error);

  check_outcome (found, error);
  if (found)
    check_mode (&mode);
  return 0;
}
