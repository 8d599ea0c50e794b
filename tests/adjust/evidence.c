/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Pictures that tell little or nothing, and what is read of those that are delivered. */

#include <signal.h>
#include <sys/mman.h>

#include "common.h"

static const struct {
  const char *options, *source;
} silences[] = {
  { "", VGA_812 ",pattern=black,noise=1.5" },
  { "", VGA_812 ",pattern=soft,noise=1" },
  { "responsive=false,", VGA ",pattern=desktop,delay=0.4" },
  { "responsive=false,", VGA ",pattern=bars" },
  { "responsive=false,timings=standard,", VGA ",pattern=card" },
};

GST_START_TEST (test_no_evidence_gives_nominal)
{
  g_autofree char *options =
      g_strconcat (silences[__i__ / 2].options, __i__ % 2 ? FMS_OPTIONS : "chip=x98021", NULL);
  g_autoptr (Fixture) fixture =
      fixture_play (options, __i__ % 2 ? FMS_PROPERTIES : NULL, silences[__i__ / 2].source);

  fixture_pull (fixture, 1);
  fail_unless (frames_since_plug (fixture) <= 20);
  run_unjudged (fixture, 600 * MS);
  assert_status (fixture, "state", "locked");
  assert_status (fixture, "adjustment", "nominal");
  fail_unless (
      strstr (fixture_status_text (fixture, "modeline"), "640 656 752 800 480 490 492 525"));
  assert_number (fixture, "phase", 180);
  assert_messages (fixture, ELEMENT, "adjusting", 1);
}
GST_END_TEST;

/* It is as far from the window's corner as from that of the source's picture, less the shift. */
GST_START_TEST (test_prompt_stays_where_it_is)
{
  g_autofree char *shifted = g_strdup_printf (
      "mode=25.175 640 650 746 800 480 487 489 525 -hsync -vsync,pattern=prompt,seed=%d", __i__);
  g_autofree char *source =
      g_strdup_printf (VGA ",pattern=prompt,seed=%d,delay=0.%d", __i__, 2 * __i__);
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, source);

  fixture_pull_exact (fixture, 0);
  replug (fixture, shifted);
  fixture_pull (fixture, 1);
  g_signal_emit_by_name (fixture->src, "adjust");
  run_unjudged (fixture, 700 * MS);
  fail_unless (
      strstr (fixture_status_text (fixture, "modeline"), "640 656 752 800 480 490 492 525"));
  fail_if (strstr (fixture_status_text (fixture, "evidence"), "position"));
}
GST_END_TEST;

#define STRANGER "mode=30 700 720 790 900 500 510 515 561 +hsync +vsync"

static const char *const appearances[][2] = {
  { VGA_812 ",pattern=black", VGA_812 ",pattern=desktop,delay=0.4" },
  { VGA_812 ",pattern=soft", VGA_812 ",pattern=photo,delay=0.4" },
  { VGA_812 ",pattern=white", VGA_812 ",pattern=scroll,delay=0.4" },
  { VGA_812 ",pattern=prompt", VGA_812 ",pattern=desktop" },
  { VGA_SHIFTED ",pattern=prompt", VGA_SHIFTED ",pattern=desktop" },
  { VGA_SHIFTED ",pattern=bios", VGA_SHIFTED ",pattern=photo" },
  { VGA ",pattern=black", VGA ",pattern=bios,delay=0.4" },
  { STRANGER ",pattern=bios", STRANGER ",pattern=desktop" },
  { STRANGER ",pattern=black", STRANGER ",pattern=game" },
};

GST_START_TEST (test_adjusts_when_detail_appears)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, appearances[__i__][0]);

  fixture_pull (fixture, 1);
  fixture_plug (fixture, 1, appearances[__i__][1]);
  run_unjudged (fixture, 1500 * MS);
  fixture_pull_exact (fixture, 1);
  assert_status (fixture, "adjustment", "measured");
}
GST_END_TEST;

/* A monitor is often still black when its sync is stable. */
GST_START_TEST (test_picture_that_appears_while_adjusting)
{
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, VGA_812 ",pattern=black");

  fixture_run (fixture, (4 + __i__) * VGA_PERIOD_NS + 5 * MS);
  fixture_plug (fixture, 1, VGA_812 ",pattern=desktop,delay=0.4");
  run_unjudged (fixture, 1500 * MS);
  fixture_pull_exact (fixture, 0);
}
GST_END_TEST;

static const char *const poorer[] = { "black", "prompt", "soft", "bios",
                                      "white", "bars",   "ramp", "grille" };

