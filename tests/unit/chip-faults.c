/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What both chip drivers make of wrong settings, wrong devices and a bad bus. */

#include "chip-bus.h"
#include "expect.h"

#define MAX_ATTEMPTS 4

static const char *const models[] = {
  [BUS_X980XX] = "x98017",
  [BUS_FMS9874A] = "fms9874a-140",
};

GST_START_TEST (test_models)
{
  static const struct {
    const char *name;
    guint mhz, phase_steps;
  } grades[] = {
    { "x98014", 140, 64 },       { "X98017", 170, 64 },       { "x98021", 210, 64 },
    { "isl98001-140", 140, 64 }, { "isl98001-170", 170, 64 }, { "isl98001-210", 210, 64 },
    { "fms9874a-108", 108, 32 }, { "FMS9874A-140", 140, 32 },
  };
  GError *error = NULL;

  for (guint i = 0; i < G_N_ELEMENTS (grades); i++) {
    const AfeChipModel *model = afe_chip_model_find (grades[i].name, NULL);

    fail_unless_equals_float (model->max_rate_hz, grades[i].mhz * 1e6);
    fail_unless_equals_int (model->family->phase_steps, grades[i].phase_steps);
  }
  fail_if (afe_chip_model_find ("ad9883", &error));
  expect_error (&error, AFE_ERROR_SETTINGS, "*'ad9883'*x98014, *fms9874a-140.");
  fail_if (afe_chip_model_find (NULL, &error));
  expect_error (&error, AFE_ERROR_SETTINGS, "*not named*x98014*");
}
GST_END_TEST

static const struct {
  guint address;
  int open_result, address_result, claim_result, transfer_result;
  AfeError code;
  const char *message;
} refusals[] = {
  { 0x4e, .code = AFE_ERROR_SETTINGS, "*cannot be at 0x4e*SADDR*" },
  { 0x9a, .code = AFE_ERROR_SETTINGS, "*8-bit address*to 0x4d." },
  { 0x4c, .open_result = -ENOENT, .code = AFE_ERROR_NOT_FOUND, "*/dev/i2c-9*i2c-device*" },
  { 0x4c, .open_result = -EACCES, .code = AFE_ERROR_PERMISSION, "*/dev/i2c-9*group*" },
  { 0x4c, .address_result = -ENOTTY, .code = AFE_ERROR_SETTINGS, "*not an I2C bus*" },
  { 0x4c, .address_result = -EBUSY, .code = AFE_ERROR_BUSY, "*kernel driver*" },
  { 0x4d, .claim_result = -EBUSY, .code = AFE_ERROR_BUSY, "*0x4d*busy*other pipeline*" },
  { 0x4c, .transfer_result = -ENXIO, AFE_ERROR_NOT_FOUND, "No answer*0x4c*/dev/i2c-9*SADDR*" },
  { 0x4c, .transfer_result = -ETIMEDOUT, AFE_ERROR_IO, "*stuck*pull-ups*" },
  { 0x4c, .transfer_result = -EOPNOTSUPP, AFE_ERROR_UNSUPPORTED, "*SMBus*" },
};

GST_START_TEST (test_open_is_refused)
{
  g_autoptr (Bus) bus = bus_new (BUS_X980XX);
  GError *error = NULL;

  bus->open_result = refusals[__i__].open_result;
  bus->address_result = refusals[__i__].address_result;
  bus->claim_result = refusals[__i__].claim_result;
  bus->failure = refusals[__i__].transfer_result;
  bus->n_failures = G_MAXUINT;
  fail_if (bus_try_start (bus, "x98017", refusals[__i__].address, &error));
  expect_error (&error, refusals[__i__].code, refusals[__i__].message);
  fail_unless_equals_int (bus->writes->len, 0);
  fail_unless (bus->n_transfers <= (bus->failure ? MAX_ATTEMPTS : 0));
}
GST_END_TEST

GST_START_TEST (test_fms9874a_taken_for_x980xx)
{
  g_autoptr (Bus) bus = bus_new (BUS_FMS9874A);
  GError *error = NULL;

  fail_if (bus_try_start (bus, "x98017", 0x4c, &error));
  expect_error (&error, AFE_ERROR_SETTINGS, "*not the x98017*FMS9874A family*");
  fail_unless_equals_int (bus->writes->len, 0);
}
GST_END_TEST

GST_START_TEST (test_x980xx_taken_for_fms9874a)
{
  for (guint status = 0; status <= 0xff; status++) {
    g_autoptr (Bus) bus = bus_new (BUS_X980XX);
    g_autofree guint8 *before = NULL;
    GError *error = NULL;

    bus->values[0x01] = status;
    before = g_memdup2 (bus->values, sizeof bus->values);
    fail_if (bus_try_start (bus, "fms9874a-108", 0x4c, &error));
    expect_error (&error, AFE_ERROR_SETTINGS, "*not the fms9874a-108*X980xx family*");
    fail_unless (memcmp (before, bus->values, sizeof bus->values) == 0);
  }
}
GST_END_TEST

