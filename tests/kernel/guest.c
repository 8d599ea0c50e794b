/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "guest.h"

#include <errno.h>
#include <fcntl.h>
#include <i2c/smbus.h>
#include <linux/i2c-dev.h>
#include <linux/videodev2.h>
#include <sys/ioctl.h>
#include <sys/syscall.h>
#include <unistd.h>

#define MAX_DEVICES 16
#define DRIVERS "/sys/bus/platform/drivers"
#define MODULES "/run/guest-modules"

/* Not one of check's assertions, which work only inside its tests. */
#define ABORT_IF(condition, ...)                                                                   \
  G_STMT_START                                                                                     \
  {                                                                                                \
    if (condition)                                                                                 \
      g_error (__VA_ARGS__);                                                                       \
  }                                                                                                \
  G_STMT_END

static int
open_device (const char *path)
{
  int fd = open (path, O_RDWR | O_CLOEXEC);

  ABORT_IF (fd < 0, "Cannot open %s: %s", path, g_strerror (errno));
  return fd;
}

/* Finds the node /dev/<prefix>N of @class whose name in sysfs is @name. */
static const char *
find_device (const char *class, const char *prefix, const char *name)
{
  for (guint i = 0; i < MAX_DEVICES; i++) {
    g_autofree char *attribute = g_strdup_printf ("/sys/class/%s/%s%u/name", class, prefix, i);
    g_autofree char *path = g_strdup_printf ("/dev/%s%u", prefix, i);
    g_autofree char *found = NULL;

    if (g_file_get_contents (attribute, &found, NULL, NULL) && g_str_has_prefix (found, name))
      return g_intern_string (path);
  }
  g_error ("No device is named '%s'. Run this program through tests/kernel/boot.", name);
}

const char *
guest_v4l2_path (const char *prefix, const char *name)
{
  return find_device ("video4linux", prefix, name);
}

const char *
guest_video_path (GuestNode node)
{
  g_autofree char *name = g_strdup_printf ("vivid-%03d-vid-cap", node);

  return guest_v4l2_path ("video", name);
}

const char *
guest_output_path (void)
{
  return guest_v4l2_path ("video", "vivid-002-vid-out");
}

const char *
guest_i2c_path (void)
{
  return find_device ("i2c-dev", "i2c-", "SMBus stub driver");
}

static gboolean
control_has_name (const struct v4l2_queryctrl *control, const char *name)
{
  g_auto (GStrv) words = g_str_tokenize_and_fold ((const char *) control->name, NULL, NULL);
  g_autofree char *joined = g_strjoinv ("_", words);

  return g_str_equal (joined, name);
}

static struct v4l2_queryctrl
find_control (int fd, const char *name)
{
  struct v4l2_queryctrl control = { 0 };

  do {
    control.id |= V4L2_CTRL_FLAG_NEXT_CTRL;
    ABORT_IF (ioctl (fd, VIDIOC_QUERYCTRL, &control) < 0, "vivid has no control '%s'", name);
  } while (!control_has_name (&control, name));
  return control;
}

void
guest_set_control (GuestNode node, const char *name, int value)
{
  int fd = open_device (guest_video_path (node));
  struct v4l2_control control = { .id = find_control (fd, name).id, .value = value };

  ABORT_IF (ioctl (fd, VIDIOC_S_CTRL, &control) < 0, "Cannot set %s to %d: %s", name, value,
            g_strerror (errno));
  close (fd);
}

int
guest_get_control (GuestNode node, const char *name)
{
  int fd = open_device (guest_video_path (node));
  struct v4l2_control control = { .id = find_control (fd, name).id };

  ABORT_IF (ioctl (fd, VIDIOC_G_CTRL, &control) < 0, "Cannot read %s: %s", name,
            g_strerror (errno));
  close (fd);
  return control.value;
}

