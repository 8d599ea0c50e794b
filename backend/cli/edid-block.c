/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Lays out an EDID. Section numbers are those of the E-EDID standard. */

#include "cli/edid-block.h"

#include <math.h>
#include <string.h>

#include "common/error.h"
#include "mode/table.h"

enum {
  VIDEO_INPUT = 0x14,
  ESTABLISHED_TIMINGS = 0x23,
  STANDARD_TIMINGS = 0x26,
  DESCRIPTORS = 0x36,
};

enum {
  TAG_ESTABLISHED_TIMINGS_3 = 0xf7,
  TAG_NAME = 0xfc,
  TAG_RANGE_LIMITS = 0xfd,
};

#define DESCRIPTOR_SIZE ((gsize) 18)
#define TEXT_SIZE 13
#define MIN_CLOCK_HZ 10e6 /* Parsers take a slower detailed timing for damage. */

/* clang-format off */
static const guint8 opening[ESTABLISHED_TIMINGS] = {
  0x00, 0xff, 0xff, 0xff, 0xff, 0xff, 0xff, 0x00,
  0x31, 0xd8, 0xfe, 0x0a, 0, 0, 0, 0, /* LNX, as in the EDIDs of Linux; product; no serial number. */
  0xff, 2024 - 1990, 1, 4,            /* Model year; version. */
  0, 0, 0, 120,                       /* Input, set later; no screen size; gamma 2.2. */
  0x0e,                               /* RGB, sRGB, and the preferred timing is the native one. */
  0xee, 0x91, 0xa3, 0x54, 0x4c, 0x99, 0x26, 0x0f, 0x50, 0x54, /* The primaries of sRGB. */
};

/* 3.8: one mode for each bit, from the top one. NULL stands for one that is not built in. */
static const char *const established[] = {
  "720x400p70", NULL, "640x480p60", "640x480p67-mac",
  "640x480p72", "640x480p75", "800x600p56", "800x600p60",
  "800x600p72", "800x600p75", "832x624p75-mac", "1024x768i87",
  "1024x768p60", "1024x768p70", "1024x768p75", "1280x1024p75",
  "1152x870p75-mac",
};

/* 3.10.3.9, in the same way. */
static const char *const established_3[] = {
  "640x350p85", "640x400p85", "720x400p85", "640x480p85",
  "848x480p60", "800x600p85", "1024x768p85", "1152x864p75",
  "1280x768p60-rb", "1280x768p60", "1280x768p75", "1280x768p85",
  "1280x960p60", "1280x960p85", "1280x1024p60", "1280x1024p85",
  "1360x768p60", "1440x900p60-rb", "1440x900p60", "1440x900p75",
  "1440x900p85", "1400x1050p60-rb", "1400x1050p60", "1400x1050p75",
  "1400x1050p85", "1680x1050p60-rb", "1680x1050p60", "1680x1050p75",
  "1680x1050p85", "1600x1200p60", "1600x1200p65", "1600x1200p70",
  "1600x1200p75", "1600x1200p85", "1792x1344p60", "1792x1344p75",
  "1856x1392p60", "1856x1392p75", "1920x1200p60-rb", "1920x1200p60",
  "1920x1200p75", "1920x1200p85", "1920x1440p60", "1920x1440p75",
};

/* 3.9: the first eight that can be captured are listed. First come the DMT modes that have no bit
 * above, then common ones again, for sources too old to read the second set of bits. */
static const char *const standard[] = {
  "1920x1080p60", "1280x720p60", "1600x900p60-rb", "1280x800p60", "2048x1152p60-rb",
  "1280x1024p60", "1600x1200p60", "1680x1050p60", "1440x900p60", "1280x960p60",
  "1152x864p75", "1024x768p85", "800x600p85", "640x480p85",
};
/* clang-format on */

/* Returns the built-in mode @name if the board can capture it, and counts it as offered. */
static const AfeMode *
offer (AfeEdid *edid, const AfeEdidRequest *request, const char *name)
{
  guint n_modes;
  const AfeMode *table = afe_mode_table (&n_modes), *mode = table;

  while (mode < table + n_modes && g_strcmp0 (mode->name, name) != 0)
    mode++;
  if (mode == table + n_modes || !request->can_capture (mode, request->data))
    return NULL;
  for (guint i = 0; i < edid->modes->len; i++) {
    const AfeMode *offered = &g_array_index (edid->modes, AfeMode, i);

    if (g_str_equal (offered->name, mode->name) && offered->origin == mode->origin)
      return mode;
  }
  g_array_append_vals (edid->modes, mode, 1);
  return mode;
}

