/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A long run through random faults and changes, in which every buffer is judged.
 *
 * AFE_SOAK_EVENTS sets their number; each is followed by at least 100 frames. */

#include <malloc.h>

#include "../tools/process.h"
#include "fixture.h"

#define DEFAULT_EVENTS 400
#define FRAMES_PER_EVENT 100
#define NOTICE_NS (2 * AFE_SECOND)
#define MAX_GROWTH_BYTES (256 * 1024)

/* Few rows make them quick to draw. */
#define NARROW_MODE "12 448 464 500 560 96 104 107 130 -hsync +vsync"
#define GRAPHICS_MODE "25.175 640 656 752 800 80 92 94 129 -hsync +vsync"
#define TEXT_MODE "28.322 720 738 846 900 80 92 94 129 -hsync +vsync"

static const char *const modes[] = { SMALL_MODE,    OTHER_SMALL_MODE, NARROW_MODE,
                                     GRAPHICS_MODE, TEXT_MODE,        NULL };

/* The last two have the same sync. */
static const char *const sources[] = {
  "mode=" SMALL_MODE,
  "mode=" SMALL_MODE ",sync=composite,delay=0.4",
  "mode=" OTHER_SMALL_MODE ",delay=0.7",
  "mode=" NARROW_MODE ",sync=green",
  "mode=" GRAPHICS_MODE,
  "mode=" TEXT_MODE,
};

static const char *const faults[] = {
  "i2c-nack=2",
  "i2c-nack=5",
  "i2c-arbitration=3",
  "eintr=7",
  "eagain=2",
  "error-frames=3",
  "short-frames=2",
  "drop-frames=5",
  "fail-qbuf=1",
  "queue-error",
  "chip-reset",
  "stall=until-restart",
  "queue-error,fail-reqbufs=1",
  "queue-error,fail-streamon=1",
};

static const char *const outages[][2] = {
  { "unstable", "unstable=false" },
  { "out-of-range", "out-of-range=false" },
  { "no-vsync", "no-vsync=false" },
  { "nonsense=zero-totals", "nonsense=none" },
};

static const char *const boards[][2] = {
  { NULL, "no-signal=freeze" },
  { "planes=multi,subdev=true,change-error=true,sequence=delivered,bogus-measurement=true",
    "no-signal=black io-mode=mmap" },
  { "events=false,timestamps=wrapping,sequence-start=4294960000,stride-pad=32", NULL },
  { "chip=fms9874a-108,coast-pin=active-high,partial-first-frame=true", "chip=fms9874a-108" },
};

typedef struct {
  Fixture *fixture;
  GRand *dice;
  gboolean fms;
  guint input, source;
  gint64 excused_until_ns;
} Soak;

#define PICK(soak, table) g_rand_int_range ((soak)->dice, 0, G_N_ELEMENTS (table))

static void
plug (Soak *soak)
{
  g_autofree char *source = g_strconcat (sources[soak->source], ",pattern=desktop", NULL);

  fixture_plug (soak->fixture, soak->input, source);
}

static void
change_source (Soak *soak, gboolean unplug)
{
  guint before = soak->source, same_sync = G_N_ELEMENTS (sources) - 2;

  do
    soak->source = PICK (soak, sources);
  while (soak->fms && strstr (sources[soak->source], "green"));
  if (unplug) {
    fixture_plug (soak->fixture, soak->input, "none");
    fixture_run (soak->fixture, g_rand_int_range (soak->dice, 20, 400) * MS);
    soak->input = soak->fms ? 1 : g_rand_int_range (soak->dice, 1, 3);
  } else if (before >= same_sync && soak->source >= same_sync) {
    soak->excused_until_ns = fixture_now (soak->fixture) + NOTICE_NS;
  }
  plug (soak);
}

