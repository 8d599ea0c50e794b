/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The EDID responders, as a source's I2C master sees them. The times are the least that the I2C
 * specification allows. */

#include "bench.h"

#define EDID_WRITE 0xa0
#define EDID_READ 0xa1
#define SEGMENT_WRITE 0x60
#define PORTS 2

typedef struct {
  Bench *bench;
  int port;
  double low_ns, high_ns, setup_ns;
} Master;

static gboolean
drive (const Master *master, gboolean scl, gboolean sda, double duration_ns)
{
  Pins *pins = &master->bench->pins;
  double end_ns = master->bench->time_ns + duration_ns;

  while (master->bench->time_ns < end_ns) {
    guint32 was_low = pins->ddc_sda_low;

    pins->ddc_scl = 3 ^ !scl << master->port;
    pins->ddc_sda = (3 ^ !sda << master->port) & ~was_low;
    bench_clock (master->bench);
    g_assert_false (scl && pins->ddc_sda_low != was_low);
    g_assert_false (pins->ddc_sda_low & ~(1 << master->port));
  }
  return pins->ddc_sda >> master->port & 1;
}

/* SDA changes as SCL falls, or only just before it rises. */
static gboolean
clock_bit (const Master *master, gboolean bit)
{
  drive (master, FALSE, g_test_rand_bit (), master->low_ns - master->setup_ns);
  drive (master, FALSE, bit, master->setup_ns);
  return drive (master, TRUE, bit, master->high_ns);
}

/* A start if @sda is FALSE, or else a stop. */
static void
frame (const Master *master, gboolean sda)
{
  clock_bit (master, !sda);
  drive (master, TRUE, sda, sda ? master->low_ns : master->high_ns);
}

static gboolean
send (const Master *master, guint8 byte)
{
  for (int i = 7; i >= 0; i--)
    clock_bit (master, byte >> i & 1);
  return !clock_bit (master, TRUE);
}

static gboolean
select_device (const Master *master, guint8 address)
{
  frame (master, FALSE);
  return send (master, address);
}

static void
expect_bytes (const Master *master, const guint8 *edid, int offset, int count)
{
  g_assert_true (select_device (master, EDID_READ));
  for (int i = 0; i < count; i++) {
    guint8 byte = 0;

    for (int bit = 0; bit < 8; bit++)
      byte = byte << 1 | clock_bit (master, TRUE);
    g_assert_cmphex (byte, ==, edid[(offset + i) % AFE_EDID_BYTES]);
    clock_bit (master, i == count - 1);
  }
  frame (master, TRUE);
}

static void
seek (const Master *master, int offset)
{
  g_assert_true (select_device (master, EDID_WRITE));
  g_assert_true (send (master, offset));
}

static void
load (Bench *bench, guint8 edids[PORTS][AFE_EDID_BYTES])
{
  for (int port = 0; port < PORTS; port++) {
    for (int i = 0; i < AFE_EDID_BYTES; i++) {
      edids[port][i] = g_test_rand_int ();
      bench_write (bench, AFE_REG_EDID + port * AFE_EDID_STEP + 4 * i, edids[port][i]);
    }
  }
  bench_write (bench, AFE_REG_EDID_ENABLE, 3);
}

static void
test_reads (Bench *bench)
{
  guint8 edids[PORTS][AFE_EDID_BYTES];

  load (bench, edids);
  for (int port = 0; port < PORTS; port++) {
    const Master standard = { bench, port, 4700, 4000, 250 },
                 fast = { bench, port, 1300, 600, 100 };
    int offset = g_test_rand_int_range (AFE_EDID_BYTES - 8, AFE_EDID_BYTES);

    if (port >= bench->model->ddc_ports) {
      g_assert_false (select_device (&standard, EDID_READ));
      continue;
    }
    seek (&standard, offset);
    expect_bytes (&standard, edids[port], offset, 3);
    expect_bytes (&fast, edids[port], offset + 3, 20);
    seek (&fast, 128);
    expect_bytes (&fast, edids[port], 128, 4);
  }
}

static void
test_all_bytes (Bench *bench)
{
  const Master master = { bench, 0, 1300, 600, 100 };
  guint8 edids[PORTS][AFE_EDID_BYTES];

  if (bench->model->ddc_ports == 0) {
    g_test_skip ("The responder is left out.");
    return;
  }
  load (bench, edids);
  expect_bytes (&master, edids[0], 0, AFE_EDID_BYTES);
}

static void
test_refusals (Bench *bench)
{
  const Master master = { bench, 0, 4700, 4000, 250 };
  guint8 edids[PORTS][AFE_EDID_BYTES];

  g_assert_false (select_device (&master, EDID_READ));
  load (bench, edids);
  g_assert_false (select_device (&master, SEGMENT_WRITE));
  g_assert_false (send (&master, EDID_READ));
  if (bench->model->ddc_ports == 0)
    return;

  /* It is read-only, and a transfer that is broken off does no harm. */
  seek (&master, 7);
  g_assert_false (send (&master, ~edids[0][7]));
  frame (&master, FALSE);
  clock_bit (&master, TRUE);
  expect_bytes (&master, edids[0], 7, 1);

  bench_write (bench, AFE_REG_EDID_ENABLE, 2);
  g_assert_false (select_device (&master, EDID_READ));
}

const Test edid_tests[] = {
  { "reads", test_reads },
  { "all-bytes", test_all_bytes, .once = TRUE },
  { "refusals", test_refusals },
  { NULL },
};
