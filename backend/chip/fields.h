/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A field of a register as the data sheet divides it, and what its codes stand for. */

#pragma once

#include <glib.h>

typedef struct {
  guint8 reg, high_bit, low_bit;
  const char *name; /* NULL after the last. */

  /* A code stands for one of these words, separated by '|'; a word that is a number has the unit.
   */
  const char *words;
  /* Or else for a quantity: base + code × step, or a formula that may need other registers. */
  const char *unit;
  double base, step;
  double (*formula) (const guint8 *values, guint reg);
} AfeField;

/* To follow the name. With the first, the code is the quantity. */
#define AFE_FIELD_COUNT(unit) NULL, unit, 0, 1
#define AFE_FIELD_FORMULA(unit, function) NULL, unit, 0, 0, function

typedef struct {
  guint code;
  char word[32]; /* Empty for a quantity. */
  double quantity;
} AfeFieldValue;

/* @values holds all the chip's registers, by address. */
AfeFieldValue afe_field_decode (const AfeField *field, const guint8 *values);