GST_START_TEST (test_good_picture_is_never_made_worse)
{
  g_autofree char *source = g_strconcat (VGA_812 ",delay=0.4,pattern=", poorer[__i__], NULL);
  g_autoptr (Fixture) fixture = fixture_play (NULL, NULL, VGA_812 ",delay=0.4,pattern=desktop");

  fixture_pull_exact (fixture, 0);
  fixture_plug (fixture, 1, source);
  run_unjudged (fixture, 600 * MS);
  assert_messages (fixture, ELEMENT, "adjusting", 1);
  g_signal_emit_by_name (fixture->src, "adjust");
  fixture_pull_exact (fixture, 0);
  fixture_plug (fixture, 1, VGA_812 ",delay=0.4,pattern=desktop");
  fixture_pull (fixture, 1);
  fixture_pull_exact (fixture, 0);
  fail_unless_equals_int (fixture->n_caps, 1);
}
GST_END_TEST;

#define LINE_BYTES 4096

static struct {
  AfePortOps ops;
  int (*map) (AfePort *port, int fd, gint64 offset, gsize length, guint8 **data);
  struct {
    guint8 *data;
    gsize length;
  } maps[64];
  guint n_maps;
  volatile sig_atomic_t lines_read;
} trap;

static int
note_mapping (AfePort *port, int fd, gint64 offset, gsize length, guint8 **data)
{
  int result = trap.map (port, fd, offset, length, data);

  if (result == 0 && trap.n_maps < G_N_ELEMENTS (trap.maps) && length / LINE_BYTES == 400) {
    trap.maps[trap.n_maps].data = *data;
    trap.maps[trap.n_maps++].length = length;
  }
  return result;
}

static void
count_read (int number, siginfo_t *info, void *context)
{
  char *address = info->si_addr;

  trap.lines_read++;
  /* NOLINTNEXTLINE(bugprone-signal-handler): a bare system call. */
  if (mprotect (address - (guintptr) address % LINE_BYTES, LINE_BYTES, PROT_READ) < 0)
    abort ();
}

static void
protect_buffers (int protection)
{
  for (guint i = 0; i < trap.n_maps; i++)
    fail_if (mprotect (trap.maps[i].data, trap.maps[i].length, protection));
}

/* Each line has a page to itself, which faults when it is read. This mode has a twin, so it is
 * watched for ever. */
GST_START_TEST (test_lines_read_in_steady_state)
{
  const struct sigaction action = { .sa_sigaction = count_read, .sa_flags = SA_SIGINFO };
  g_autoptr (Fixture) fixture =
      fixture_new ("stride-align=4096", __i__ ? "auto-adjust=none" : NULL);
  AfePortOps *ops = (AfePortOps *) fixture->sim->ops;
  struct sigaction usual;

  trap.map = ops->map;
  trap.n_maps = trap.lines_read = 0;
  ops->map = note_mapping;
  fixture->judges = FALSE;
  fixture->reads_meta = TRUE;
  fixture_plug (fixture, 1, "mode=720x400p70,pattern=bios");
  fail_unless (fixture_try_play (fixture));
  fixture_pull (fixture, 5);
  fail_unless (trap.n_maps >= 2);

  sigaction (SIGSEGV, &action, &usual);
  for (guint frame = 0; frame < 3 * 70; frame++) {
    protect_buffers (PROT_NONE);
    fixture_pull (fixture, 1);
  }
  protect_buffers (PROT_READ | PROT_WRITE);
  sigaction (SIGSEGV, &usual, NULL);
  fail_unless (__i__ ? trap.lines_read == 0 : trap.lines_read > 0 && trap.lines_read <= 3 * 2 * 16,
               "%d lines in 3 s", trap.lines_read);
}
GST_END_TEST;

static Suite *
evidence_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("evidence", &tcase);

  tcase_add_loop_test (tcase, test_no_evidence_gives_nominal, 0, 2 * G_N_ELEMENTS (silences));
  tcase_add_loop_test (tcase, test_prompt_stays_where_it_is, 0, 4);
  tcase_add_loop_test (tcase, test_adjusts_when_detail_appears, 0, G_N_ELEMENTS (appearances));
  tcase_add_loop_test (tcase, test_picture_that_appears_while_adjusting, 0, 7);
  tcase_add_loop_test (tcase, test_good_picture_is_never_made_worse, 0, G_N_ELEMENTS (poorer));
  if (sysconf (_SC_PAGESIZE) == LINE_BYTES)
    tcase_add_loop_test (tcase, test_lines_read_in_steady_state, 0, 2);
  return suite;
}

GST_CHECK_MAIN (evidence);
