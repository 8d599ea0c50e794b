/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The I2C bus, as i2c-dev shows it. Errors follow the kernel's list of I2C fault codes. */

#include <errno.h>
#include <linux/i2c-dev.h>
#include <linux/i2c.h>

#include "sim/state.h"

/* Nine bits a byte, and the start and stop conditions. */
#define BYTE_BITS 9
#define WRITE_BITS (3 * BYTE_BITS + 2)
#define READ_BITS (4 * BYTE_BITS + 3)
#define TIMEOUT_NS (25 * AFE_MILLISECOND)

static int
set_address (AfeSim *sim, AfeSimFile *file, void *arg)
{
  if (GPOINTER_TO_SIZE (arg) > 0x7f)
    return -EINVAL;
  if (sim->options.faults.i2c_node == AFE_SIM_NODE_BUSY)
    return -EBUSY;
  file->i2c_address = GPOINTER_TO_UINT (arg);
  return 0;
}

static int
get_functions (AfeSim *sim, AfeSimFile *file, void *arg)
{
  if (!arg)
    return -EFAULT;
  *(unsigned long *) arg = I2C_FUNC_SMBUS_BYTE_DATA | I2C_FUNC_SMBUS_WRITE_WORD_DATA;
  return 0;
}

static AfeSimChip *
find_chip (AfeSim *sim, guint address)
{
  if (sim->options.faults.chip_absent ||
      (sim->chips[0].part->family->has_reset_pin && !sim->gpio_levels[AFE_SIM_GPIO_RESET]))
    return NULL;
  for (guint i = 0; i < afe_sim_circuit_n_chips (sim); i++)
    if (address == (sim->options.address ^ i))
      return &sim->chips[i];
  return NULL;
}

/* Of two writes in a row to the two halves of a divider, the second counts. */
static void
note_rate (AfeSim *sim, const AfeSimChip *chip, guint8 reg)
{
  const guint8 *halves = chip->part->family->divider_registers;
  const AfeSimSampler *sampler = &sim->view.samplers[chip->index];
  gboolean divider = reg == halves[0] || reg == halves[1];
  AfeSimBusLog *log = &sim->bus_log;
  gboolean completes = divider && log->pending_register >= 0 && log->pending_register != reg;

  if (!completes)
    sim->counters.max_sample_rate_hz = MAX (sim->counters.max_sample_rate_hz, log->pending_rate_hz);
  log->pending_register = divider && !completes ? reg : -1;
  log->pending_rate_hz = divider && sampler->sync.has_hsync
                             ? sampler->loop.divider * 1e9 / sampler->source->line_ns
                             : 0;
}

static int
write_register (AfeSim *sim, AfeSimChip *chip, guint8 reg, guint8 value)
{
  AfeSimPins pins = afe_sim_circuit_pins (sim);
  guint crystal = afe_sim_circuit_crystal (sim);
  int result = chip->part->family->write (chip, &pins, reg, value);

  sim->counters.crystal_glitches += afe_sim_circuit_crystal (sim) != crystal;
  afe_sim_circuit_update (sim);
  note_rate (sim, chip, reg);
  return result;
}

static int
reach_chip (AfeSim *sim, const AfeSimTransfer *transfer, gboolean sends_pointer)
{
  AfeSimFaults *faults = &sim->options.faults;
  AfeSimChip *chip = find_chip (sim, transfer->address);
  AfeSimPins pins = afe_sim_circuit_pins (sim);

  if (faults->i2c_dead) {
    afe_sim_spend (sim, TIMEOUT_NS);
    return -ETIMEDOUT;
  }
  if (afe_sim_strikes (&faults->i2c_arbitration))
    return -EAGAIN;
  if (!chip || afe_sim_strikes (&faults->i2c_nack))
    return -ENXIO;
  if (!transfer->write)
    return chip->part->family->read (chip, &pins, transfer->reg);
  /* An adapter stops at the first byte that is not acknowledged. */
  if (sends_pointer && chip->part->family->takes_pointer &&
      !chip->part->family->takes_pointer (&pins, transfer->reg))
    return -EREMOTEIO;
  return write_register (sim, chip, transfer->reg, transfer->value);
}

/* Without @sends_pointer, it is a further byte of the write before. */
static int
transfer_byte (AfeSim *sim, AfeSimTransfer transfer, gboolean sends_pointer)
{
  gint64 bits = !sends_pointer ? BYTE_BITS : transfer.write ? WRITE_BITS : READ_BITS;
  int result;

  afe_sim_spend (sim, bits * AFE_MILLISECOND / sim->options.wiring.i2c_rate_khz);
  result = reach_chip (sim, &transfer, sends_pointer);

  transfer.time_ns = sim->time_ns;
  transfer.result = MIN (result, 0);
  if (transfer.write) {
    sim->counters.smbus_writes++;
  } else {
    sim->counters.smbus_reads++;
    transfer.value = MAX (result, 0);
  }
  sim->bus_log.transfers[sim->bus_log.n_transfers++ % AFE_SIM_LOG_LENGTH] = transfer;
  return result;
}

int
afe_sim_i2c_transfer (AfeSim *sim, const AfeSimFile *file, gboolean write, guint8 reg, guint8 value)
{
  AfeSimTransfer transfer = {
    .address = file->i2c_address, .reg = reg, .value = value, .write = write
  };

  return transfer_byte (sim, transfer, TRUE);
}

/* Both families move their pointer on after each byte. SMBus sends the low byte first. */
static int
write_word (AfeSim *sim, AfeSimFile *file, void *arg)
{
  const struct i2c_smbus_ioctl_data *request = arg;
  int result = 0;

  if (!request || !request->data)
    return -EFAULT;
  if (request->read_write != I2C_SMBUS_WRITE || request->size != I2C_SMBUS_WORD_DATA)
    return -EOPNOTSUPP;
  for (guint i = 0; i < 2 && result == 0; i++) {
    AfeSimTransfer transfer = { .address = file->i2c_address,
                                .reg = request->command + i,
                                .value = request->data->word >> 8 * i,
                                .write = TRUE };

    result = transfer_byte (sim, transfer, i == 0);
  }
  return result;
}

const AfeSimRequest afe_sim_i2c_requests[] = {
  { I2C_SLAVE, set_address },
  { I2C_FUNCS, get_functions },
  { I2C_SMBUS, write_word },
  { 0 },
};
