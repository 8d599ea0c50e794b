/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A port with one passive chip on it: registers that hold what is written, with the data sheets'
 * reset values and read-only bits. The drivers' tests use it, so that they owe nothing to the
 * virtual board. */

#pragma once

#include <errno.h>
#include <gst/check/gstcheck.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>

#include "chip/chip.h"

typedef enum {
  BUS_X980XX,
  BUS_FMS9874A,
} BusFamily;

#define BUS_NAME "/dev/i2c-9"

typedef struct {
  AfePort port;
  guint8 values[256], read_only[256];
  int silent_register, silent_result; /* A register that is not acknowledged. */
  gboolean refuses_pointer;           /* Of that register; else it is the data byte. */
  guint long_write;                   /* The adapter's one kind of two-byte write, or 0. */
  int open_result, address_result, claim_result;
  guint address, n_open;
  guint n_good, n_failures; /* So many transfers work, then so many give @failure. */
  int failure;
  guint n_transfers;
  GString *writes; /* As in "0e=03 0f=20 ". */

  AfeChip *chip;
  AfeWiring wiring;
  AfeChipConfig config;
  AfeChipApplied applied;
} Bus;

static inline int
bus_open (AfePort *port, const char *path)
{
  Bus *bus = (Bus *) port;

  bus->n_open += bus->open_result == 0;
  return bus->open_result;
}

static inline void
bus_close (AfePort *port, int fd)
{
  ((Bus *) port)->n_open--;
}

static inline int
bus_claim (AfePort *port, int fd, guint unit)
{
  fail_unless_equals_int (unit, ((Bus *) port)->address);
  return ((Bus *) port)->claim_result;
}

static inline int
bus_begin_transfer (Bus *bus)
{
  bus->n_transfers++;
  if (bus->n_good > 0) {
    bus->n_good--;
  } else if (bus->n_failures > 0) {
    bus->n_failures--;
    return bus->failure;
  }
  return 0;
}

static inline int
bus_read (AfePort *port, int fd, guint8 reg)
{
  Bus *bus = (Bus *) port;
  int result = bus_begin_transfer (bus);

  return result < 0 ? result : reg == bus->silent_register ? bus->silent_result : bus->values[reg];
}

static inline int
bus_store (Bus *bus, guint8 reg, guint8 value)
{
  g_string_append_printf (bus->writes, "%02x=%02x ", reg, value);
  bus->values[reg] = (bus->values[reg] & bus->read_only[reg]) | (value & ~bus->read_only[reg]);
  return reg == bus->silent_register ? bus->silent_result : 0;
}

static inline int
bus_write (AfePort *port, int fd, guint8 reg, guint8 value)
{
  Bus *bus = (Bus *) port;
  int result = bus_begin_transfer (bus);

  if (result < 0)
    return result;
  if (reg == bus->silent_register && bus->refuses_pointer)
    return bus->silent_result;
  return bus_store (bus, reg, value);
}

static inline int
bus_ioctl (AfePort *port, int fd, unsigned long request, void *arg)
{
  Bus *bus = (Bus *) port;
  const struct i2c_smbus_ioctl_data *transfer = arg;

  if (request == I2C_SLAVE) {
    bus->address = GPOINTER_TO_UINT (arg);
    return bus->address_result;
  }
  if (transfer->size != bus->long_write)
    return -EOPNOTSUPP;

  gboolean word = transfer->size == I2C_SMBUS_WORD_DATA;
  const union i2c_smbus_data *data = transfer->data;

  fail_unless (word || data->block[0] == 2);
  return bus_write (port, fd, transfer->command, word ? data->word & 0xff : data->block[1])
             ?: bus_store (bus, transfer->command + 1, word ? data->word >> 8 : data->block[2]);
}

