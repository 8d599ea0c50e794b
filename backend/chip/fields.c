/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Decodes a register field. */

#include "chip/fields.h"

#include "common/text.h"

AfeFieldValue
afe_field_decode (const AfeField *field, const guint8 *values)
{
  AfeFieldValue value = {
    .code = (values[field->reg] & ((2U << field->high_bit) - 1)) >> field->low_bit,
  };

  if (field->words) {
    g_auto (GStrv) words = g_strsplit (field->words, "|", -1);

    if (!afe_text_parse_double (words[value.code], &value.quantity))
      g_strlcpy (value.word, words[value.code], sizeof value.word);
  } else {
    value.quantity = field->formula ? field->formula (values, field->reg)
                                    : field->base + value.code * field->step;
  }
  return value;
}
