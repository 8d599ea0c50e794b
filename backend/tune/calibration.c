/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "tune/calibration.h"

#include "common/error.h"
#include "common/keys.h"
#include "common/text.h"
#include "mode/modeline.h"

#include <errno.h>
#include <fcntl.h>
#include <glib/gstdio.h>
#include <math.h>
#include <string.h>

#define FORMAT_VERSION 1
#define MAIN_GROUP "calibration"
#define SOURCE_GROUP "source"
#define HEADER "[" MAIN_GROUP "]\nversion=" G_STRINGIFY (FORMAT_VERSION) "\n"

#define RATE_TOLERANCE 0.002
#define MAX_SET_ASIDE 1000
#define MAX_LINKS 40

typedef struct {
  guint input;
  AfeSync sync;
  AfeTuning tuning;
  AfeMode timing; /* The modeline as read, which knows neither origin nor television. */
  gboolean unsaved;
} Source;

struct AfeCalibration {
  GArray *sources; /* Oldest first. */
  char *path;
  gboolean changed;
};

static gboolean
parse_modeline (const char *text, gpointer field, GError **error)
{
  return afe_modeline_parse (text, field, error);
}

static const AfeKeyChoice sync_sources[] = {
  { "auto", AFE_SYNC_AUTO },
  { "separate", AFE_SYNC_SEPARATE },
  { "composite", AFE_SYNC_COMPOSITE },
  { "green", AFE_SYNC_GREEN },
  { NULL },
};

static const AfeKeyChoice polarities[] = {
  { "unknown", AFE_POLARITY_UNKNOWN },
  { "positive", AFE_POLARITY_POSITIVE },
  { "negative", AFE_POLARITY_NEGATIVE },
  { NULL },
};

static const AfeKeyChoice origins[] = {
  { "user", AFE_MODE_USER },
  { "standard", AFE_MODE_STANDARD },
  { "preset", AFE_MODE_PRESET },
  { "cvt", AFE_MODE_CVT },
  { "gtf", AFE_MODE_GTF },
  { "generic", AFE_MODE_GENERIC },
  { NULL },
};

static const AfeKeyChoice evidence[] = {
  { "clock", AFE_EVIDENCE_CLOCK },
  { "phase", AFE_EVIDENCE_PHASE },
  { "h-position", AFE_EVIDENCE_H_POSITION },
  { "v-position", AFE_EVIDENCE_V_POSITION },
  { "black", AFE_EVIDENCE_BLACK },
  { "levels", AFE_EVIDENCE_LEVELS },
  { NULL },
};

/* Every key is required, so that a file that was cut short shows as damaged. */
#define KEY(name, field, ...)                                                                      \
  {                                                                                                \
    name, offsetof (Source, field), __VA_ARGS__, .required = TRUE                                  \
  }

