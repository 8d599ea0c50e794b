/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The backend's one error domain. A message says what happened, where, and what to do next. */

#pragma once

#include <glib.h>

#define AFE_ERROR (afe_error_quark ())

typedef enum {
  AFE_ERROR_NOT_FOUND,
  AFE_ERROR_PERMISSION,
  AFE_ERROR_BUSY,
  AFE_ERROR_SETTINGS,    /* A property or a file is wrong. */
  AFE_ERROR_UNSUPPORTED, /* The hardware cannot do what the source needs. */
  AFE_ERROR_FORMAT,      /* The consumer takes none of the grabber's formats. */
  AFE_ERROR_IO,          /* A call failed; starting over may help. */
  AFE_ERROR_GONE,        /* The device was removed. */
} AfeError;

GQuark afe_error_quark (void);

/* Sets @error and returns FALSE, for use in a return statement. */
gboolean afe_fail (GError **error, AfeError code, const char *format, ...) G_GNUC_PRINTF (3, 4);
