/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afe-ctl registers: a dump, decoded. */

#include "chip/fields.h"
#include "cli/output.h"

#define MAX_CHIPS 2

typedef struct {
  guint address;
  guint8 values[AFE_N_REGISTERS];
} Dump;

static char *
name_bits (const AfeField *field)
{
  if (field->high_bit == field->low_bit)
    return g_strdup_printf ("%u", field->low_bit);
  return g_strdup_printf ("%u:%u", field->high_bit, field->low_bit);
}

static void
print_dump (const AfeCli *cli, const AfeDevice *device, const Dump *dump)
{
  const AfeField *fields = device->model->family->fields;

  afe_print (cli->out,
             "%s at 0x%02x on %s\nReg   Value Bits  Field                   Code  Meaning\n",
             device->model->name, dump->address, device->board->i2c_device);
  for (const AfeField *field = fields; field->name; field++) {
    AfeFieldValue value = afe_field_decode (field, dump->values);
    g_autofree char *bits = name_bits (field);

    if (field == fields || field->reg != field[-1].reg)
      afe_print (cli->out, "0x%02x  0x%02x  ", field->reg, dump->values[field->reg]);
    else
      afe_print (cli->out, "%12s", "");
    afe_print (cli->out, "%-4s  %-23s %4u", bits, field->name, value.code);
    if (value.word[0])
      afe_print (cli->out, "  %s", value.word);
    else if (field->unit || field->words)
      afe_print (cli->out, "  %g%s%s", value.quantity, field->unit ? " " : "",
                 field->unit ? field->unit : "");
    afe_print (cli->out, "\n");
  }
}

static void
add_dump (JsonArray *chips, const AfeDevice *device, const Dump *dump)
{
  const AfeField *fields = device->model->family->fields;
  JsonObject *chip = afe_json_append_object (chips), *decoded;
  JsonArray *registers;

  json_object_set_int_member (chip, "i2c-address", dump->address);
  registers = afe_json_add_array (chip, "registers");
  decoded = afe_json_add_object (chip, "fields");
  for (const AfeField *field = fields; field->name; field++) {
    AfeFieldValue value = afe_field_decode (field, dump->values);
    JsonObject *object = afe_json_add_object (decoded, field->name);
    g_autofree char *bits = name_bits (field);

    if (field == fields || field->reg != field[-1].reg) {
      JsonObject *raw = afe_json_append_object (registers);

      json_object_set_int_member (raw, "register", field->reg);
      json_object_set_int_member (raw, "value", dump->values[field->reg]);
    }
    json_object_set_int_member (object, "register", field->reg);
    afe_json_set_text (object, "bits", bits);
    json_object_set_int_member (object, "code", value.code);
    if (value.word[0])
      afe_json_set_text (object, "value", value.word);
    else
      json_object_set_double_member (object, "value", value.quantity);
    afe_json_set_text (object, "unit", value.word[0] ? NULL : field->unit);
  }
}

static AfeExit
dump_chips (const AfeCli *cli, const AfeDevice *device)
{
  g_autoptr (JsonObject) root = json_object_new ();
  g_autoptr (GError) error = NULL;
  Dump dumps[MAX_CHIPS] = { { device->board->i2c_address }, { device->board->second.i2c_address } };
  guint n_chips = dumps[1].address ? 2 : 1;
  gboolean wanted[AFE_N_REGISTERS] = { 0 };
  JsonArray *chips;

  for (const AfeField *field = device->model->family->fields; field->name; field++)
    wanted[field->reg] = TRUE;
  for (guint i = 0; i < n_chips; i++) {
    if (!afe_inspect_registers (device, i, wanted, dumps[i].values, &error))
      return afe_print_error (cli, error);
  }

  afe_json_set_text (root, "chip", device->model->name);
  chips = afe_json_add_array (root, "chips");
  for (guint i = 0; i < n_chips; i++) {
    if (cli->json)
      add_dump (chips, device, &dumps[i]);
    else
      print_dump (cli, device, &dumps[i]);
  }
  if (cli->json)
    afe_print_json (cli, root);
  return AFE_EXIT_OK;
}

static AfeExit
dump_while_capturing (AfeCli *cli)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (AfeCapture) capture = afe_capture_open (&cli->settings, NULL, cli->port, &error);
  AfeAwait await = afe_cli_await (cli);
  AfeFrame frame;
  AfeExit result =
      capture ? afe_cli_get_frame (cli, capture, &await, &frame) : afe_print_error (cli, error);

  if (!capture || result != AFE_EXIT_OK)
    return result;
  afe_slot_give_back (frame.slot);
  return dump_chips (cli, afe_inspect_device (capture));
}

AfeExit
afe_command_registers (AfeCli *cli)
{
  g_autoptr (GError) error = NULL;
  g_autoptr (AfeDevice) device = NULL;

  if (cli->live)
    return dump_while_capturing (cli);
  device = afe_device_new (&cli->settings, cli->port, &error);
  return device ? dump_chips (cli, device) : afe_print_error (cli, error);
}
