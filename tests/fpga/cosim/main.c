/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Runs QEMU with the simulated grabber and the virtual board's chip behind it, and serves the test
 * SoC's requests. tests/fpga/boot starts it with QEMU's command line, and these variables:
 *
 *   COSIM_GATEWARE  the library that the Makefile here builds
 *   COSIM_BOARD     the keys of sim-board
 *   COSIM_SOURCE    the keys of sim-input1
 *   COSIM_REPORT    a file for the counts at the end, as assignments for a shell
 *
 * With no arguments it checks the keys, and prints the source's pixel clock and colour space. */

#include <dlfcn.h>
#include <errno.h>
#include <linux/i2c-dev.h>
#include <stdlib.h>

#include "circuit.h"
#include "ddc.h"
#include "memory.h"
#include "sim/truth.h"

typedef struct {
  Proxy guest;
  Memory memory;
  AfePort *board;
  int i2c;
  Circuit *circuit;
  guint64 start_ns; /* On the guest's clock. */
} Machine;

static int
transfer (Machine *machine, const struct soc_request *request)
{
  AfePort *board = machine->board;
  gboolean write = request->command == SOC_I2C_WRITE;

  if (request->bus > 0)
    return write ? -EROFS
                 : ddc_read (machine->circuit, request->bus - 1, request->address, request->reg);
  afe_port_ioctl (board, machine->i2c, I2C_SLAVE, GSIZE_TO_POINTER (request->address));
  return write ? board->ops->smbus_write (board, machine->i2c, request->reg, request->value)
               : board->ops->smbus_read (board, machine->i2c, request->reg);
}

static int
change_board (Machine *machine, struct soc_request *request)
{
  g_autofree char *text = g_strstrip (g_strndup (request->text, sizeof request->text));
  g_autoptr (GError) error = NULL;

  circuit_advance_board (machine->circuit, 0);
  if (request->command == SOC_PLUG ? afe_sim_plug (machine->board, 1, text, NULL, &error)
                                   : afe_sim_configure (machine->board, text, &error))
    return 0;
  g_strlcpy (request->text, error->message, sizeof request->text);
  return -EINVAL;
}

static void
carry_out (Machine *machine, struct soc_request *request)
{
  gint64 elapsed_ns;

  if (request->command == SOC_START) {
    machine->start_ns = request->time_ns;
    machine->memory.table = (const guint32 *) (machine->guest.memory + request->table);
  }
  elapsed_ns = (gint64) (request->time_ns - machine->start_ns);
  circuit_run (machine->circuit, elapsed_ns);
  if (request->command == SOC_START || request->command == SOC_TICK) {
    request->result = circuit_interrupt (machine->circuit);
    return;
  }
  request->result = request->command == SOC_I2C_READ || request->command == SOC_I2C_WRITE
                        ? transfer (machine, request)
                        : change_board (machine, request);
  circuit_run (machine->circuit, elapsed_ns);
}

static guint64
access_bar (gpointer data, gboolean write, guint32 offset, guint64 value)
{
  Machine *machine = data;

  if (offset < SOC_DOORBELL)
    return circuit_access (machine->circuit, write, offset, value);
  if (write && value <= machine->guest.memory_size - sizeof (struct soc_request))
    carry_out (machine, (struct soc_request *) (machine->guest.memory + value));
  return 0;
}

static const Gateware *
load_gateware (void)
{
  void *library = dlopen (g_getenv ("COSIM_GATEWARE"), RTLD_NOW);
  const Gateware *gateware = library ? dlsym (library, "gateware") : NULL;

  if (!gateware)
    g_error ("Cannot load the gateware: %s", dlerror ());
  return gateware;
}

static gboolean
write_report (const Machine *machine, GError **error)
{
  g_autofree char *text = g_strdup_printf (
      "stray_writes=%" G_GUINT64_FORMAT "\nfirst_stray_address=%#x\nsimulated_s=%.3f\n",
      machine->memory.stray_writes, machine->memory.first_stray_address,
      circuit_simulated_s (machine->circuit));

  return g_file_set_contents (g_getenv ("COSIM_REPORT"), text, -1, error);
}

static int
fail (const GError *error)
{
  g_printerr ("%s\n", error->message);
  return EXIT_FAILURE;
}

int
main (int argc, char **argv)
{
  static Machine machine = {
    .guest = { SOC_PCI_VENDOR, SOC_PCI_DEVICE, SOC_BAR_SIZE, access_bar, &machine },
    .memory.guest = &machine.guest,
  };
  g_autofree char *options = g_strconcat ("clock=virtual,", g_getenv ("COSIM_BOARD"), NULL);
  g_autoptr (GError) error = NULL;
  int status;

  machine.board = afe_sim_new (options, &error);
  if (!machine.board || !afe_sim_plug (machine.board, 1, g_getenv ("COSIM_SOURCE"), NULL, &error))
    return fail (error);
  if (argc < 2) {
    AfeSimSourceTruth truth = { 0 };

    afe_sim_get_source (machine.board, 1, &truth);
    g_print ("%.0f %s\n", truth.mode.pixel_clock_hz, truth.ypbpr ? "ypbpr" : "rgb");
    return EXIT_SUCCESS;
  }
  machine.i2c = machine.board->ops->open (machine.board, AFE_SIM_I2C);
  machine.circuit = circuit_new (load_gateware (), machine.board, memory_store, &machine.memory);
  status = proxy_run (&machine.guest, argv + 1);
  return write_report (&machine, &error) ? status : fail (error);
}
