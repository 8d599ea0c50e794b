/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The board's GPIO lines, behind version 2 of the GPIO character device. A line keeps its level
 * when it is released. */

#include <errno.h>
#include <linux/gpio.h>

#include "sim/state.h"

static void
drive (AfeSim *sim, guint offset, gboolean level)
{
  if (sim->gpio_levels[offset] == level)
    return;
  sim->gpio_levels[offset] = level;
  if (offset == AFE_SIM_GPIO_RESET && !level && sim->chips[0].part->family->has_reset_pin)
    afe_sim_circuit_reset (sim);
  afe_sim_circuit_update (sim);
}

static int
get_chip_info (AfeSim *sim, AfeSimFile *file, void *arg)
{
  *(struct gpiochip_info *) arg =
      (struct gpiochip_info){ AFE_SIM_GPIO, "afe-sim", AFE_SIM_N_GPIOS };
  return 0;
}

static gboolean
is_requested (const AfeSim *sim, guint offset)
{
  for (guint i = 0; i < sim->files->len; i++) {
    const AfeSimFile *file = sim->files->pdata[i];

    for (guint line = 0; line < file->n_lines; line++)
      if (file->lines[line].offset == offset)
        return TRUE;
  }
  return FALSE;
}

/* The first attribute of kind @id that covers @line, or NULL. */
static const struct gpio_v2_line_attribute *
find_attribute (const struct gpio_v2_line_config *config, guint line, guint32 id)
{
  for (guint i = 0; i < config->num_attrs; i++)
    if (config->attrs[i].attr.id == id && (config->attrs[i].mask >> line & 1))
      return &config->attrs[i].attr;
  return NULL;
}

static int
set_config (AfeSim *sim, AfeSimFile *file, void *arg)
{
  const struct gpio_v2_line_config *config = arg;

  if (config->num_attrs > GPIO_V2_LINE_NUM_ATTRS_MAX)
    return -EINVAL;
  for (guint i = 0; i < file->n_lines; i++) {
    const struct gpio_v2_line_attribute *own =
        find_attribute (config, i, GPIO_V2_LINE_ATTR_ID_FLAGS);
    const struct gpio_v2_line_attribute *values =
        find_attribute (config, i, GPIO_V2_LINE_ATTR_ID_OUTPUT_VALUES);
    guint64 flags = own ? own->flags : config->flags;

    file->lines[i].active_low = (flags & GPIO_V2_LINE_FLAG_ACTIVE_LOW) != 0;
    file->lines[i].output = (flags & GPIO_V2_LINE_FLAG_OUTPUT) != 0;
    if (file->lines[i].output)
      drive (sim, file->lines[i].offset,
             (values && (values->values >> i & 1)) != file->lines[i].active_low);
  }
  return 0;
}

static int
request_lines (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct gpio_v2_line_request *request = arg;
  AfeSimFile *lines;
  guint seen = 0;

  if (request->num_lines == 0 || request->num_lines > AFE_SIM_N_GPIOS ||
      request->config.num_attrs > GPIO_V2_LINE_NUM_ATTRS_MAX)
    return -EINVAL;
  for (guint i = 0; i < request->num_lines; i++) {
    guint offset = request->offsets[i];

    if (offset >= AFE_SIM_N_GPIOS)
      return -EINVAL;
    if (is_requested (sim, offset) || (seen >> offset & 1))
      return -EBUSY;
    seen |= 1U << offset;
  }

  lines = afe_sim_file_new (sim, AFE_SIM_FILE_GPIO_LINES);
  lines->n_lines = request->num_lines;
  for (guint i = 0; i < request->num_lines; i++)
    lines->lines[i].offset = request->offsets[i];
  request->fd = lines->fd;
  return set_config (sim, lines, &request->config);
}

static int
set_values (AfeSim *sim, AfeSimFile *file, void *arg)
{
  const struct gpio_v2_line_values *values = arg;

  if (!(values->mask & ((1U << file->n_lines) - 1)))
    return -EINVAL;
  for (guint i = 0; i < file->n_lines; i++)
    if ((values->mask >> i & 1) && !file->lines[i].output)
      return -EPERM;
  for (guint i = 0; i < file->n_lines; i++)
    if (values->mask >> i & 1)
      drive (sim, file->lines[i].offset,
             (gboolean) (values->bits >> i & 1) != file->lines[i].active_low);
  return 0;
}

static int
get_values (AfeSim *sim, AfeSimFile *file, void *arg)
{
  struct gpio_v2_line_values *values = arg;

  values->bits = 0;
  for (guint i = 0; i < file->n_lines; i++)
    if (sim->gpio_levels[file->lines[i].offset] != file->lines[i].active_low)
      values->bits |= values->mask & 1U << i;
  return 0;
}

const AfeSimRequest afe_sim_gpio_chip_requests[] = {
  { GPIO_GET_CHIPINFO_IOCTL, get_chip_info },
  { GPIO_V2_GET_LINE_IOCTL, request_lines },
  { 0 },
};

const AfeSimRequest afe_sim_gpio_line_requests[] = {
  { GPIO_V2_LINE_SET_CONFIG_IOCTL, set_config },
  { GPIO_V2_LINE_SET_VALUES_IOCTL, set_values },
  { GPIO_V2_LINE_GET_VALUES_IOCTL, get_values },
  { 0 },
};
