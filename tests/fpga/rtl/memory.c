/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks each beat against the AXI rules, and stores bursts as they are answered. */

#include "memory.h"

#include <string.h>

#define AXI_INCR 1
#define AXI_OKAY 0
#define AXI_SLVERR 2
#define AXI_PAGE 4096

static gboolean
is_willing (int rate)
{
  return rate >= 100 || (rate > 0 && g_test_rand_int_range (0, 100) < rate);
}

static guint8 *
locate (Memory *memory, const Burst *burst)
{
  for (Buffer *buffer = memory->buffers; buffer < memory->buffers + MAX_BUFFERS; buffer++) {
    guint64 offset = burst->address - buffer->address;

    if (buffer->queued && offset + burst->words * memory->word_bytes <= buffer->size)
      return buffer->data + offset;
  }
  g_error ("%u words at %#x are not in a queued buffer.", burst->words, burst->address);
}

static void
watch_address (Memory *memory, const Pins *before, const Pins *pins)
{
  Burst burst = { before->m_axi_awaddr, before->m_axi_awlen + 1 };

  if (!before->m_axi_awready) {
    g_assert_true (pins->m_axi_awvalid);
    g_assert_cmphex (pins->m_axi_awaddr, ==, before->m_axi_awaddr);
    g_assert_cmpuint (pins->m_axi_awlen, ==, before->m_axi_awlen);
    return;
  }
  g_assert_cmpuint (before->m_axi_awburst, ==, AXI_INCR);
  g_assert_cmpint (1 << before->m_axi_awsize, ==, memory->word_bytes);
  g_assert_cmpuint (burst.address % memory->word_bytes, ==, 0);
  g_assert_cmpuint (burst.address % AXI_PAGE + burst.words * memory->word_bytes, <=, AXI_PAGE);
  g_assert_cmpuint (memory->bursts_in - memory->bursts_out, <, MAX_BURSTS);
  locate (memory, &burst);
  memory->bursts[memory->bursts_in++ % MAX_BURSTS] = burst;
}

static void
watch_data (Memory *memory, const Pins *before, const Pins *pins)
{
  Beat *beat = &memory->beats[memory->beats_in % MAX_BEATS];

  if (!before->m_axi_wready) {
    g_assert_true (pins->m_axi_wvalid);
    g_assert_cmpuint (pins->m_axi_wlast, ==, before->m_axi_wlast);
    g_assert_cmpmem (pins->m_axi_wdata, memory->word_bytes, before->m_axi_wdata,
                     memory->word_bytes);
    return;
  }
  g_assert_cmphex (before->m_axi_wstrb, ==, (1u << memory->word_bytes) - 1);
  g_assert_cmpuint (memory->beats_in++ - memory->beats_out, <, MAX_BEATS);
  memcpy (beat->data, before->m_axi_wdata, MAX_WORD_BYTES);
  beat->last = before->m_axi_wlast;
}

static const Burst *
complete_burst (const Memory *memory)
{
  const Burst *burst = &memory->bursts[memory->bursts_out % MAX_BURSTS];

  if (memory->bursts_in == memory->bursts_out)
    return NULL;
  return memory->beats_in - memory->beats_out >= burst->words ? burst : NULL;
}

static void
retire_burst (Memory *memory, gboolean store)
{
  const Burst *burst = &memory->bursts[memory->bursts_out++ % MAX_BURSTS];
  guint8 *to = locate (memory, burst);

  for (guint i = 0; i < burst->words; i++) {
    const Beat *beat = &memory->beats[memory->beats_out++ % MAX_BEATS];

    g_assert_cmpint (beat->last, ==, i == burst->words - 1);
    if (store)
      memcpy (to + i * memory->word_bytes, beat->data, memory->word_bytes);
  }
}

void
memory_clock (Memory *memory, const Pins *before, Pins *pins)
{
  if (before->m_axi_awvalid)
    watch_address (memory, before, pins);
  if (before->m_axi_wvalid)
    watch_data (memory, before, pins);
  if (before->m_axi_bvalid && before->m_axi_bready) {
    retire_burst (memory, before->m_axi_bresp == AXI_OKAY);
    pins->m_axi_bvalid = FALSE;
  }

  if (!pins->m_axi_bvalid && complete_burst (memory) && is_willing (memory->answer_rate)) {
    pins->m_axi_bvalid = TRUE;
    pins->m_axi_bresp = memory->errors > 0 ? AXI_SLVERR : AXI_OKAY;
    memory->errors -= memory->errors > 0;
  }
  pins->m_axi_awready =
      is_willing (memory->address_rate) && (!memory->address_waits_for_data || pins->m_axi_wvalid ||
                                            memory->beats_in != memory->beats_out);
  pins->m_axi_wready = is_willing (memory->data_rate);
}

gboolean
memory_is_idle (const Memory *memory)
{
  return memory->bursts_in == memory->bursts_out && memory->beats_in == memory->beats_out;
}
