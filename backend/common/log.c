/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "common/log.h"

static AfeLogFunc log_func;

void
afe_log_set_func (AfeLogFunc func)
{
  log_func = func;
}

void
afe_log (AfeLogLayer layer, const char *file, const char *function, int line, const char *format,
         ...)
{
  va_list args;

  if (!log_func)
    return;
  va_start (args, format);
  log_func (layer, file, function, line, format, args);
  va_end (args);
}