/* Makes the chip one of @family, just powered. */
static inline void
bus_reset (Bus *bus, BusFamily family)
{
  static const guint8 resets[][256] = {
    [BUS_X980XX] = { [0x03] = 0x44, 0x08,          0x00, 0x55, 0x55, 0x55,          0x80,
                     0x80,          0x80,          0x00, 0x0e, 0x03, 0x20,          0x00,
                     0x08,          [0x16] = 0x10, 0x40, 0x00, 0x10, [0x1c] = 0x47, [0x23] = 0x08 },
    [BUS_FMS9874A] = { 0x69, 0xd0, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0x80, 0xf4, 0x80,
                       0x24 },
  };
  static const guint8 read_only[][256] = {
    [BUS_X980XX] = { [0x01] = 0xff, 0xff },
    [BUS_FMS9874A] = { [0x0a] = 0xc0, [0x0d] = 0x0e },
  };

  memcpy (bus->values, resets[family], sizeof bus->values);
  memcpy (bus->read_only, read_only[family], sizeof bus->read_only);
  bus->silent_register = family == BUS_FMS9874A ? 0x0f : -1;
}

/* Its configuration is for 1024x768p60. */
static inline Bus *
bus_new (BusFamily family)
{
  static const AfePortOps ops = {
    .open = bus_open,
    .close = bus_close,
    .claim = bus_claim,
    .ioctl = bus_ioctl,
    .smbus_read = bus_read,
    .smbus_write = bus_write,
  };
  Bus *bus = g_new0 (Bus, 1);

  afe_port_init (&bus->port, &ops);
  bus_reset (bus, family);
  bus->silent_result = -EREMOTEIO;
  bus->writes = g_string_new (NULL);
  bus->wiring = (AfeWiring) AFE_WIRING_DEFAULT;
  bus->config = (AfeChipConfig){
    .input = 1,
    .sync_source = AFE_SYNC_SEPARATE,
    .sog_threshold_mv = 120,
    .divider = 1344,
    .sample_rate_hz = 65e6,
    .levels.gain = { 1, 1, 1 },
    .clamp_start = 16,
    .clamp_width = 32,
    .black_width = 16,
  };
  return bus;
}

static inline void
bus_free (Bus *bus)
{
  g_clear_pointer (&bus->chip, afe_chip_free);
  fail_unless_equals_int (bus->n_open, 0);
  fail_unless (g_atomic_ref_count_compare (&bus->port.refs, 1));
  g_string_free (bus->writes, TRUE);
  g_free (bus);
}

G_DEFINE_AUTOPTR_CLEANUP_FUNC (Bus, bus_free)

static inline gboolean
bus_try_start (Bus *bus, const char *model, guint address, GError **error)
{
  bus->chip = afe_chip_open (&bus->port, afe_chip_model_find (model, NULL), &bus->wiring, BUS_NAME,
                             address, error);
  return bus->chip && afe_chip_start (bus->chip, error);
}

/* Returns the writes that it took. */
static inline const char *
bus_apply (Bus *bus)
{
  g_string_truncate (bus->writes, 0);
  bus->n_transfers = 0;
  fail_unless (afe_chip_apply (bus->chip, &bus->config, &bus->applied, NULL));
  return g_strchomp (bus->writes->str);
}

static inline void
bus_start (Bus *bus, const char *model)
{
  fail_unless (bus_try_start (bus, model, 0x4c, NULL));
  bus_apply (bus);
}

static inline Bus *
bus_new_started (const char *model)
{
  Bus *bus = bus_new (g_str_has_prefix (model, "fms") ? BUS_FMS9874A : BUS_X980XX);

  bus_start (bus, model);
  return bus;
}

/* @values are hexadecimal, such as "0e=03 0f=20". */
static inline void
bus_expect (Bus *bus, const char *values)
{
  while (*values) {
    char *end;
    guint8 reg = g_ascii_strtoull (values, &end, 16);
    guint8 value = g_ascii_strtoull (end + 1, &end, 16);

    fail_unless (bus->values[reg] == value, "0x%02x holds 0x%02x, not 0x%02x", reg,
                 bus->values[reg], value);
    values = end;
  }
}

/* One change of an int-sized field of the wiring or the configuration, and all that it writes. */
typedef struct {
  gsize offset;
  int value;
  const char *writes;
} BusChange;

#define WIRING(field) G_STRUCT_OFFSET (Bus, wiring.field)
#define CONFIG(field) G_STRUCT_OFFSET (Bus, config.field)

static inline void
bus_check_change (Bus *bus, const BusChange *change)
{
  G_STRUCT_MEMBER (int, bus, change->offset) = change->value;
  bus->chip->wiring = bus->wiring;
  fail_unless_equals_string (bus_apply (bus), change->writes);
}
