/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the tests of the interfaces share. */

#pragma once

#include <ftw.h>
#include <stdio.h>

#include "../element/fixture.h"
#include "gstafechanges.h"
#include "gstafesrc.h"

/* Mid-grey lies far from both ends of the converter's range. */
#define RAMP "mode=" SMALL_MODE ",pattern=ramp"
#define RAMP_PROPERTIES "auto-adjust=none mode='" SMALL_MODE "'"
#define RAMP_MIDDLE 128

static inline int
middle_of (Fixture *fixture, guint component)
{
  return judge_sample (fixture->last, &fixture->info, component, fixture->info.width / 2,
                       fixture->info.height / 2);
}

#define assert_near(value, expected, tolerance)                                                    \
  fail_unless (fabs ((double) (value) - (expected)) <= (tolerance), "%s is %g, not %g", #value,    \
               (double) (value), (double) (expected))

/* @properties are as in gst-launch. */
static inline GstElement *
new_element (const char *properties)
{
  Fixture fixture = { .src = gst_object_ref_sink (g_object_new (GST_TYPE_AFE_SRC, NULL)) };

  fixture_set (&fixture, properties);
  return fixture.src;
}

/* Fails unless @element has @properties, and every other setting at its default. */
static inline void
assert_settings (GstElement *element, const char *properties)
{
  g_autoptr (GstElement) model = new_element (properties);
  g_auto (AfeSettings) expected = { 0 };
  g_auto (AfeSettings) found = { 0 };
  guint n_settings;
  const AfeSetting *table = afe_settings_table (&n_settings);

  gst_afe_changes_copy_settings (gst_afe_changes_of (model), &expected);
  gst_afe_changes_copy_settings (gst_afe_changes_of (element), &found);
  for (guint i = 0; i < n_settings; i++)
    fail_unless (afe_setting_equal (&table[i], &expected, &found), "%s is not as in '%s'",
                 table[i].name, properties);
}

static inline int
remove_entry (const char *path, const struct stat *status, int type, struct FTW *walk)
{
  return remove (path);
}

/* Runs a suite with the XDG folders in an empty one. GLib reads their variables only once. */
static inline int
run_in_empty_home (Suite *(*make_suite) (void), const char *name)
{
  g_autofree char *home = g_dir_make_tmp ("gst-afe.XXXXXX", NULL);
  int failed;

  g_setenv ("XDG_CONFIG_HOME", home, TRUE);
  g_setenv ("XDG_CONFIG_DIRS", home, TRUE);
  g_setenv ("XDG_DATA_HOME", home, TRUE);
  g_setenv ("XDG_DATA_DIRS", home, TRUE);
  g_unsetenv ("GST_AFE_BOARD_PATH");
  g_unsetenv ("GST_PRESET_PATH");
  gst_check_init (NULL, NULL);
  failed = gst_check_run_suite (make_suite (), name, name);
  nftw (home, remove_entry, 8, FTW_DEPTH | FTW_PHYS);
  return failed;
}
