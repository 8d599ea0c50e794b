/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "sim/source/source.h"

#include <math.h>
#include <string.h>

#include "common/error.h"
#include "mode/table.h"
#include "sim/keys.h"
#include "sim/source/image.h"
#include "sim/source/pattern.h"

#define DEFAULT_MODE "1024x768p60"
#define MIN_LINE_RATE_HZ 1e3
#define MAX_LINE_RATE_HZ 250e3
#define MIN_LINES 16
#define SDTV_LINE_RATE_HZ 17e3
#define MACROVISION_LINES 8

#define AT(field) offsetof (AfeSimSourceKeys, field)

static const AfeSimKey source_keys[] = {
  { "mode", AT (mode), AFE_SIM_KEY_TEXT },
  { "pattern", AT (pattern), AFE_SIM_KEY_CHOICE, .choices = afe_sim_pattern_names },
  { "image", AT (image), AFE_SIM_KEY_TEXT },
  { "seed", AT (seed), AFE_SIM_KEY_INTEGER, 0, G_MAXUINT32 },
  { "sync", AT (sync), AFE_SIM_KEY_CHOICE,
    AFE_SIM_NAMES ("separate", "composite", "green", "trilevel") },
  { "composite-polarity", AT (composite_polarity), AFE_SIM_KEY_CHOICE,
    AFE_SIM_NAMES ("auto", "positive", "negative") },
  { "color-space", AT (color_space), AFE_SIM_KEY_CHOICE, AFE_SIM_NAMES ("auto", "rgb", "ypbpr") },
  { "delay", AT (delay_pixels), AFE_SIM_KEY_REAL, -64, 64 },
  { "rise", AT (rise_pixels), AFE_SIM_KEY_REAL, 0, AFE_SIM_MAX_RISE },
  { "drift", AT (drift_pixels_per_s), AFE_SIM_KEY_REAL, -10, 10 },
  { "noise", AT (noise_codes), AFE_SIM_KEY_REAL, 0, 64 },
  { "jitter", AT (jitter_ps), AFE_SIM_KEY_REAL, 0, 100000 },
  { "ppm", AT (ppm), AFE_SIM_KEY_REAL, -100000, 100000 },
  { "level", AT (level_mv), AFE_SIM_KEY_TRIPLE, 0, 2000 },
  { "black", AT (black_mv), AFE_SIM_KEY_TRIPLE, -300, 300 },
  { "dc", AT (dc_mv), AFE_SIM_KEY_TRIPLE, -1000, 1000 },
  { "sync-level", AT (sync_level_mv), AFE_SIM_KEY_REAL, 1, 5000 },
  { "macrovision", AT (macrovision), AFE_SIM_KEY_CHOICE,
    AFE_SIM_NAMES ("none", "ntsc", "pal", "tape") },
  { "equalizing", AT (equalizing_lines), AFE_SIM_KEY_INTEGER, 0, 16 },
  { "disturbance", AT (disturbed_lines), AFE_SIM_KEY_INTEGER, 0, 255 },
  { "serrations", AT (serrations), AFE_SIM_KEY_FLAG },
  { "spikes", AT (spikes), AFE_SIM_KEY_FLAG },
  { NULL },
};

gboolean
afe_sim_source_keys_parse (AfeSimSourceKeys *keys, const char *text, GError **error)
{
  *keys = (AfeSimSourceKeys){
    .rise_pixels = 0.3,
    .level_mv = { 700, 700, 700 },
    .equalizing_lines = -1,
    .disturbed_lines = 2,
    .serrations = TRUE,
  };
  return afe_sim_keys_parse (source_keys, text, keys, error);
}

void
afe_sim_source_keys_clear (AfeSimSourceKeys *keys)
{
  g_clear_pointer (&keys->mode, g_free);
  g_clear_pointer (&keys->image, g_free);
}

static gboolean
set_mode (AfeSimSource *source, const GArray *user_modes, GError **error)
{
  AfeMode *mode = &source->mode;
  double line_rate_hz;

  if (!afe_mode_lookup (source->keys.mode ? source->keys.mode : DEFAULT_MODE, user_modes, mode,
                        error))
    return FALSE;
  if (mode->width > AFE_SIM_MAX_SIZE || mode->height > AFE_SIM_MAX_SIZE)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "A virtual source cannot show %ux%u; the limit is %dx%d. Lower the mode.",
                     mode->width, mode->height, AFE_SIM_MAX_SIZE, AFE_SIM_MAX_SIZE);

  if (afe_sim_source_has_sync_on_green (source) && MIN (mode->h_back, afe_mode_h_front (mode)) < 0)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "Sync on green cannot overlap the picture, as that of %s does. Set sync to "
                     "separate or composite.",
                     mode->name);

  mode->pixel_clock_hz *= 1 + source->keys.ppm * 1e-6;
  line_rate_hz = afe_mode_line_rate_hz (mode);
  if (!(line_rate_hz >= MIN_LINE_RATE_HZ && line_rate_hz <= MAX_LINE_RATE_HZ) ||
      mode->v_total < MIN_LINES)
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "A virtual source cannot run %u lines at %.0f Hz. Give a mode of %d lines or "
                     "more, at %.0f to %.0f kHz.",
                     mode->v_total, line_rate_hz, MIN_LINES, MIN_LINE_RATE_HZ / 1e3,
                     MAX_LINE_RATE_HZ / 1e3);
  source->line_ns = 1e9 / line_rate_hz;
  source->frame_ns = source->line_ns * mode->v_total;
  return TRUE;
}