static const char *
make_trouble (Soak *soak)
{
  guint kind = g_rand_int_range (soak->dice, 0, 10), fault = PICK (soak, faults);
  guint outage = PICK (soak, outages);

  fixture_run (soak->fixture, g_rand_int_range (soak->dice, 0, 6000000));
  if (kind < 3) {
    change_source (soak, kind == 0);
    return sources[soak->source];
  }
  if (kind == 3) {
    fixture_configure (soak->fixture, outages[outage][0]);
    fixture_run (soak->fixture, g_rand_int_range (soak->dice, 1, 300) * MS);
    fixture_configure (soak->fixture, outages[outage][1]);
    return outages[outage][0];
  }
  if (g_str_equal (faults[fault], "chip-reset"))
    soak->excused_until_ns = fixture_now (soak->fixture) + NOTICE_NS;
  fixture_configure (soak->fixture, faults[fault]);
  return faults[fault];
}

/* Returns the number of pictures, which leaves out the fillers. */
static guint
run_event (Soak *soak, guint number)
{
  Fixture *fixture = soak->fixture;
  const char *trouble = make_trouble (soak);
  gint64 limit_ns = fixture_now (fixture) + 10 * AFE_SECOND;
  guint pictures = 0, i = 0;

  while (pictures < FRAMES_PER_EVENT || fixture_now (fixture) < soak->excused_until_ns) {
    if (!fixture_try_pull (fixture, FRAMES_PER_EVENT / 4, 5 * AFE_SECOND) ||
        fixture_now (fixture) > limit_ns)
      fail ("No pictures after event %u, %s:\n%s", number, trouble,
            fixture_describe_messages (fixture));
    for (; i < fixture->shots->len; i++) {
      const Shot *shot = &g_array_index (fixture->shots, Shot, i);

      pictures += shot->error >= 0;
      if ((shot->error > 1 && shot->arrived_ns >= soak->excused_until_ns) ||
          (i > 0 && shot->pts <= shot[-1].pts))
        fail ("Buffer %u after event %u, %s, is off by %d or out of order:\n%s", i, number, trouble,
              shot->error, fixture_describe_messages (fixture));
    }
  }
  fixture_forget (fixture);
  return pictures;
}

/* Brings the element to the same state each time, and measures it there. */
static void
take_stock (Soak *soak, gssize *bytes, guint *descriptors)
{
  struct mallinfo2 heap;

  fixture_plug (soak->fixture, soak->input, "none");
  fixture_run (soak->fixture, AFE_SECOND);
  soak->input = 1;
  soak->source = 0;
  plug (soak);
  fixture_run (soak->fixture, AFE_SECOND);
  fixture_forget (soak->fixture);
  heap = mallinfo2 ();
  *bytes = (gssize) (heap.uordblks + heap.hblkhd);
  *descriptors = count_descriptors ();
}

GST_START_TEST (test_soak)
{
  const char *requested = g_getenv ("AFE_SOAK_EVENTS");
  guint n_events =
      (requested ? g_ascii_strtoull (requested, NULL, 10) : DEFAULT_EVENTS) / G_N_ELEMENTS (boards);
  g_autoptr (Fixture) fixture = fixture_new (boards[__i__][0], boards[__i__][1]);
  g_autoptr (GRand) dice = g_rand_new_with_seed (800 + __i__);
  Soak soak = { fixture, dice, .fms = __i__ == G_N_ELEMENTS (boards) - 1, .input = 1 };
  guint descriptors[2] = { 0 }, pictures = 0;
  gssize bytes[2] = { 0 };

  fixture_teach (fixture, modes);
  plug (&soak);
  fail_unless (fixture_try_play (fixture));
  for (guint i = 0; i < n_events; i++) {
    if (i == n_events / 5)
      take_stock (&soak, &bytes[0], &descriptors[0]);
    pictures += run_event (&soak, i);
  }
  take_stock (&soak, &bytes[1], &descriptors[1]);
  g_print ("# %u events, %u pictures; heap %+" G_GSSIZE_FORMAT " bytes, descriptors %+d\n",
           n_events, pictures, bytes[1] - bytes[0], (int) (descriptors[1] - descriptors[0]));
  fail_unless (bytes[1] - bytes[0] < (gssize) MAX_GROWTH_BYTES);
  fail_unless_equals_int (descriptors[1], descriptors[0]);
}
GST_END_TEST;

static Suite *
soak_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("soak", &tcase);

  tcase_set_timeout (tcase, 1800);
  tcase_add_loop_test (tcase, test_soak, 0, G_N_ELEMENTS (boards));
  return suite;
}

GST_CHECK_MAIN (soak);
