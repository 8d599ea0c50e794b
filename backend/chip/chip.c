/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Opens a chip, passes requests to its family's driver, and words the failures of the bus. */

#include "chip/chip.h"

#include <errno.h>
#include <linux/i2c-dev.h>

#include "chip/driver.h"
#include "common/error.h"

/* Readable on every family. */
#define ANSWERING_REGISTER 0x01

static gboolean
claim_address (AfeChip *chip, GError **error)
{
  AfeRegisters *regs = &chip->regs;
  int result = afe_port_ioctl (regs->port, regs->fd, I2C_SLAVE, GUINT_TO_POINTER (regs->address));

  if (result == -EBUSY)
    return afe_fail (error, AFE_ERROR_BUSY,
                     "0x%02x on %s is busy: a kernel driver owns it. Check i2c-device and "
                     "i2c-address, or unbind that driver.",
                     regs->address, chip->bus);
  if (result < 0)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "%s is not an I2C bus (%s). Set i2c-device to a /dev/i2c-N node.", chip->bus,
                     g_strerror (-result));

  result = regs->port->ops->claim (regs->port, regs->fd, regs->address);
  if (result == -EBUSY)
    return afe_fail (error, AFE_ERROR_BUSY,
                     "The %s at 0x%02x on %s is busy. Stop the other pipeline or afe-ctl.",
                     chip->model->name, regs->address, chip->bus);
  if (result < 0)
    return afe_fail (error, AFE_ERROR_IO, "Cannot lock %s: %s. Check i2c-device.", chip->bus,
                     g_strerror (-result));
  return TRUE;
}

static gboolean
check_answer (AfeChip *chip, GError **error)
{
  afe_registers_read (&chip->regs, ANSWERING_REGISTER);
  switch (-chip->regs.error) {
    case 0:
      return TRUE;
    case EOPNOTSUPP:
      return afe_fail (error, AFE_ERROR_UNSUPPORTED,
                       "%s cannot make SMBus byte transfers. Check i2c-device.", chip->bus);
    case ETIMEDOUT:
    case EAGAIN:
    case EBUSY:
      return afe_fail (error, AFE_ERROR_IO,
                       "No answer from the %s at 0x%02x: %s is stuck (%s). Check the pull-ups on "
                       "SDA and SCL, and the power of every chip on the bus.",
                       chip->model->name, chip->regs.address, chip->bus,
                       g_strerror (-chip->regs.error));
    default:
      return afe_fail (error, AFE_ERROR_NOT_FOUND,
                       "No answer from the %s at 0x%02x on %s. Check i2c-device, the chip's power, "
                       "and i2c-address (%s).",
                       chip->model->name, chip->regs.address, chip->bus,
                       chip->model->family->address_hint);
  }
}

AfeChip *
afe_chip_open (AfePort *port, const AfeChipModel *model, const AfeWiring *wiring, const char *bus,
               guint address, GError **error)
{
  g_autoptr (AfeChip) chip = NULL;
  int fd;

  if (!afe_chip_model_check_address (model, address, error))
    return NULL;
  fd = afe_port_open (port, bus, "i2c-device", "i2c", error);
  if (fd < 0)
    return NULL;

  chip = g_new0 (AfeChip, 1);
  chip->model = model;
  chip->wiring = *wiring;
  chip->bus = g_strdup (bus);
  afe_registers_init (&chip->regs, afe_port_ref (port), fd, address);
  if (!claim_address (chip, error) || !check_answer (chip, error))
    return NULL;
  return g_steal_pointer (&chip);
}

void
afe_chip_free (AfeChip *chip)
{
  chip->regs.port->ops->close (chip->regs.port, chip->regs.fd);
  afe_port_unref (chip->regs.port);
  g_free (chip->bus);
  g_free (chip);
}

gboolean
afe_chip_finish (AfeChip *chip, GError **error)
{
  int result = chip->regs.error;

  if (!result)
    return TRUE;
  /* A chip that stopped answering may have lost power, and its registers with it. */
  chip->regs.error = 0;
  afe_registers_forget_all (&chip->regs);
  return afe_fail (error, result == -ENODEV ? AFE_ERROR_GONE : AFE_ERROR_IO,
                   "The %s at 0x%02x on %s stopped answering (%s). Check its power and the I2C "
                   "wiring.",
                   chip->model->name, chip->regs.address, chip->bus, g_strerror (-result));
}

/* A register that the device lacks need not acknowledge, which is an answer and no failure. */
static gboolean
is_recognised (AfeChip *chip, const AfeFamily *family)
{
  gboolean recognised;

  chip->regs.error = 0;
  recognised = family->driver->recognise (&chip->regs);
  return afe_chip_finish (chip, NULL) && recognised;
}

static const AfeFamily *
recognise_other_family (AfeChip *chip)
{
  guint n_models;
  const AfeChipModel *models = afe_chip_models (&n_models);
  const AfeFamily *tried = NULL;

  for (guint i = 0; i < n_models; i++) {
    const AfeFamily *family = models[i].family;

    if (family == chip->model->family || family == tried)
      continue;
    tried = family;
    if (is_recognised (chip, family))
      return family;
  }
  return NULL;
}

const AfeFamily *
afe_chip_recognise (AfeChip *chip)
{
  const AfeFamily *named = chip->model->family;

  return is_recognised (chip, named) ? named : recognise_other_family (chip);
}

gboolean
afe_chip_refuse_family (const AfeChip *chip, const AfeFamily *found, GError **error)
{
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "The device at 0x%02x on %s is not the %s: it looks like the %s family. "
                   "Check chip.",
                   chip->regs.address, chip->bus, chip->model->name, found->name);
}

gboolean
afe_chip_start (AfeChip *chip, GError **error)
{
  const AfeFamily *other;
  int failure;

  afe_registers_forget_all (&chip->regs);
  if (chip->model->family->driver->start (chip))
    return TRUE;

  failure = chip->regs.error;
  other = recognise_other_family (chip);
  chip->regs.error = other ? 0 : failure;
  afe_registers_forget_all (&chip->regs);
  if (!afe_chip_finish (chip, error))
    return FALSE;
  if (other)
    return afe_chip_refuse_family (chip, other, error);
  return afe_fail (error, AFE_ERROR_SETTINGS,
                   "The device at 0x%02x on %s does not hold a register value as the %s would. "
                   "Check chip, i2c-device and i2c-address: temperature sensors use it too.",
                   chip->regs.address, chip->bus, chip->model->name);
}

gboolean
afe_chip_apply (AfeChip *chip, const AfeChipConfig *config, AfeChipApplied *applied, GError **error)
{
  *applied = (AfeChipApplied){ 0 };
  chip->model->family->driver->apply (chip, config, applied);
  return afe_chip_finish (chip, error);
}

gboolean
afe_chip_check_reset (AfeChip *chip, gboolean *was_reset, GError **error)
{
  *was_reset = chip->model->family->driver->was_reset (chip);
  if (*was_reset)
    afe_registers_forget_all (&chip->regs);
  return afe_chip_finish (chip, error);
}

gboolean
afe_chip_read_status (AfeChip *chip, gboolean with_shape, AfeChipStatus *status, GError **error)
{
  *status = (AfeChipStatus){ 0 };
  g_return_val_if_fail (chip->model->family->driver->read_status, FALSE);
  chip->model->family->driver->read_status (chip, with_shape, status);
  return afe_chip_finish (chip, error);
}
