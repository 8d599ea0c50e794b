/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The table of chips. */

#include "chip/model.h"

#include "chip/fms9874a.h"
#include "chip/x980xx.h"
#include "common/error.h"

static const AfeChipModel models[] = {
  { "x98014", &afe_x980xx_family, 140e6 },
  { "x98017", &afe_x980xx_family, 170e6 },
  { "x98021", &afe_x980xx_family, 210e6 },
  { "isl98001-140", &afe_x980xx_family, 140e6, .starts_tuned = TRUE },
  { "isl98001-170", &afe_x980xx_family, 170e6, .starts_tuned = TRUE },
  { "isl98001-210", &afe_x980xx_family, 210e6, .starts_tuned = TRUE },
  { "fms9874a-108", &afe_fms9874a_family, 108e6 },
  { "fms9874a-140", &afe_fms9874a_family, 140e6 },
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

gboolean
afe_chip_model_check_address (const AfeChipModel *model, guint address, GError **error)
{
  const AfeFamily *family = model->family;

  if (address >= family->first_address && address <= family->last_address)
    return TRUE;
  if (address / 2 >= family->first_address && address / 2 <= family->last_address)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "0x%02x is an 8-bit address, with the R/W bit. Set i2c-address to 0x%02x.",
                     address, address / 2);
  return afe_fail (error, AFE_ERROR_SETTINGS, "The %s cannot be at 0x%02x. Set i2c-address to %s.",
                   model->name, address, family->address_hint);
}