static void
write_bits (AfeEdid *edid, const AfeEdidRequest *request, const char *const *names, guint n_names,
            guint8 *bits)
{
  for (guint i = 0; i < n_names; i++) {
    if (offer (edid, request, names[i]))
      bits[i / 8] |= 0x80 >> i % 8;
  }
}

static void
write_standard_timings (AfeEdid *edid, const AfeEdidRequest *request)
{
  static const AfeFraction aspects[] = { { 16, 10 }, { 4, 3 }, { 5, 4 }, { 16, 9 } };
  guint8 *slot = edid->bytes + STANDARD_TIMINGS, *end = edid->bytes + DESCRIPTORS;

  memset (slot, 0x01, end - slot);
  for (guint i = 0; i < G_N_ELEMENTS (standard) && slot < end; i++) {
    const AfeMode *mode = offer (edid, request, standard[i]);
    guint code = 0;

    if (!mode)
      continue;
    while (code + 1 < G_N_ELEMENTS (aspects) &&
           mode->width * aspects[code].denominator != mode->height * aspects[code].numerator)
      code++;
    *slot++ = mode->width / 8 - 31;
    *slot++ = code << 6 | (lround (afe_mode_frame_rate_hz (mode)) - 60);
  }
}

static double
field_rate_hz (const AfeMode *mode)
{
  return afe_mode_frame_rate_hz (mode) * (mode->interlaced ? 2 : 1);
}

/* 3.10.2. The vertical figures of an interlaced mode are a field's, less its half line. */
static gboolean
write_detailed_timing (const AfeMode *mode, guint8 *out, GError **error)
{
  guint n_fields = mode->interlaced ? 2 : 1, height = mode->height / n_fields;
  guint clock = lround (mode->pixel_clock_hz / 1e4);
  guint h_blank = (guint) mode->h_total - mode->width, v_blank = mode->v_total / n_fields - height;
  guint h_front = h_blank - mode->h_sync - mode->h_back;
  guint v_front = v_blank - mode->v_sync - mode->v_back;
  const struct {
    const char *what;
    double value, min, max;
  } limits[] = {
    { "a pixel clock, in MHz,", mode->pixel_clock_hz / 1e6, MIN_CLOCK_HZ / 1e6, 655 },
    { "a line rate, in kHz,", afe_mode_line_rate_hz (mode) / 1e3, 1, 255 },
    { "a vertical rate, in Hz,", field_rate_hz (mode), 1, 255 },
    { "a width", mode->width, 1, 4095 },
    { "a horizontal blanking", h_blank, 1, 4095 },
    { "a horizontal front porch", h_front, 1, 1023 },
    { "an HSYNC width", mode->h_sync, 1, 1023 },
    { "a horizontal back porch", mode->h_back, 1, 4095 },
    { "a height", height, 1, 4095 },
    { "a vertical blanking", v_blank, 1, 4095 },
    { "a vertical front porch", v_front, 1, 63 },
    { "a VSYNC width", mode->v_sync, 1, 63 },
    { "a vertical back porch", mode->v_back, 1, 4095 },
  };

  if (mode->h_total != floor (mode->h_total))
    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "An EDID cannot describe %s, whose line is not a whole number of pixels. "
                     "Choose another --mode.",
                     mode->name);
  for (guint i = 0; i < G_N_ELEMENTS (limits); i++) {
    if (limits[i].value < limits[i].min || limits[i].value > limits[i].max)
      return afe_fail (error, AFE_ERROR_SETTINGS,
                       "An EDID cannot describe %s: it takes %s of %ld to %ld. Choose another "
                       "--mode.",
                       mode->name, limits[i].what, lround (limits[i].min), lround (limits[i].max));
  }

  out[0] = clock;
  out[1] = clock >> 8;
  out[2] = mode->width;
  out[3] = h_blank;
  out[4] = mode->width >> 8 << 4 | h_blank >> 8;
  out[5] = height;
  out[6] = v_blank;
  out[7] = height >> 8 << 4 | v_blank >> 8;
  out[8] = h_front;
  out[9] = mode->h_sync;
  out[10] = (v_front & 0xf) << 4 | (mode->v_sync & 0xf);
  out[11] = h_front >> 8 << 6 | mode->h_sync >> 8 << 4 | v_front >> 4 << 2 | mode->v_sync >> 4;
  /* Separate syncs, with their polarities. */
  out[17] = (mode->interlaced ? 0x80 : 0) | 0x18 |
            (mode->v_polarity == AFE_POLARITY_POSITIVE ? 0x04 : 0) |
            (mode->h_polarity == AFE_POLARITY_POSITIVE ? 0x02 : 0);
  return TRUE;
}