GST_START_TEST (test_stranger_gets_one_write)
{
  g_autoptr (Bus) bus = bus_new (BUS_X980XX);
  GError *error = NULL;

  memset (bus->values, 0x19, sizeof bus->values);
  memset (bus->read_only, 0xff, sizeof bus->read_only);
  fail_if (bus_try_start (bus, models[__i__], 0x4c, &error));
  expect_error (&error, AFE_ERROR_SETTINGS, "*does not hold*temperature sensors*");
  fail_unless_equals_int (bus->writes->len, strlen ("00=00 "));
}
GST_END_TEST

static const struct {
  int failure;
  guint attempts;
  AfeError code;
} failures[] = {
  { -ENXIO, MAX_ATTEMPTS, AFE_ERROR_IO }, { -EREMOTEIO, MAX_ATTEMPTS, AFE_ERROR_IO },
  { -EIO, MAX_ATTEMPTS, AFE_ERROR_IO },   { -EAGAIN, MAX_ATTEMPTS, AFE_ERROR_IO },
  { -ETIMEDOUT, 1, AFE_ERROR_IO },        { -ENODEV, 1, AFE_ERROR_GONE },
};

GST_START_TEST (test_retries_are_bounded)
{
  g_autoptr (Bus) bus = bus_new_started ("x98017");
  AfeChipStatus status;
  GError *error = NULL;

  bus->failure = failures[__i__].failure;
  bus->n_failures = failures[__i__].attempts - 1;
  fail_unless (afe_chip_read_status (bus->chip, FALSE, &status, NULL));
  bus->n_failures = failures[__i__].attempts - 1;
  bus->config.divider = 800;
  fail_unless_equals_string (bus_apply (bus), "0e=03 0f=20");

  bus->n_failures = G_MAXUINT;
  bus->n_transfers = 0;
  bus->config.divider = 1344;
  fail_if (afe_chip_apply (bus->chip, &bus->config, &bus->applied, &error));
  expect_error (&error, failures[__i__].code, "*x98017 at 0x4c on /dev/i2c-9 stopped answering*");
  fail_unless_equals_int (bus->n_transfers, failures[__i__].attempts);
}
GST_END_TEST

/* The bus dies at each transfer in turn, and the chip loses its power meanwhile. */
GST_START_TEST (test_recovery_from_any_transfer)
{
  g_autoptr (Bus) clean = bus_new_started (models[__i__]);
  guint n_good;

  for (n_good = 1;; n_good++) {
    g_autoptr (Bus) bus = bus_new (__i__);
    GError *error = NULL;

    bus->n_good = n_good;
    bus->n_failures = G_MAXUINT;
    bus->failure = -ETIMEDOUT;
    if (bus_try_start (bus, models[__i__], 0x4c, &error) &&
        afe_chip_apply (bus->chip, &bus->config, &bus->applied, &error))
      break;
    expect_error (&error, AFE_ERROR_IO, "*stopped answering*");
    bus->n_failures = 0;
    bus_reset (bus, __i__);
    bus_apply (bus);
    fail_unless (memcmp (bus->values, clean->values, sizeof bus->values) == 0);
  }
  fail_unless (n_good > 16);
}
GST_END_TEST

GST_START_TEST (test_reset_is_noticed)
{
  g_autoptr (Bus) clean = bus_new_started (models[__i__]);
  g_autoptr (Bus) bus = bus_new_started (models[__i__]);
  gboolean was_reset;

  bus->n_transfers = 0;
  fail_unless (afe_chip_check_reset (bus->chip, &was_reset, NULL) && !was_reset);
  fail_unless_equals_int (bus->n_transfers, 1);
  fail_unless_equals_string (bus_apply (bus), "");

  bus_reset (bus, __i__);
  fail_unless (afe_chip_check_reset (bus->chip, &was_reset, NULL) && was_reset);
  bus_apply (bus);
  fail_unless (memcmp (bus->values, clean->values, sizeof bus->values) == 0);
  fail_unless (afe_chip_check_reset (bus->chip, &was_reset, NULL) && !was_reset);
}
GST_END_TEST

static Suite *
chip_faults_suite (void)
{
  Suite *suite = suite_create ("chip-faults");
  TCase *tc = tcase_create ("faults");

  suite_add_tcase (suite, tc);
  tcase_add_test (tc, test_models);
  tcase_add_loop_test (tc, test_open_is_refused, 0, G_N_ELEMENTS (refusals));
  tcase_add_test (tc, test_fms9874a_taken_for_x980xx);
  tcase_add_test (tc, test_x980xx_taken_for_fms9874a);
  tcase_add_loop_test (tc, test_stranger_gets_one_write, 0, G_N_ELEMENTS (models));
  tcase_add_loop_test (tc, test_retries_are_bounded, 0, G_N_ELEMENTS (failures));
  tcase_add_loop_test (tc, test_recovery_from_any_transfer, 0, G_N_ELEMENTS (models));
  tcase_add_loop_test (tc, test_reset_is_noticed, 0, G_N_ELEMENTS (models));
  return suite;
}

GST_CHECK_MAIN (chip_faults)
