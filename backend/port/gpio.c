/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "port/gpio.h"

#include <errno.h>
#include <linux/gpio.h>

#include "common/error.h"

gboolean
afe_gpio_open (AfeGpio *gpio, AfePort *port, const char *device, guint offset, gboolean active_low,
               const char *role, GError **error)
{
  struct gpio_v2_line_request request = {
    .offsets = { offset },
    .num_lines = 1,
    .config.flags = GPIO_V2_LINE_FLAG_OUTPUT | (active_low ? GPIO_V2_LINE_FLAG_ACTIVE_LOW : 0),
  };
  g_autofree char *setting = g_strdup_printf ("the board file's [%s]", role);
  int fd = afe_port_open (port, device, setting, "gpio", error), result;

  if (fd < 0)
    return FALSE;
  g_snprintf (request.consumer, sizeof request.consumer, "afe %s", role);
  result = afe_port_ioctl (port, fd, GPIO_V2_GET_LINE_IOCTL, &request);
  port->ops->close (port, fd);
  if (result == -EBUSY)
    return afe_fail (error, AFE_ERROR_BUSY,
                     "Line %u of %s is busy. Stop the program that uses it, or check %s.", offset,
                     device, setting);
  if (result < 0)
    return afe_fail (error, AFE_ERROR_SETTINGS, "Cannot drive line %u of %s (%s). Check %s.",
                     offset, device, g_strerror (-result), setting);
  *gpio = (AfeGpio){ port, request.fd, role, FALSE };
  return TRUE;
}

void
afe_gpio_close (AfeGpio *gpio)
{
  if (gpio->port)
    gpio->port->ops->close (gpio->port, gpio->fd);
  gpio->port = NULL;
}

gboolean
afe_gpio_set (AfeGpio *gpio, gboolean active, GError **error)
{
  struct gpio_v2_line_values values = { .bits = active != FALSE, .mask = 1 };
  int result;

  if (!gpio->port || !gpio->active == !active)
    return TRUE;
  result = afe_port_ioctl (gpio->port, gpio->fd, GPIO_V2_LINE_SET_VALUES_IOCTL, &values);
  if (result < 0)
    return afe_fail (error, result == -ENODEV ? AFE_ERROR_GONE : AFE_ERROR_IO,
                     "Cannot set the %s line (%s). Check the GPIO controller.", gpio->role,
                     g_strerror (-result));
  gpio->active = active;
  return TRUE;
}
