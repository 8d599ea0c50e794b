/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The device provider. */

#include <glib/gstdio.h>
#include <sys/inotify.h>

#include "common.h"
#include "gstafedeviceprovider.h"

static char *
in_home (const char *name)
{
  return g_build_filename (g_get_user_config_dir (), name, NULL);
}

/* Returns the descriptor that tells of any use of the board's nodes, which are plain files. */
static int
write_boards (void)
{
  g_autofree char *video = in_home ("video"), *bus = in_home ("bus");
  g_autofree char *lab = g_strdup_printf ("[board]\nversion=1\ndescription=Bench 3\ndevice=%s\n"
                                          "chip=x98017\ni2c-device=%s\n",
                                          video, bus);
  const char *const files[][2] = {
    { "video", "" },
    { "bus", "" },
    { "gst-afe/boards/lab.board", lab },
    { "gst-afe/boards/broken.board", "[board]\nversion=1\nchp=x98017\n" },
    { "gst-afe/boards/notes.txt", lab },
    { "gst-afe/boards/mock.board", "[board]\nversion=1\ndevice=sim\n" },
  };
  g_autofree char *folder = in_home ("gst-afe/boards");
  int watch = inotify_init1 (IN_NONBLOCK);

  g_mkdir_with_parents (folder, 0700);
  for (guint i = 0; i < G_N_ELEMENTS (files); i++) {
    g_autofree char *path = in_home (files[i][0]);

    fail_unless (g_file_set_contents (path, files[i][1], -1, NULL));
  }
  fail_unless (inotify_add_watch (watch, video, IN_OPEN) >= 0);
  fail_unless (inotify_add_watch (watch, bus, IN_OPEN) >= 0);
  return watch;
}

static GList *
probe (void)
{
  g_autoptr (GstDeviceProvider) provider = NULL;

  fail_unless (GST_ELEMENT_REGISTER (afesrc, NULL));
  fail_unless (GST_DEVICE_PROVIDER_REGISTER (afedeviceprovider, NULL));
  provider = gst_device_provider_factory_get_by_name ("afedeviceprovider");
  return gst_device_provider_get_devices (provider);
}

static GstDevice *
find (GList *devices, const char *board)
{
  for (; devices; devices = devices->next) {
    g_autoptr (GstStructure) properties = gst_device_get_properties (devices->data);

    if (g_str_equal (gst_structure_get_string (properties, "afe.board"), board))
      return devices->data;
  }
  return NULL;
}

GST_START_TEST (test_board_files_are_listed_and_no_node_is_opened)
{
  int watch = write_boards ();
  g_autolist (GstDevice) devices = probe ();
  g_autofree char *described = gst_device_get_display_name (find (devices, "lab"));
  g_autofree char *plain = gst_device_get_display_name (find (devices, "mock"));
  g_autoptr (GstStructure) properties = gst_device_get_properties (find (devices, "lab"));
  g_autoptr (GstElement) element =
      gst_object_ref_sink (gst_device_create_element (find (devices, "lab"), NULL));
  char event[256];

  fail_unless_equals_string (described, "Bench 3");
  fail_unless_equals_string (plain, "mock");
  fail_unless_equals_string (gst_structure_get_string (properties, "afe.chip"), "x98017");
  fail_unless (gst_device_has_classes (find (devices, "lab"), "Video/Source"));
  fail_if (find (devices, "sim") || find (devices, "broken") || find (devices, "notes.txt"));
  assert_settings (element, "board=lab");
  fail_unless (read (watch, event, sizeof event) < 0);

  /* The element does open them, which shows that the watch works. */
  fail_unless (gst_element_set_state (element, GST_STATE_PAUSED) == GST_STATE_CHANGE_FAILURE);
  gst_element_set_state (element, GST_STATE_NULL);
  fail_unless (read (watch, event, sizeof event) > 0);
  close (watch);
}
GST_END_TEST;

GST_START_TEST (test_an_idle_element_is_reconfigured)
{
  int watch = write_boards ();
  g_autolist (GstDevice) devices = probe ();
  g_autoptr (GstElement) bin = gst_object_ref_sink (gst_bin_new (NULL));
  g_autoptr (Fixture) fixture =
      fixture_new (NULL, "device=/dev/video7 chip=x98014 i2c-address=77 phase=180");

  fail_if (gst_device_reconfigure_element (find (devices, "mock"), bin));
  fail_unless (gst_device_reconfigure_element (find (devices, "mock"), fixture->src));
  fixture_plug (fixture, 1, VGA_STILL);
  fail_unless (fixture_try_play (fixture));
  fixture_pull (fixture, 1);
  fail_if (gst_device_reconfigure_element (find (devices, "lab"), fixture->src));
  assert_settings (fixture->src, "board=mock phase=180");
  close (watch);
}
GST_END_TEST;

static Suite *
provider_suite (void)
{
  TCase *tcase;
  Suite *suite = fixture_suite_new ("provider", &tcase);

  tcase_add_test (tcase, test_board_files_are_listed_and_no_node_is_opened);
  tcase_add_test (tcase, test_an_idle_element_is_reconfigured);
  return suite;
}

int
main (void)
{
  return run_in_empty_home (provider_suite, "provider");
}