static void
resolve_defaults (AfeSimSource *source)
{
  AfeSimSourceKeys *keys = &source->keys;
  gboolean on_green = afe_sim_source_has_sync_on_green (source);
  gboolean sdtv = source->mode.interlaced && 1e9 / source->line_ns < SDTV_LINE_RATE_HZ;

  if (keys->color_space == AFE_SIM_COLOR_AUTO)
    keys->color_space =
        source->mode.television && on_green ? AFE_SIM_COLOR_YPBPR : AFE_SIM_COLOR_RGB;
  if (keys->composite_polarity == AFE_POLARITY_UNKNOWN)
    keys->composite_polarity = source->mode.c_polarity ?: AFE_POLARITY_NEGATIVE;
  if (keys->sync_level_mv == 0)
    keys->sync_level_mv = on_green ? 300 : 3300;
  if (keys->equalizing_lines < 0)
    keys->equalizing_lines = sdtv ? 3 : 0;
  if (keys->sync == AFE_SIM_SYNC_SEPARATE) {
    keys->equalizing_lines = 0;
    keys->macrovision = AFE_SIM_MACROVISION_NONE;
  }
}

static gboolean
load_image (AfeSimSource *source, GError **error)
{
  AfeSimCanvas image;

  if (!afe_sim_image_load (source->keys.image, &image, error))
    return FALSE;
  afe_sim_canvas_init (&source->still, source->mode.width, source->mode.height);
  afe_sim_image_draw (&image, &source->still);
  afe_sim_canvas_clear (&image);
  return TRUE;
}

gboolean
afe_sim_source_new (const char *text, const GArray *user_modes, AfeSimSource **source,
                    GError **error)
{
  g_autofree char *bare = g_strstrip (g_strdup (text ? text : ""));
  g_autoptr (AfeSimSource) self = NULL;

  *source = NULL;
  if (!*bare || g_ascii_strcasecmp (bare, "none") == 0)
    return TRUE;

  self = g_atomic_rc_box_new0 (AfeSimSource);
  if (!afe_sim_source_keys_parse (&self->keys, bare, error) ||
      !set_mode (self, user_modes, error) || (self->keys.image && !load_image (self, error)))
    return FALSE;
  resolve_defaults (self);
  *source = g_steal_pointer (&self);
  return TRUE;
}

AfeSimSource *
afe_sim_source_ref (AfeSimSource *source)
{
  return source ? g_atomic_rc_box_acquire (source) : NULL;
}

static void
finalize (gpointer data)
{
  AfeSimSource *source = data;

  afe_sim_source_keys_clear (&source->keys);
  afe_sim_canvas_clear (&source->still);
  afe_sim_canvas_clear (&source->moving);
  afe_sim_canvas_clear (&source->doubled);
}

void
afe_sim_source_unref (AfeSimSource *source)
{
  if (source)
    g_atomic_rc_box_release_full (source, finalize);
}

gboolean
afe_sim_source_is_moving (const AfeSimSource *source)
{
  return !source->keys.image && afe_sim_patterns[source->keys.pattern].animate;
}

gboolean
afe_sim_source_is_black (const AfeSimSource *source)
{
  const AfeSimPattern *pattern = &afe_sim_patterns[source->keys.pattern];

  return !source->keys.image && !pattern->paint && !pattern->animate;
}

gboolean
afe_sim_source_has_sync_on_green (const AfeSimSource *source)
{
  return source->keys.sync == AFE_SIM_SYNC_GREEN || source->keys.sync == AFE_SIM_SYNC_TRILEVEL;
}

gboolean
afe_sim_source_same_sync (const AfeSimSource *a, const AfeSimSource *b)
{
  const AfeMode *m = &a->mode, *n = &b->mode;

  return a->keys.sync == b->keys.sync && a->keys.macrovision == b->keys.macrovision &&
         (a->keys.sync != AFE_SIM_SYNC_COMPOSITE ||
          a->keys.composite_polarity == b->keys.composite_polarity) &&
         fabs (a->line_ns / b->line_ns - 1) < 1e-4 &&
         fabs (m->h_sync / m->h_total - n->h_sync / n->h_total) < 2e-3 &&
         m->v_total == n->v_total &&
         afe_sim_source_vsync_lines (a) == afe_sim_source_vsync_lines (b) &&
         m->interlaced == n->interlaced && m->h_polarity == n->h_polarity &&
         m->v_polarity == n->v_polarity;
}