void
guest_select_item (GuestNode node, const char *name, const char *item)
{
  int fd = open_device (guest_video_path (node));
  struct v4l2_queryctrl control = find_control (fd, name);
  int index;

  for (index = control.minimum; index <= control.maximum; index++) {
    struct v4l2_querymenu menu = { .id = control.id, .index = index };

    if (ioctl (fd, VIDIOC_QUERYMENU, &menu) == 0 && g_str_has_prefix ((char *) menu.name, item))
      break;
  }
  close (fd);
  ABORT_IF (index > control.maximum, "The menu %s has no item '%s'", name, item);
  guest_set_control (node, name, index);
}

void
guest_plug (GuestNode node, const char *timings)
{
  guest_select_item (node, "dv_timings", timings);
  guest_select_item (node, "dv_timings_signal_mode", "Selected");
}

static int
open_chip (guint8 address)
{
  int fd = open_device (guest_i2c_path ());

  ABORT_IF (ioctl (fd, I2C_SLAVE, (unsigned long) address) < 0, "Cannot select 0x%02x", address);
  return fd;
}

guint8
guest_read_register (guint8 address, guint8 reg)
{
  int fd = open_chip (address);
  int value = i2c_smbus_read_byte_data (fd, reg);

  close (fd);
  ABORT_IF (value < 0, "No answer at 0x%02x", address);
  return value;
}

void
guest_write_register (guint8 address, guint8 reg, guint8 value)
{
  int fd = open_chip (address);

  ABORT_IF (i2c_smbus_write_byte_data (fd, reg, value) < 0, "No answer at 0x%02x", address);
  close (fd);
}

void
guest_ioctl (const char *path, unsigned long request, void *arg)
{
  int fd = open_device (path);

  ABORT_IF (ioctl (fd, request, arg) < 0, "%s refuses request %#lx: %s", path, request,
            g_strerror (errno));
  close (fd);
}

static void
clear_registers (guint8 address)
{
  int fd = open_chip (address);

  for (guint reg = 0; reg <= G_MAXUINT8; reg++)
    ABORT_IF (i2c_smbus_write_byte_data (fd, reg, 0) < 0, "No answer at 0x%02x", address);
  close (fd);
}

static void
tell_driver (const char *driver, const char *action)
{
  g_autofree char *attribute = g_build_filename (DRIVERS, driver, action, NULL);
  g_autofree char *device = g_strconcat (driver, ".0", NULL);
  int fd = open (attribute, O_WRONLY | O_CLOEXEC);

  ABORT_IF (fd < 0 || write (fd, device, strlen (device)) < 0, "Cannot write %s: %s", attribute,
            g_strerror (errno));
  close (fd);
}

void
guest_rebind (const char *driver)
{
  tell_driver (driver, "unbind");
  tell_driver (driver, "bind");
}

void
guest_reload_vivid (const char *options)
{
  g_autofree char *usual = NULL, *all = NULL;
  int fd = open (MODULES "/vivid.ko", O_RDONLY | O_CLOEXEC);

  ABORT_IF (fd < 0 || !g_file_get_contents (MODULES "/vivid.options", &usual, NULL, NULL),
            "%s is incomplete", MODULES);
  all = g_strjoin (" ", g_strchomp (usual), options, NULL);
  ABORT_IF (syscall (SYS_delete_module, "vivid", O_NONBLOCK) < 0 ||
                syscall (SYS_finit_module, fd, all, 0) < 0,
            "Cannot load vivid with %s: %s", all, g_strerror (errno));
  close (fd);
}

/* The stub comes first: outside the guest, its absence ends the test before vivid is touched. */
static void
reset_devices (void)
{
  clear_registers (GUEST_FIRST_CHIP);
  clear_registers (GUEST_SECOND_CHIP);
  guest_rebind ("vivid");
}

TCase *
guest_add_tcase (Suite *suite, const char *name)
{
  TCase *tcase = tcase_create (name);

  tcase_add_checked_fixture (tcase, reset_devices, NULL);
  suite_add_tcase (suite, tcase);
  return tcase;
}