static const AfeKey source_keys[] = {
  KEY ("modeline", timing, AFE_KEY_CUSTOM, .parse = parse_modeline),
  KEY ("origin", tuning.mode.origin, AFE_KEY_CHOICE, .choices = origins),
  KEY ("television", tuning.mode.television, AFE_KEY_BOOLEAN),
  KEY ("input-channel", input, AFE_KEY_INT, 0, 2),
  KEY ("sync-source", sync.source, AFE_KEY_CHOICE, .choices = sync_sources),
  KEY ("line-rate", sync.line_rate_hz, AFE_KEY_DOUBLE, 1e3, 1e6),
  KEY ("rate-resolution", sync.rate_resolution, AFE_KEY_DOUBLE, 0, 0.05),
  KEY ("lines", sync.lines, AFE_KEY_INT, 1, AFE_MODE_MAX_TOTAL),
  KEY ("interlaced", sync.interlaced, AFE_KEY_BOOLEAN),
  KEY ("hsync-share", sync.h_sync_share, AFE_KEY_DOUBLE, 0, 1),
  KEY ("vsync-lines", sync.v_sync_lines, AFE_KEY_INT, 0, AFE_MODE_MAX_TOTAL),
  KEY ("hsync-polarity", sync.h_polarity, AFE_KEY_CHOICE, .choices = polarities),
  KEY ("vsync-polarity", sync.v_polarity, AFE_KEY_CHOICE, .choices = polarities),
  KEY ("evidence", tuning.evidence, AFE_KEY_FLAGS, .choices = evidence),
  KEY ("edge-delay", tuning.edge_delay, AFE_KEY_DOUBLE, -2, 2),
  KEY ("softness", tuning.softness, AFE_KEY_DOUBLE, -1, 1),
  KEY ("gain-red", tuning.gain[0], AFE_KEY_DOUBLE, 0.25, 4),
  KEY ("gain-green", tuning.gain[1], AFE_KEY_DOUBLE, 0.25, 4),
  KEY ("gain-blue", tuning.gain[2], AFE_KEY_DOUBLE, 0.25, 4),
  KEY ("offset-red", tuning.offset[0], AFE_KEY_DOUBLE, -128, 128),
  KEY ("offset-green", tuning.offset[1], AFE_KEY_DOUBLE, -128, 128),
  KEY ("offset-blue", tuning.offset[2], AFE_KEY_DOUBLE, -128, 128),
  KEY ("offset-reversed", tuning.offset_reversed, AFE_KEY_BOOLEAN),
  KEY ("row-early", tuning.row_early, AFE_KEY_BOOLEAN),
  { NULL },
};

static const AfeKey no_keys[] = { { NULL } };

static GArray *
new_sources (void)
{
  return g_array_new (FALSE, FALSE, sizeof (Source));
}

AfeCalibration *
afe_calibration_new (void)
{
  AfeCalibration *calibration = g_new0 (AfeCalibration, 1);

  calibration->sources = new_sources ();
  return calibration;
}

void
afe_calibration_free (AfeCalibration *calibration)
{
  if (!calibration)
    return;
  g_array_unref (calibration->sources);
  g_free (calibration->path);
  g_free (calibration);
}

static const Source *
find_nearest (const GArray *sources, guint input, const AfeSync *sync)
{
  const Source *nearest = NULL;

  for (guint i = 0; i < sources->len; i++) {
    const Source *source = &g_array_index (sources, Source, i);

    if (source->input == input && afe_sync_equal (&source->sync, sync, RATE_TOLERANCE) &&
        (!nearest || fabs (source->sync.line_rate_hz - sync->line_rate_hz) <=
                         fabs (nearest->sync.line_rate_hz - sync->line_rate_hz)))
      nearest = source;
  }
  return nearest;
}

static void
add_source (GArray *sources, const Source *source)
{
  for (const Source *old; (old = find_nearest (sources, source->input, &source->sync));)
    g_array_remove_index (sources, old - &g_array_index (sources, Source, 0));
  if (sources->len == AFE_CALIBRATION_MAX_SOURCES)
    g_array_remove_index (sources, 0);
  g_array_append_vals (sources, source, 1);
}

static void
add_sources (GArray *sources, const GArray *newer)
{
  for (guint i = 0; i < newer->len; i++)
    add_source (sources, &g_array_index (newer, Source, i));
}

static gboolean
read_group (const AfeKeyGroup *group, GArray *sources, GError **error)
{
  Source source = { 0 };

  if (afe_text_same_name (group->name, MAIN_GROUP))
    return afe_keys_read (no_keys, group, NULL, error);
  if (g_ascii_strncasecmp (group->name, SOURCE_GROUP, strlen (SOURCE_GROUP)) != 0) {
    g_autofree char *shown = afe_text_excerpt (group->name);

    return afe_key_fail (error, group->origin, group->line,
                         "Unknown group [%s]. Did you mean [" SOURCE_GROUP " %u]?", shown,
                         sources->len + 1);
  }
  if (!afe_keys_read (source_keys, group, &source, error))
    return FALSE;
  source.timing.origin = source.tuning.mode.origin;
  source.timing.television = source.tuning.mode.television;
  source.tuning.mode = source.timing;
  add_source (sources, &source);
  return TRUE;
}

