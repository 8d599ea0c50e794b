/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the element's adjustment tests share. */

#pragma once

#include <math.h>

#include "../element/fixture.h"

#define FMS_OPTIONS "chip=fms9874a-140"
#define FMS_PROPERTIES "chip=fms9874a-140"

#define VGA "mode=640x480p60"
/* The sync of 640x480p60, with the picture 9 pixels early and 3 lines late. */
#define VGA_SHIFTED "mode=25.175 640 665 761 800 480 487 489 525 -hsync -vsync"
/* That sync again, around a line of 812 pixels. */
#define VGA_812 "mode=25.552625 640 661 758 812 480 490 492 525 -hsync -vsync"

static inline Fixture *
play_family (gboolean fms, const char *source)
{
  return fixture_play (fms ? FMS_OPTIONS : NULL, fms ? FMS_PROPERTIES : NULL, source);
}

static inline void
replug (Fixture *fixture, const char *source)
{
  fixture_plug (fixture, 1, "none");
  fixture_run (fixture, 300 * MS);
  fixture_plug (fixture, 1, source);
}

/* Of the source's frames, from its plug to the last buffer. */
static inline double
frames_since_plug (Fixture *fixture)
{
  AfeSimSourceTruth truth;

  fail_unless (afe_sim_get_source (fixture->sim, 1, &truth));
  return (double) (fixture_shot (fixture, fixture->shots->len - 1)->arrived_ns - truth.plugged_ns) /
         AFE_SECOND * afe_mode_frame_rate_hz (&truth.mode);
}

/* In 64ths of a pixel. */
static inline double
phase_error (Fixture *fixture)
{
  AfeSimSourceTruth truth;

  fail_unless (afe_sim_get_source (fixture->sim, 1, &truth));
  return fabs (
             remainder (fixture_status_number (fixture, "phase") - truth.best_phase_degrees, 360)) *
         64 / 360;
}

/* Lets time pass without comparing every buffer, which is slow. */
static inline void
run_unjudged (Fixture *fixture, gint64 duration_ns)
{
  fixture->judges = FALSE;
  fixture_run (fixture, duration_ns);
  fixture->judges = TRUE;
}

#define assert_number(fixture, field, value)                                                       \
  fail_unless_equals_float (fixture_status_number (fixture, field), value)

#define assert_evidence(fixture, part)                                                             \
  fail_unless (strstr (fixture_status_text (fixture, "evidence"), part), "No %s in %s", part,      \
               fixture_status_text (fixture, "evidence"))