gint64
afe_sim_source_next_vsync (const AfeSimSource *source, gint64 time_ns, guint *field)
{
  guint n_fields = field && source->mode.interlaced ? 2 : 1;
  double period_ns = source->frame_ns / n_fields;
  gint64 count = ceil (((double) (time_ns - source->origin_ns) - 0.5) / period_ns);

  if (field)
    *field = (guint64) count % n_fields;
  return MAX (source->origin_ns + llround ((double) count * period_ns), time_ns);
}

guint
afe_sim_source_vsync_lines (const AfeSimSource *source)
{
  return source->mode.v_sync + 2 * source->keys.equalizing_lines +
         (source->keys.macrovision == AFE_SIM_MACROVISION_NTSC ? MACROVISION_LINES : 0);
}

int
afe_sim_source_second_vsync_line (const AfeSimSource *source)
{
  return afe_sim_source_vsync_lines (source) + 2;
}

double
afe_sim_source_lag_pixels (const AfeSimSource *source, gint64 time_ns)
{
  return source->keys.delay_pixels + source->keys.rise_pixels / 2 +
         source->keys.drift_pixels_per_s * (double) (time_ns - source->plugged_ns) / 1e9;
}

int
afe_sim_source_row_of_line (const AfeSimSource *source, guint field, int line)
{
  const AfeMode *mode = &source->mode;
  int row = line - source->keys.equalizing_lines - (int) (mode->v_sync + mode->v_back);
  int tail = afe_mode_h_front (mode) >= 0 ? 0 : mode->interlaced ? 2 : 1;

  if (mode->interlaced)
    row = 2 * (row - (int) field) + (int) field;
  return row >= 0 && row < (int) mode->height + tail ? row : -1;
}

static void
animate (AfeSimSource *source, const AfeSimScene *scene)
{
  AfeSimCanvas *moving = &source->moving;
  gsize row_size = moving->width * sizeof *moving->pixels;

  for (int y = 0; y < moving->height; y++)
    if (moving->touched[y])
      memcpy (afe_sim_canvas_row (moving, y), afe_sim_canvas_row (&source->still, y), row_size);
  memset (moving->touched, FALSE, moving->height);
  afe_sim_patterns[source->keys.pattern].animate (moving, scene);
  source->frame = scene->frame;
}

/* A PNG file gives every line, so that it may show a screen as it was captured. */
static int
scans_per_row (const AfeSimSource *source)
{
  return source->mode.double_scan && !source->keys.image ? 2 : 1;
}

/* Nothing is drawn before it is seen, so that plugging costs little. */
static AfeSimCanvas *
draw (AfeSimSource *source, gint64 time_ns)
{
  int height = (int) source->mode.height / scans_per_row (source);
  const AfeSimPattern *pattern = &afe_sim_patterns[source->keys.pattern];
  /* The quarter line keeps a time stamp of VSYNC, cut to microseconds, within its frame. */
  double frames = ((double) (time_ns - source->origin_ns) + source->line_ns / 4) / source->frame_ns;
  AfeSimScene scene = { source->mode.name, source->keys.seed, &source->still, MAX (frames, 0) };

  if (!source->still.pixels) {
    afe_sim_canvas_init (&source->still, source->mode.width, height);
    if (pattern->paint)
      pattern->paint (&source->still, &scene);
  }
  if (!afe_sim_source_is_moving (source))
    return &source->still;

  if (!source->moving.pixels) {
    afe_sim_canvas_init (&source->moving, source->mode.width, height);
    memset (source->moving.touched, TRUE, height);
    animate (source, &scene);
  } else if (source->frame != scene.frame) {
    animate (source, &scene);
  }
  return &source->moving;
}

const AfeSimCanvas *
afe_sim_source_show (AfeSimSource *source, gint64 time_ns)
{
  AfeSimCanvas *drawn = draw (source, time_ns), *doubled = &source->doubled;

  if (scans_per_row (source) == 1)
    return drawn;
  if (!doubled->pixels)
    afe_sim_canvas_init (doubled, drawn->width, 2 * drawn->height);
  for (int y = 0; y < doubled->height; y++)
    memcpy (afe_sim_canvas_row (doubled, y), afe_sim_canvas_row (drawn, y / 2),
            drawn->width * sizeof *drawn->pixels);
  return doubled;
}

guint64
afe_sim_source_row_version (const AfeSimSource *source, int y)
{
  gboolean shares_line = afe_mode_h_front (&source->mode) < 0;

  if (!source->moving.pixels)
    return 0;
  return shares_line || source->moving.touched[y / scans_per_row (source)] ? source->frame + 1 : 0;
}
