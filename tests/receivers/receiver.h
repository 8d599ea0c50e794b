/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* afesrc on a virtual receiver that stores from the sync edges. */

#pragma once

#include <glib/gstdio.h>

#include "fixture.h"

#define RECEIVER "timings=none,events=false,window=raster"
#define RASTER "window=raster\n"

#define VGA "mode=640x480p60"
#define COMPONENT "mode=720x480p60 color-space=ypbpr"
#define COMPONENT_SOURCE "mode=720x480p60,sync=green,pattern=card-still"

static const char *receiver_chip = "x98021";

static inline void
receiver_fit_fms9874a (void)
{
  receiver_chip = "fms9874a-140";
}

static inline void
receiver_fit_x98021 (void)
{
  receiver_chip = "x98021";
}

/* Has @add_tests fill one test case for each chip family. */
static inline Suite *
receiver_suite_new (const char *name, void (*add_tests) (TCase *tcase, gboolean has_ypbpr))
{
  TCase *x980xx, *fms9874a = tcase_create ("fms9874a");
  Suite *suite = fixture_suite_new (name, &x980xx);

  tcase_set_timeout (fms9874a, 120);
  tcase_add_checked_fixture (fms9874a, receiver_fit_fms9874a, receiver_fit_x98021);
  suite_add_tcase (suite, fms9874a);
  add_tests (x980xx, TRUE);
  add_tests (fms9874a, FALSE);
  return suite;
}

/* @keys go into the board file. The chip has no error in its black unless @options give it one.
 * The element has failed if it did not start. */
static inline Fixture *
receiver_play (const char *options, const char *keys, const char *properties, const char *source)
{
  g_autofree char *folder = g_dir_make_tmp (NULL, NULL);
  g_autofree char *path = g_build_filename (folder, "receiver.board", NULL);
  g_autofree char *text =
      g_strdup_printf ("[board]\nversion=1\ndevice=sim\nchip=%s\n%s", receiver_chip, keys);
  g_autofree char *board =
      g_strdup_printf ("chip=%s,offset-error=0%s%s", receiver_chip, *options ? "," : "", options);
  g_autofree char *all = g_strdup_printf ("board=%s %s", path, properties);
  Fixture *fixture;

  fail_unless (g_file_set_contents (path, text, -1, NULL));
  fixture = fixture_new (board, all);
  fixture_plug (fixture, 1, source);
  if (!fixture_try_play (fixture))
    fixture->failed = TRUE;
  g_unlink (path);
  g_rmdir (folder);
  return fixture;
}
