/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A source's I2C master on the DDC pins of a connector. */

#pragma once

#include "circuit.h"

/* Returns the byte at @offset of the device at @address, or -ENXIO. */
int ddc_read (Circuit *circuit, guint connector, guint8 address, guint8 offset);