static GArray *
parse_sources (const char *data, gsize length, const char *origin, GError **error)
{
  g_autoptr (AfeKeyFile) file =
      afe_key_file_parse (data, length, origin, MAIN_GROUP, FORMAT_VERSION, error);
  g_autoptr (GArray) sources = new_sources ();

  if (!file)
    return NULL;
  for (guint i = 0; i < file->groups->len; i++) {
    if (!read_group (file->groups->pdata[i], sources, error))
      return NULL;
  }
  return g_steal_pointer (&sources);
}

gboolean
afe_calibration_parse (AfeCalibration *calibration, const char *data, gsize length,
                       const char *origin, GError **error)
{
  g_autoptr (GArray) sources = parse_sources (data, length, origin, error);

  if (!sources)
    return FALSE;
  for (guint i = 0; i < sources->len; i++)
    g_array_index (sources, Source, i).unsaved = TRUE;
  add_sources (calibration->sources, sources);
  calibration->changed |= sources->len > 0;
  return TRUE;
}

/* Creating the new name first claims it, so that no earlier file is replaced. */
static char *
set_aside (const char *path)
{
  for (guint i = 1; i <= MAX_SET_ASIDE; i++) {
    g_autofree char *aside =
        i == 1 ? g_strconcat (path, ".damaged", NULL) : g_strdup_printf ("%s.damaged-%u", path, i);
    int fd = g_open (aside, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600);

    if (fd < 0 && errno == EEXIST)
      continue;
    if (fd < 0)
      return NULL;
    g_close (fd, NULL);
    if (g_rename (path, aside) == 0)
      return g_steal_pointer (&aside);
    g_unlink (aside);
    return NULL;
  }
  return NULL;
}

/* Adds what the attached file holds to @sources. Detaches from a file that must not be replaced. */
static gboolean
load (AfeCalibration *calibration, GArray *sources, GError **error)
{
  g_autoptr (GError) cause = NULL;
  gsize length = 0;
  g_autofree char *data = afe_text_read (calibration->path, AFE_TEXT_MAX_BYTES, &length, &cause);

  if (data ? length == 0 : cause->code == AFE_ERROR_NOT_FOUND)
    return TRUE;

  g_autoptr (GArray) read = data ? parse_sources (data, length, calibration->path, &cause) : NULL;
  if (read) {
    add_sources (sources, read);
    return TRUE;
  }

  g_autofree char *aside =
      data && cause->code != AFE_ERROR_UNSUPPORTED ? set_aside (calibration->path) : NULL;
  if (aside)
    return afe_fail (error, cause->code, "%s The damaged calibration file is kept as %s.",
                     cause->message, aside);
  g_clear_pointer (&calibration->path, g_free);
  return afe_fail (error, cause->code,
                   "%s The calibration file is left alone, and adjustments will not be saved.",
                   cause->message);
}

/* Saving renames a new file into place, which must not replace a symbolic link to the real one,
 * whether that exists yet or not. */
static char *
resolve (const char *path)
{
  g_autofree char *here = g_get_current_dir ();
  char *file = g_path_is_absolute (path) ? g_strdup (path) : g_build_filename (here, path, NULL);

  for (guint i = 0; i < MAX_LINKS; i++) {
    g_autofree char *target = g_file_read_link (file, NULL);
    g_autofree char *folder = g_path_get_dirname (file);

    if (!target)
      break;
    g_free (file);
    file = g_build_filename (g_path_is_absolute (target) ? "/" : folder, target, NULL);
  }
  return file;
}

