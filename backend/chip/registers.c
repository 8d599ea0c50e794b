/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "chip/registers.h"

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>

#include "common/log.h"

#define MAX_ATTEMPTS 4

/* Adapters disagree on the code for a missed acknowledge. */
static gboolean
is_missed_acknowledge (int result)
{
  return result == -ENXIO || result == -EREMOTEIO || result == -EIO;
}

/* EAGAIN is lost arbitration. A time-out has taken too long already to be tried again here. */
static gboolean
is_worth_retrying (int result)
{
  return is_missed_acknowledge (result) || result == -EAGAIN || result == -EINTR ||
         result == -EBUSY;
}

void
afe_registers_init (AfeRegisters *regs, AfePort *port, int fd, guint address)
{
  *regs = (AfeRegisters){ .port = port, .fd = fd, .address = address };
  afe_registers_forget_all (regs);
}

guint8
afe_registers_read (AfeRegisters *regs, guint8 reg)
{
  int result = -EAGAIN;

  if (regs->error)
    return 0;
  for (guint i = 0; i < MAX_ATTEMPTS && is_worth_retrying (result); i++)
    result = regs->port->ops->smbus_read (regs->port, regs->fd, reg);
  if (result < 0) {
    AFE_LOG (REGISTERS, "0x%02x: read 0x%02x: %s", regs->address, reg, g_strerror (-result));
    regs->error = result;
    return 0;
  }
  AFE_LOG (REGISTERS, "0x%02x: read 0x%02x = 0x%02x", regs->address, reg, result);
  return result;
}

guint8
afe_registers_recall (AfeRegisters *regs, guint8 reg)
{
  return regs->shadow[reg] >= 0 ? regs->shadow[reg] : afe_registers_read (regs, reg);
}

static gboolean
write_register (AfeRegisters *regs, guint8 reg, guint8 value, gboolean acknowledged)
{
  int result = -EAGAIN;

  if (regs->error || regs->shadow[reg] == value)
    return FALSE;
  for (guint i = 0; i < MAX_ATTEMPTS && is_worth_retrying (result); i++) {
    result = regs->port->ops->smbus_write (regs->port, regs->fd, reg, value);
    if (!acknowledged && is_missed_acknowledge (result))
      result = 0;
  }
  AFE_LOG (REGISTERS, "0x%02x: write 0x%02x = 0x%02x %s", regs->address, reg, value,
           result < 0 ? g_strerror (-result) : "");
  regs->error = MIN (result, 0);
  regs->shadow[reg] = (gint16) (result < 0 ? -1 : value);
  return TRUE;
}

gboolean
afe_registers_write (AfeRegisters *regs, guint8 reg, guint8 value)
{
  return write_register (regs, reg, value, TRUE);
}

/* An adapter that can make neither transfer says EOPNOTSUPP. */
static int
write_pair (AfeRegisters *regs, guint8 reg, guint8 first, guint8 second)
{
  union i2c_smbus_data data = { .word = second << 8 | first };
  struct i2c_smbus_ioctl_data request = { I2C_SMBUS_WRITE, reg, I2C_SMBUS_WORD_DATA, &data };
  int result = afe_port_ioctl (regs->port, regs->fd, I2C_SMBUS, &request);

  if (result != -EOPNOTSUPP)
    return result;
  data = (union i2c_smbus_data){ .block = { 2, first, second } };
  request.size = I2C_SMBUS_I2C_BLOCK_DATA;
  return afe_port_ioctl (regs->port, regs->fd, I2C_SMBUS, &request);
}

/* If it is the pointer byte that is refused, the adapter stops there, and only the pointer's
 * auto-increment reaches the register. The single writes are for an adapter that can make no other,
 * and show any failure of the bus. */
void
afe_registers_write_unacknowledged (AfeRegisters *regs, guint8 reg, guint8 before, guint8 value)
{
  if (regs->error || regs->shadow[reg] == value)
    return;
  for (guint i = 0; i < MAX_ATTEMPTS; i++) {
    int result = write_pair (regs, reg - 1, before, value);

    AFE_LOG (REGISTERS, "0x%02x: write 0x%02x = 0x%02x, 0x%02x %s", regs->address, reg - 1, before,
             value, result < 0 ? g_strerror (-result) : "");
    if (is_missed_acknowledge (result) || !is_worth_retrying (result))
      break;
  }
  write_register (regs, reg - 1, before, FALSE);
  write_register (regs, reg, value, FALSE);
}

gboolean
afe_registers_verify (AfeRegisters *regs, guint8 reg)
{
  return afe_registers_read (regs, reg) == regs->shadow[reg] && !regs->error;
}

void
afe_registers_forget (AfeRegisters *regs, guint8 reg)
{
  regs->shadow[reg] = -1;
}

void
afe_registers_forget_all (AfeRegisters *regs)
{
  for (guint reg = 0; reg < AFE_N_REGISTERS; reg++)
    afe_registers_forget (regs, reg);
}