/* Returns where the data of descriptor @index go. */
static guint8 *
begin_descriptor (AfeEdid *edid, guint index, guint8 tag)
{
  guint8 *descriptor = edid->bytes + DESCRIPTORS + index * DESCRIPTOR_SIZE;

  descriptor[3] = tag;
  return descriptor + DESCRIPTOR_SIZE - TEXT_SIZE;
}

static void
write_text (const char *text, guint8 *out, gsize room)
{
  gsize length = strlen (text);

  for (gsize i = 0; i < room; i++)
    out[i] = i < length ? text[i] : i == length ? '\n' : ' ';
}

/* 3.10.3.3. The limits enclose the modes that are offered, and invite no others. */
static void
write_range_limits (const GArray *modes, guint8 *out)
{
  out[0] = out[2] = G_MAXUINT8;
  for (guint i = 0; i < modes->len; i++) {
    const AfeMode *mode = &g_array_index (modes, AfeMode, i);
    double line_rate_khz = afe_mode_line_rate_hz (mode) / 1e3;

    out[0] = (guint8) MIN (out[0], floor (field_rate_hz (mode)));
    out[1] = (guint8) MAX (out[1], ceil (field_rate_hz (mode)));
    out[2] = (guint8) MIN (out[2], floor (line_rate_khz));
    out[3] = (guint8) MAX (out[3], ceil (line_rate_khz));
    out[4] = (guint8) MAX (out[4], ceil (mode->pixel_clock_hz / 10e6));
  }
  out[5] = 0x01; /* No timing formula follows. */
  write_text ("", out + 6, TEXT_SIZE - 6);
}

AfeEdid *
afe_edid_new (const AfeEdidRequest *request, GError **error)
{
  g_autoptr (AfeEdid) edid = g_new0 (AfeEdid, 1);
  guint8 *bytes = edid->bytes, *more_bits;

  edid->modes = g_array_new (FALSE, FALSE, sizeof (AfeMode));
  g_array_append_val (edid->modes, request->preferred);
  if (!write_detailed_timing (&request->preferred, bytes + DESCRIPTORS, error))
    return NULL;

  /* 3.6.1: 0.7 V of video. The PLL wants serrations wherever the syncs share a wire. */
  memcpy (bytes, opening, sizeof opening);
  bytes[VIDEO_INPUT] =
      0x08 | (request->composite_sync ? 0x05 : 0) | (request->sync_on_green ? 0x03 : 0);

  write_bits (edid, request, established, G_N_ELEMENTS (established), bytes + ESTABLISHED_TIMINGS);
  more_bits = begin_descriptor (edid, 1, TAG_ESTABLISHED_TIMINGS_3);
  more_bits[0] = 0x0a; /* The revision. */
  write_bits (edid, request, established_3, G_N_ELEMENTS (established_3), more_bits + 1);
  write_standard_timings (edid, request);
  write_range_limits (edid->modes, begin_descriptor (edid, 2, TAG_RANGE_LIMITS));
  write_text (request->name, begin_descriptor (edid, 3, TAG_NAME), TEXT_SIZE);

  for (guint i = 0; i < AFE_EDID_SIZE - 1; i++)
    bytes[AFE_EDID_SIZE - 1] -= bytes[i];
  return g_steal_pointer (&edid);
}

void
afe_edid_free (AfeEdid *edid)
{
  g_array_unref (edid->modes);
  g_free (edid);
}