gboolean
afe_calibration_attach (AfeCalibration *calibration, const char *path, GError **error)
{
  g_free (calibration->path);
  calibration->path = path && *path ? resolve (path) : NULL;
  calibration->changed = calibration->sources->len > 0;
  return !calibration->path || load (calibration, calibration->sources, error);
}

gboolean
afe_calibration_recall (const AfeCalibration *calibration, guint input, const AfeSync *sync,
                        AfeTuning *tuning)
{
  const Source *source = find_nearest (calibration->sources, input, sync);

  if (source)
    *tuning = source->tuning;
  return source != NULL;
}

static char *
format_source (const Source *source)
{
  g_autofree char *modeline = afe_modeline_format (&source->tuning.mode);
  GString *text = g_string_new (NULL);

  g_string_append_printf (text, "modeline=%s\n", modeline);
  afe_keys_write (source_keys, source, text);
  return g_string_free (text, FALSE);
}

void
afe_calibration_remember (AfeCalibration *calibration, guint input, const AfeSync *sync,
                          const AfeTuning *tuning)
{
  Source source = { input, *sync, *tuning };
  const Source *old = find_nearest (calibration->sources, input, sync);
  g_autofree char *before = old ? format_source (old) : NULL;
  g_autofree char *after = format_source (&source);
  gboolean news = g_strcmp0 (before, after) != 0;

  source.unsaved = news || (old && old->unsaved);
  calibration->changed |= news;
  add_source (calibration->sources, &source);
}

/* One source out of range would make the whole file a damaged one. */
static gboolean
reads_back (const char *keys)
{
  g_autofree char *text = g_strconcat (HEADER "[" SOURCE_GROUP "]\n", keys, NULL);
  g_autoptr (GArray) sources = parse_sources (text, strlen (text), "", NULL);

  return sources != NULL;
}

static gboolean
write_file (const char *path, const GArray *sources, GError **error)
{
  g_autoptr (GString) text =
      g_string_new ("# What gst-afe has learnt about each source, oldest first.\n" HEADER);
  g_autoptr (GError) cause = NULL;
  GStatBuf status;
  int mode = g_stat (path, &status) == 0 ? (int) (status.st_mode & 0777) : 0666;

  for (guint i = 0; i < sources->len; i++) {
    g_autofree char *keys = format_source (&g_array_index (sources, Source, i));

    if (reads_back (keys))
      g_string_append_printf (text, "\n[" SOURCE_GROUP " %u]\n%s", i + 1, keys);
  }
  if (g_file_set_contents_full (path, text->str, (gssize) text->len, G_FILE_SET_CONTENTS_CONSISTENT,
                                mode, &cause))
    return TRUE;
  return afe_fail (error, AFE_ERROR_IO,
                   "Cannot save the calibration file %s: %s. Check that its folder exists and can "
                   "be written.",
                   path, cause->message);
}

/* What another pipeline has saved meanwhile is newer than what this one only read. */
static void
merge (GArray *in_file, const GArray *in_memory)
{
  for (guint i = 0; i < in_memory->len; i++) {
    const Source *source = &g_array_index (in_memory, Source, i);

    if (source->unsaved || !find_nearest (in_file, source->input, &source->sync))
      add_source (in_file, source);
  }
}

/* The file is read again first: another pipeline may have added to it, or something damaged it. */
gboolean
afe_calibration_save (AfeCalibration *calibration, GError **error)
{
  if (!calibration->path || !calibration->changed)
    return TRUE;
  calibration->changed = FALSE;

  g_autoptr (GArray) sources = new_sources ();
  gboolean loaded = load (calibration, sources, error);

  merge (sources, calibration->sources);
  if (!calibration->path || !write_file (calibration->path, sources, loaded ? error : NULL))
    return FALSE;
  for (guint i = 0; i < calibration->sources->len; i++)
    g_array_index (calibration->sources, Source, i).unsaved = FALSE;
  return loaded;
}
