/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the kernel's trace of finished buffers. */

#include "trace.h"

#include <fcntl.h>
#include <string.h>
#include <sys/mount.h>
#include <unistd.h>

#include "bench.h"

#define TRACING "/sys/kernel/tracing/"
#define EVENT "events/vb2/vb2_buf_done/enable"

static void
set (const char *name, const char *value)
{
  g_autofree char *path = g_strconcat (TRACING, name, NULL);
  int fd = open (path, O_WRONLY | O_TRUNC | O_CLOEXEC);

  require (fd >= 0 && write (fd, value, strlen (value)) >= 0,
           "the kernel does not trace videobuf2");
  close (fd);
}

void
trace_start (void)
{
  if (!g_file_test (TRACING "trace", G_FILE_TEST_EXISTS))
    mount ("tracefs", TRACING, "tracefs", 0, NULL);
  set ("trace_clock", "mono");
  /* Only the raw format has nanoseconds. */
  set ("options/raw", "1");
  set ("trace", "");
  set (EVENT, "1");
}

GArray *
trace_stop (void)
{
  GArray *times = g_array_new (FALSE, FALSE, sizeof (gint64));
  g_autofree char *text = NULL;
  g_auto (GStrv) lines = NULL;

  set (EVENT, "0");
  require (g_file_get_contents (TRACING "trace", &text, NULL, NULL), "the trace is unreadable");
  lines = g_strsplit (text, "\n", -1);
  for (char **line = lines; *line; line++) {
    g_auto (GStrv) words = g_strsplit (*line, " ", -1);

    /* Process, CPU, time. */
    if (g_ascii_isdigit (**line) && g_strv_length (words) >= 3) {
      gint64 time_ns = g_ascii_strtoll (words[2], NULL, 10);

      g_array_append_val (times, time_ns);
    }
  }
  return times;
}
