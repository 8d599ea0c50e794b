/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Debug output by layer. The program that links the backend decides where it goes. */

#pragma once

#include <glib.h>

typedef enum {
  AFE_LOG_CAPTURE,
  AFE_LOG_REGISTERS,
  AFE_LOG_GRABBER,
  AFE_LOG_TUNE,
  AFE_LOG_SIM,
  AFE_N_LOG_LAYERS,
} AfeLogLayer;

typedef void (*AfeLogFunc) (AfeLogLayer layer, const char *file, const char *function, int line,
                            const char *format, va_list args);

/* Call once, before any other backend function. */
void afe_log_set_func (AfeLogFunc func);

void afe_log (AfeLogLayer layer, const char *file, const char *function, int line,
              const char *format, ...) G_GNUC_PRINTF (5, 6);

#define AFE_LOG(layer, ...) afe_log (AFE_LOG_##layer, __FILE__, __func__, __LINE__, __VA_ARGS__)
