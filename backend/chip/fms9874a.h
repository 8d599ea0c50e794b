/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The FMS9874A's registers, from the data sheet's register map. */

#pragma once

#include "chip/model.h"

extern const AfeFamily afe_fms9874a_family;
extern const AfeChipDriver afe_fms9874a_driver;
extern const AfeField afe_fms9874a_fields[];

enum {
  FMS9874A_PLL_MSB = 0x00,
  FMS9874A_PLL_LSB = 0x01, /* With PLLFAZ and SUBDIV. */
  FMS9874A_GAIN = 0x02,    /* Red, green, blue. */
  FMS9874A_OFFSET = 0x05,  /* Red, green, blue. */
  FMS9874A_CLAMP_DELAY = 0x08,
  FMS9874A_CLAMP_WIDTH = 0x09,
  FMS9874A_CONFIG1 = 0x0a,
  FMS9874A_PHASE = 0x0b,
  FMS9874A_PLL_CONFIG = 0x0c,
  FMS9874A_CONFIG2 = 0x0d,
  FMS9874A_RESERVED = 0x0e,
  FMS9874A_TEST = 0x0f,
};

#define FMS9874A_PLL_LSB_SUBDIV 0x03
#define FMS9874A_PLL_LSB_PLLFAZ 0x04

#define FMS9874A_OFFSET_ZERO 31

#define FMS9874A_CONFIG1_XCKSEL 0x02
#define FMS9874A_CONFIG1_XCLAMPOL 0x04
#define FMS9874A_CONFIG1_XCLAMP 0x08
#define FMS9874A_CONFIG1_COASTPOL 0x10
#define FMS9874A_CONFIG1_HSPOL 0x20
#define FMS9874A_CONFIG1_FIXED 0xc0

#define FMS9874A_PLL_CONFIG_USED 0x7c
#define FMS9874A_IPUMP_750_UA 6
#define FMS9874A_IPUMP_1500_UA 7

#define FMS9874A_CONFIG2_OUTPHASE 0x10
