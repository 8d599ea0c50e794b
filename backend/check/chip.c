/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks that the chip answers, is of the named family, and holds what is written to it. */

#include "check/steps.h"
#include "common/error.h"

/* A sentence about a bus that is faster than the chip allows; NULL if it is not, or nobody knows.
 */
static char *
describe_fast_bus (const AfeDevice *device)
{
  AfePort *port = device->port;
  guint limit_hz = device->model->family->max_i2c_rate_hz, rate_hz;
  int fd = port->ops->open (port, device->board->i2c_device);

  if (fd < 0)
    return NULL;
  rate_hz = port->ops->i2c_rate_hz (port, fd);
  port->ops->close (port, fd);
  if (rate_hz <= limit_hz)
    return NULL;
  return g_strdup_printf ("The bus runs at %u kHz, and the %s allows %u kHz. Lower the adapter's "
                          "clock-frequency, or transfers may fail.",
                          rate_hz / 1000, device->model->name, limit_hz / 1000);
}

static gboolean
has_all_nodes (const AfeDevice *device)
{
  const AfeBoard *board = device->board;
  const char *paths[] = { board->i2c_device, board->reset.device, board->power_down.device,
                          board->csync_invert.device };

  for (guint i = 0; i < G_N_ELEMENTS (paths); i++) {
    int fd = paths[i] ? device->port->ops->open (device->port, paths[i]) : -1;

    if (fd >= 0)
      device->port->ops->close (device->port, fd);
    else if (paths[i])
      return FALSE;
  }
  return TRUE;
}

/* The other addresses are not tried: whatever lives there has not been named. */
static gboolean
explain_silence (AfeCheck *check, const GError *failure, const char *fast_bus)
{
  const AfeDevice *device = check->device;
  const AfeBoard *board = device->board;
  const AfeFamily *family = device->model->family;
  g_autofree char *cause = NULL;
  g_autofree char *second = NULL;

  if (failure->code != AFE_ERROR_NOT_FOUND || !has_all_nodes (device))
    return afe_check_fail_with (check, AFE_STEP_CHIP_ANSWER, "bus", failure);
  cause = g_strdup_printf (
      "%s%sA wrong address: i2c-address must be %s. Otherwise the wrong bus, or a chip %s.",
      fast_bus ?: "", fast_bus ? " " : "", family->address_hint, family->silence_hint);
  if (board->second.i2c_address)
    second = g_strdup_printf (", or none at 0x%02x,", board->second.i2c_address);
  return afe_check_fail (check, AFE_STEP_CHIP_ANSWER, "wrong-address", cause,
                         "No answer at 0x%02x%s on %s.", board->i2c_address, second ? second : "",
                         board->i2c_device);
}

static gboolean
check_family (AfeCheck *check)
{
  const AfeFrontend *frontend = check->device->frontend;
  const AfeChipModel *model = check->device->model;
  gboolean recognised = TRUE;

  for (guint i = 0; i < frontend->n_chips; i++) {
    const AfeFamily *family = afe_chip_recognise (frontend->chips[i]);

    if (family && family != model->family)
      return afe_check_fail (check, AFE_STEP_CHIP_FAMILY, "wrong-chip",
                             "The wrong chip family is named. Set chip to the part on the board. "
                             "Nothing has been written to it.",
                             "The device at 0x%02x is not the %s: it reads as the %s family.",
                             frontend->chips[i]->regs.address, model->name, family->name);
    recognised &= family != NULL;
  }
  if (recognised)
    afe_check_note (check, AFE_STEP_CHIP_FAMILY, AFE_VERDICT_PASS, "It reads as the %s family.",
                    model->family->name);
  else
    afe_check_note (
        check, AFE_STEP_CHIP_FAMILY, AFE_VERDICT_UNTESTED,
        "Its fixed bits are those of no known family. It may be another kind of device.");
  return TRUE;
}

/* Every bit of a register is tried both ways. */
static gboolean
holds_values (AfeChip *chip, GError **error)
{
  static const guint8 patterns[] = { 0xaa, 0x55 };
  guint8 reg = chip->model->family->test_register;
  guint8 before = afe_registers_read (&chip->regs, reg), wrote = 0, read = 0;

  for (guint i = 0; i < G_N_ELEMENTS (patterns) && read == wrote; i++) {
    wrote = patterns[i];
    afe_registers_write (&chip->regs, reg, wrote);
    read = afe_registers_read (&chip->regs, reg);
  }
  afe_registers_write (&chip->regs, reg, before);
  return afe_chip_finish (chip, error) &&
         (read == wrote ||
          afe_fail (error, AFE_ERROR_IO,
                    "Register 0x%02x at 0x%02x reads 0x%02x after 0x%02x was written. Look for a "
                    "second device at that address, weak pull-ups, or a bus that is too fast.",
                    reg, chip->regs.address, read, wrote));
}

static gboolean
check_memory (AfeCheck *check)
{
  const AfeFrontend *frontend = check->device->frontend;
  g_autoptr (GError) error = NULL;

  if (!check->device->grabber) {
    afe_check_note (check, AFE_STEP_CHIP_MEMORY, AFE_VERDICT_UNTESTED,
                    "Nothing is written until the grabber can be claimed.");
    return FALSE;
  }
  for (guint i = 0; i < frontend->n_chips; i++) {
    if (!afe_chip_start (frontend->chips[i], &error) || !holds_values (frontend->chips[i], &error))
      return afe_check_fail_with (check, AFE_STEP_CHIP_MEMORY,
                                  error->code == AFE_ERROR_SETTINGS ? "wrong-chip" : "no-hold",
                                  error);
  }
  afe_check_note (check, AFE_STEP_CHIP_MEMORY, AFE_VERDICT_PASS, "It holds what is written.");
  return TRUE;
}

gboolean
afe_check_chip (AfeCheck *check, const GError *failure)
{
  const AfeBoard *board = check->device->board;
  g_autofree char *fast_bus = describe_fast_bus (check->device);
  g_autofree char *answer = NULL;

  if (failure)
    return explain_silence (check, failure, fast_bus);
  if (board->second.i2c_address)
    answer = g_strdup_printf ("0x%02x and 0x%02x on %s answer.", board->i2c_address,
                              board->second.i2c_address, board->i2c_device);
  else
    answer = g_strdup_printf ("0x%02x on %s answers.", board->i2c_address, board->i2c_device);
  if (fast_bus)
    afe_check_note (check, AFE_STEP_CHIP_ANSWER, AFE_VERDICT_LIMITED, "%s %s", answer, fast_bus);
  else
    afe_check_note (check, AFE_STEP_CHIP_ANSWER, AFE_VERDICT_PASS, "%s", answer);
  return check_family (check) && check_memory (check);
}
