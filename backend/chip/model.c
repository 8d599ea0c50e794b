/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/model.h"

#include "common/error.h"

static const AfeFamily x980xx = {
  .id = AFE_FAMILY_X980XX,
  .name = "X980xx",
  .min_rate_hz = 10e6,
  .min_line_rate_hz = 10e3,
  .max_line_rate_hz = 150e3,
  .min_divider = 0x200,
  .max_divider = 0x3fff,
  .max_clamp_start = 0x1fff,
  .first_address = 0x4c,
  .last_address = 0x4d,
  .address_hint = "0x4c, or 0x4d if SADDR is high",
  .n_inputs = 2,
  .phase_steps = 64,
  .has_ypbpr = TRUE,
  .has_sync_processor = TRUE,
  .has_filter = TRUE,
  .has_black_loop = TRUE,
};

static const AfeFamily fms9874a = {
  .id = AFE_FAMILY_FMS9874A,
  .name = "FMS9874A",
  .min_rate_hz = 10e6,
  .min_line_rate_hz = 15e3,
  .max_line_rate_hz = 110e3,
  .min_divider = 2,
  .max_divider = 4095,
  .max_clamp_start = 0xff,
  .first_address = 0x4c,
  .last_address = 0x4f,
  .address_hint = "0x4c to 0x4f, by the pins A1 and A0",
  .n_inputs = 1,
  .phase_steps = 32,
};

static const AfeChipModel models[] = {
  { "x98014", &x980xx, 140e6 },
  { "x98017", &x980xx, 170e6 },
  { "x98021", &x980xx, 210e6 },
  { "isl98001-140", &x980xx, 140e6, .starts_tuned = TRUE },
  { "isl98001-170", &x980xx, 170e6, .starts_tuned = TRUE },
  { "isl98001-210", &x980xx, 210e6, .starts_tuned = TRUE },
  { "fms9874a-108", &fms9874a, 108e6 },
  { "fms9874a-140", &fms9874a, 140e6 },
};

const AfeChipModel *
afe_chip_models (guint *n_models)
{
  *n_models = G_N_ELEMENTS (models);
  return models;
}

const AfeChipModel *
afe_chip_model_find (const char *name, GError **error)
{
  g_autoptr (GString) names = g_string_new (NULL);

  for (guint i = 0; i < G_N_ELEMENTS (models); i++) {
    if (name && g_ascii_strcasecmp (name, models[i].name) == 0)
      return &models[i];
    g_string_append_printf (names, "%s%s", i ? ", " : "", models[i].name);
  }
  if (name)
    afe_fail (error, AFE_ERROR_SETTINGS, "Unknown chip '%s'. Set chip to one of %s.", name,
              names->str);
  else
    afe_fail (error, AFE_ERROR_SETTINGS,
              "The chip is not named, and has no ID register. Set board, or chip to one of %s.",
              names->str);
  return NULL;
}
