/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* I2C at 100 kHz, bit by bit. */

#include "ddc.h"

#include <errno.h>

#define QUARTER_BIT_NS 2500

typedef struct {
  Circuit *circuit;
  guint connector;
} Bus;

/* One clock pulse. SDA changing in its middle is a start or a stop. Returns what SDA was. */
static gboolean
pulse (const Bus *bus, gboolean sda_before, gboolean sda_after)
{
  gboolean level;

  circuit_drive_ddc (bus->circuit, bus->connector, FALSE, sda_before, QUARTER_BIT_NS);
  level = circuit_drive_ddc (bus->circuit, bus->connector, TRUE, sda_before, QUARTER_BIT_NS);
  circuit_drive_ddc (bus->circuit, bus->connector, TRUE, sda_after, QUARTER_BIT_NS);
  if (sda_after <= sda_before)
    circuit_drive_ddc (bus->circuit, bus->connector, FALSE, sda_after, QUARTER_BIT_NS);
  return level;
}

/* Sends @byte and lets go of SDA. Returns the nine bits that were on the wire. */
static guint
exchange (const Bus *bus, guint8 byte)
{
  guint sent = byte << 1 | 1, seen = 0;

  for (int bit = 8; bit >= 0; bit--)
    seen = seen << 1 | pulse (bus, sent >> bit & 1, sent >> bit & 1);
  return seen;
}

static gboolean
is_acknowledged (const Bus *bus, guint8 byte)
{
  return exchange (bus, byte) % 2 == 0;
}

int
ddc_read (Circuit *circuit, guint connector, guint8 address, guint8 offset)
{
  const Bus bus = { circuit, connector };
  int result = -ENXIO;

  pulse (&bus, TRUE, FALSE);
  if (is_acknowledged (&bus, address << 1) && is_acknowledged (&bus, offset)) {
    pulse (&bus, TRUE, FALSE);
    if (is_acknowledged (&bus, address << 1 | 1))
      result = (int) exchange (&bus, 0xff) >> 1;
  }
  pulse (&bus, FALSE, TRUE);
  return result;
}
