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

/* @keys go into the board file. The element has failed if it did not start. */
static inline Fixture *
receiver_play (const char *options, const char *keys, const char *properties, const char *source)
{
  g_autofree char *folder = g_dir_make_tmp (NULL, NULL);
  g_autofree char *path = g_build_filename (folder, "receiver.board", NULL);
  g_autofree char *text =
      g_strdup_printf ("[board]\nversion=1\ndevice=sim\nchip=%s\n%s",
                       strstr (options, "fms9874a") ? "fms9874a-140" : "x98021", keys);
  g_autofree char *all = g_strdup_printf ("board=%s %s", path, properties);
  Fixture *fixture;

  fail_unless (g_file_set_contents (path, text, -1, NULL));
  fixture = fixture_new (options, all);
  fixture_plug (fixture, 1, source);
  if (!fixture_try_play (fixture))
    fixture->failed = TRUE;
  g_unlink (path);
  g_rmdir (folder);
  return fixture;
}
