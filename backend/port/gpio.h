/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Output lines of the GPIO character device. */

#pragma once

#include "port/port.h"

typedef struct {
  AfePort *port; /* NULL if the line is not wired. */
  int fd;
  const char *role;
  gboolean active;
} AfeGpio;

/* Takes the line, inactive. @role names it in errors and to the kernel, and is not copied. */
gboolean afe_gpio_open (AfeGpio *gpio, AfePort *port, const char *device, guint offset,
                        gboolean active_low, const char *role, GError **error);
void afe_gpio_close (AfeGpio *gpio);

/* Does nothing if the line is not wired. */
gboolean afe_gpio_set (AfeGpio *gpio, gboolean active, GError **error);
