/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the element's adjustment tests share. */

#pragma once

#include <math.h>

#include "../element/rig.h"

#define FMS_OPTIONS "chip=fms9874a-140"
#define FMS_PROPERTIES "chip=fms9874a-140"

#define VGA "mode=640x480p60"
/* The sync of 640x480p60, with the picture 9 pixels early and 3 lines late. */
#define VGA_SHIFTED "mode=25.175 640 665 761 800 480 487 489 525 -hsync -vsync"
/* That sync again, around a line of 812 pixels. */
#define VGA_812 "mode=25.552625 640 661 758 812 480 490 492 525 -hsync -vsync"

static inline Rig *
play_family (gboolean fms, const char *source)
{
  return rig_play (fms ? FMS_OPTIONS : NULL, fms ? FMS_PROPERTIES : NULL, source);
}

static inline void
replug (Rig *rig, const char *source)
{
  rig_plug (rig, 1, "none");
  rig_run (rig, 300 * MS);
  rig_plug (rig, 1, source);
}

/* Of the source's frames, from its plug to the last buffer. */
static inline double
frames_since_plug (Rig *rig)
{
  AfeSimSourceTruth truth;

  fail_unless (afe_sim_get_source (rig->sim, 1, &truth));
  return (double) (rig_shot (rig, rig->shots->len - 1)->arrived_ns - truth.plugged_ns) /
         AFE_SECOND * afe_mode_frame_rate_hz (&truth.mode);
}

/* In 64ths of a pixel. */
static inline double
phase_error (Rig *rig)
{
  AfeSimSourceTruth truth;

  fail_unless (afe_sim_get_source (rig->sim, 1, &truth));
  return fabs (remainder (rig_status_number (rig, "phase") - truth.best_phase_degrees, 360)) * 64 /
         360;
}

/* Lets time pass without comparing every buffer, which is slow. */
static inline void
run_unjudged (Rig *rig, gint64 duration_ns)
{
  rig->judges = FALSE;
  rig_run (rig, duration_ns);
  rig->judges = TRUE;
}

#define assert_number(rig, field, value)                                                           \
  fail_unless_equals_float (rig_status_number (rig, field), value)

#define assert_evidence(rig, part)                                                                 \
  fail_unless (strstr (rig_status_text (rig, "evidence"), part), "No %s in %s", part,              \
               rig_status_text (rig, "evidence"))
