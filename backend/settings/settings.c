/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The table of settings, and their values: defaults, copies and comparisons. */

#include "settings/settings.h"

#include <string.h>

#include "sim/sim.h"

static const AfeChoice io_modes[] = {
  { AFE_IO_AUTO, "auto", "Export the grabber's buffers if it can, else map them" },
  { AFE_IO_MMAP, "mmap", "Map the grabber's buffers" },
  { AFE_IO_DMABUF, "dmabuf", "Export the grabber's buffers" },
  { AFE_IO_DMABUF_IMPORT, "dmabuf-import", "Capture into downstream's dma-bufs" },
  { 0 },
};

static const AfeChoice sync_sources[] = {
  { AFE_SYNC_AUTO, "auto", "Whichever is there" },
  { AFE_SYNC_SEPARATE, "separate", "HSYNC and VSYNC" },
  { AFE_SYNC_COMPOSITE, "composite", "Composite sync on the HSYNC wire" },
  { AFE_SYNC_GREEN, "green", "Sync on green or luma, bi-level or tri-level" },
  { 0 },
};

static const AfeChoice color_spaces[] = {
  { AFE_COLOR_AUTO, "auto", "YPbPr for a television mode with sync on green, else RGB" },
  { AFE_COLOR_RGB, "rgb", "RGB" },
  { AFE_COLOR_YPBPR, "ypbpr", "YPbPr" },
  { 0 },
};

/* GStreamer saves flags in presets by their descriptions, so these cannot be reworded. */
static const AfeChoice adjustments[] = {
  { 0, "none", "Nominal settings" },
  { AFE_ADJUST_CLOCK, "clock", "Find the pixels per line" },
  { AFE_ADJUST_PHASE, "phase", "Find the settled part of the pixel" },
  { AFE_ADJUST_POSITION, "position", "Find the picture's place and size" },
  { AFE_ADJUST_LEVELS, "levels", "Find black and white" },
  { AFE_ADJUST_TRACK, "track", "Follow phase drift" },
  { 0 },
};

static const AfeChoice no_signal_actions[] = {
  { AFE_NO_SIGNAL_WAIT, "wait", "Deliver nothing" },
  { AFE_NO_SIGNAL_BLACK, "black", "Deliver black frames" },
  { AFE_NO_SIGNAL_FREEZE, "freeze", "Repeat the last frame" },
  { AFE_NO_SIGNAL_ERROR, "error", "Fail after the timeout" },
  { 0 },
};

#define FIELD(type, field, effect)                                                                 \
  AFE_SETTING_##type, G_STRUCT_OFFSET (AfeSettings, field), AFE_EFFECT_##effect
#define PRESET AFE_SETTING_IN_PRESETS
#define KNOB (PRESET | AFE_SETTING_CONTROLLABLE)
#define FILTER (PRESET | AFE_SETTING_NEEDS_FILTER)
#define SYNC_PROCESSOR (PRESET | AFE_SETTING_NEEDS_SYNC_PROCESSOR)

static const AfeSetting table[] = {
  { "board", "Board", "Name or path of the board file, which says what is wired where",
    FIELD (TEXT, board, WIRING) },
  { "device", "Device", "The grabber's video node, or \"sim\" for the virtual board",
    FIELD (TEXT, device, WIRING), .initial_text = "/dev/video0" },
  { "timing-device", "Timing device",
    "The subdev that has the DV timings, if the video node has not",
    FIELD (TEXT, timing_device, WIRING) },
  { "chip", "Chip", "The front end's part number; a wrong one gives the list. Required on hardware",
    FIELD (TEXT, chip, WIRING) },
  { "i2c-device", "I2C device", "The chip's bus, such as /dev/i2c-1; required on hardware",
    FIELD (TEXT, i2c_device, WIRING) },
  { "i2c-address", "I2C address", "The chip's 7-bit address, from 0x4c (76) to 0x4f",
    FIELD (UINT, i2c_address, WIRING), 0, 0x4c, 0, 0xff },
  { "io-mode", "I/O mode", "How buffers pass between the grabber and the pipeline",
    FIELD (CHOICE, io_mode, WIRING), .choices = io_modes },

  { "input-channel", "Input channel", "Input 1 or 2, or 0 for whichever has a signal",
    FIELD (UINT, input, ROUTE), 0, 0, 0, 2 },
  { "sync-source", "Sync source", "Where the sync comes from", FIELD (CHOICE, sync_source, ROUTE),
    PRESET, .choices = sync_sources },
  { "color-space", "Colour space", "What is on the wires", FIELD (CHOICE, color_space, MODE),
    PRESET, .choices = color_spaces },
  { "mode-file", "Mode file", "A file of modelines, preferred to the built-in modes",
    FIELD (TEXT, mode_file, MODE) },
  { "alternate-sampling", "Alternate sampling",
    "Reach twice the chip's rate where a mode needs it, at a lower frame rate",
    FIELD (BOOLEAN, alternate_sampling, MODE), PRESET, 0, 0, 1 },
  { "mode", "Mode", "\"auto\", a name such as 1024x768p60, or an X11 modeline",
    FIELD (TEXT, mode, MODE), PRESET, .initial_text = "auto" },

  { "gain", "Gain", "Ratio for all channels; at 1, 700 mV is white", FIELD (DOUBLE, gain, SAMPLING),
    KNOB, 1, 0, 10 },
  { "gain-red", "Red gain", "Ratio for red or Pr, times gain", FIELD (DOUBLE, gains[0], SAMPLING),
    KNOB, 1, 0, 10 },
  { "gain-green", "Green gain", "Ratio for green or Y, times gain",
    FIELD (DOUBLE, gains[1], SAMPLING), KNOB, 1, 0, 10 },
  { "gain-blue", "Blue gain", "Ratio for blue or Pb, times gain",
    FIELD (DOUBLE, gains[2], SAMPLING), KNOB, 1, 0, 10 },
  { "offset", "Offset", "Output codes for all channels; positive is brighter",
    FIELD (DOUBLE, offset, SAMPLING), KNOB, 0, -255, 255 },
  { "offset-red", "Red offset", "Output codes for red or Pr, added to offset",
    FIELD (DOUBLE, offsets[0], SAMPLING), KNOB, 0, -255, 255 },
  { "offset-green", "Green offset", "Output codes for green or Y, added to offset",
    FIELD (DOUBLE, offsets[1], SAMPLING), KNOB, 0, -255, 255 },
  { "offset-blue", "Blue offset", "Output codes for blue or Pb, added to offset",
    FIELD (DOUBLE, offsets[2], SAMPLING), KNOB, 0, -255, 255 },
  { "phase", "Phase", "Where in the pixel to sample, in degrees (-1 = automatic)",
    FIELD (DOUBLE, phase_degrees, SAMPLING), KNOB, AFE_AUTOMATIC, AFE_AUTOMATIC, 360 },
  { "h-total", "Horizontal total", "Pixels per line, blanking included (0 = automatic)",
    FIELD (UINT, h_total, MODE), PRESET, 0, 0, AFE_MODE_MAX_TOTAL },
  { "h-position", "Horizontal position", "Pixels by which to move the window right",
    FIELD (INT, h_position, SAMPLING), PRESET, 0, -4096, 4096 },
  { "v-position", "Vertical position", "Lines by which to move the window down",
    FIELD (INT, v_position, SAMPLING), PRESET, 0, -4096, 4096 },
  { "auto-adjust", "Automatic adjustment",
    "What to find from the picture; a value set by hand wins", FIELD (FLAGS, auto_adjust, MODE),
    PRESET, AFE_ADJUST_DEFAULT, .choices = adjustments },
  { "calibration-file", "Calibration file", "A file that keeps adjustments from run to run",
    FIELD (TEXT, calibration_file, ELSEWHERE) },
  { "no-signal", "No signal", "What to do while there is no picture",
    FIELD (CHOICE, no_signal, ELSEWHERE), PRESET, .choices = no_signal_actions },
  { "timeout", "Timeout", "How long no-signal=error waits, in nanoseconds",
    FIELD (UINT64, timeout_ns, ELSEWHERE), PRESET, 5e9, 0, 0x1p64 },

  { "bandwidth", "Bandwidth",
    "The input filter's least bandwidth in MHz, if the chip has one (-1 = automatic)",
    FIELD (DOUBLE, bandwidth_mhz, SAMPLING), FILTER, AFE_AUTOMATIC, AFE_AUTOMATIC, 780 },
  { "peaking", "Peaking", "The boost for a long cable, if the chip has one (-1 = automatic: none)",
    FIELD (INT, peaking, SAMPLING), FILTER, AFE_AUTOMATIC, AFE_AUTOMATIC, 15 },
  { "sog-threshold", "SOG threshold",
    "The sync-on-green slicer in mV above the sync tip, if the chip can set it (-1 = automatic)",
    FIELD (INT, sog_threshold_mv, SAMPLING), SYNC_PROCESSOR, AFE_AUTOMATIC, AFE_AUTOMATIC, 300 },
  { "pre-coast", "Pre-coast",
    "Lines that the PLL coasts before VSYNC, if the chip can set them (-1 = automatic)",
    FIELD (INT, pre_coast_lines, SAMPLING), SYNC_PROCESSOR, AFE_AUTOMATIC, AFE_AUTOMATIC, 255 },
  { "post-coast", "Post-coast",
    "Lines that the PLL coasts after VSYNC, if the chip can set them (-1 = automatic)",
    FIELD (INT, post_coast_lines, SAMPLING), SYNC_PROCESSOR, AFE_AUTOMATIC, AFE_AUTOMATIC, 255 },
  { "clamp-start", "Clamp start", "Samples from the end of HSYNC to the clamp (-1 = automatic)",
    FIELD (INT, clamp_start, SAMPLING), PRESET, AFE_AUTOMATIC, AFE_AUTOMATIC, 8191 },
  { "clamp-width", "Clamp width", "Samples that the clamp lasts (-1 = automatic)",
    FIELD (INT, clamp_width, SAMPLING), PRESET, AFE_AUTOMATIC, AFE_AUTOMATIC, 255 },

  { "sim-board", "Virtual board",
    "The virtual board's clock, wiring, driver behaviour and faults, as key=value pairs. Each set "
    "acts, on the keys that it names. For example: clock=virtual,drop-frames=3",
    FIELD (TEXT, sim_board, ELSEWHERE), AFE_SETTING_IS_ACTION },
  { "sim-input1", "Virtual input 1",
    "The virtual board's first source: \"none\" or key=value pairs. "
    "For example: mode=720x400p70,pattern=bios",
    FIELD (TEXT, sim_inputs[0], ELSEWHERE), AFE_SETTING_IS_ACTION,
    .initial_text = AFE_SIM_DEFAULT_INPUT1 },
  { "sim-input2", "Virtual input 2",
    "The virtual board's second source: \"none\" or key=value pairs. "
    "For example: mode=720x480p60,sync=green,pattern=bars",
    FIELD (TEXT, sim_inputs[1], ELSEWHERE), AFE_SETTING_IS_ACTION,
    .initial_text = AFE_SIM_DEFAULT_INPUT2 },
};

const AfeSetting *
afe_settings_table (guint *n_settings)
{
  *n_settings = G_N_ELEMENTS (table);
  return table;
}

const AfeSetting *
afe_setting_find (const char *name)
{
  for (guint i = 0; i < G_N_ELEMENTS (table); i++) {
    if (g_str_equal (table[i].name, name))
      return &table[i];
  }
  return NULL;
}

double
afe_setting_get_number (const AfeSetting *setting, const AfeSettings *settings)
{
  gconstpointer field = afe_setting_field (setting, settings);

  if (setting->type == AFE_SETTING_DOUBLE)
    return *(const double *) field;
  return setting->type == AFE_SETTING_UINT64 ? (double) *(const guint64 *) field
                                             : *(const int *) field;
}

void
afe_setting_set_number (const AfeSetting *setting, AfeSettings *settings, double number)
{
  gpointer field = afe_setting_field (setting, settings);

  if (setting->type == AFE_SETTING_DOUBLE)
    *(double *) field = number;
  else if (setting->type == AFE_SETTING_UINT64)
    *(guint64 *) field = number < 0x1p64 ? (guint64) number : G_MAXUINT64;
  else
    *(int *) field = (int) number;
}

void
afe_setting_set_text (const AfeSetting *setting, AfeSettings *settings, const char *text)
{
  char **field = afe_setting_field (setting, settings), *old = *field;

  *field = text && *text ? g_strdup (text) : NULL;
  g_free (old);
}

static const char *
text_of (const AfeSetting *setting, const AfeSettings *settings)
{
  return *(char **) afe_setting_field (setting, settings);
}

static gsize
number_size (const AfeSetting *setting)
{
  gboolean wide = setting->type == AFE_SETTING_DOUBLE || setting->type == AFE_SETTING_UINT64;

  return wide ? sizeof (guint64) : sizeof (int);
}

void
afe_settings_init (AfeSettings *settings)
{
  *settings = (AfeSettings){ 0 };
  for (const AfeSetting *setting = table; setting < table + G_N_ELEMENTS (table); setting++) {
    if (setting->effect == AFE_EFFECT_WIRING)
      continue;
    if (setting->type == AFE_SETTING_TEXT)
      afe_setting_set_text (setting, settings, setting->initial_text);
    else
      afe_setting_set_number (setting, settings, setting->initial);
  }
}

void
afe_settings_clear (AfeSettings *settings)
{
  for (guint i = 0; i < G_N_ELEMENTS (table); i++) {
    if (table[i].type == AFE_SETTING_TEXT)
      afe_setting_set_text (&table[i], settings, NULL);
  }
}

gboolean
afe_setting_equal (const AfeSetting *setting, const AfeSettings *a, const AfeSettings *b)
{
  if (setting->type == AFE_SETTING_TEXT)
    return g_strcmp0 (text_of (setting, a), text_of (setting, b)) == 0;
  return memcmp (afe_setting_field (setting, a), afe_setting_field (setting, b),
                 number_size (setting)) == 0;
}

void
afe_setting_copy (const AfeSetting *setting, AfeSettings *to, const AfeSettings *from)
{
  if (afe_setting_equal (setting, to, from))
    return;
  if (setting->type == AFE_SETTING_TEXT)
    afe_setting_set_text (setting, to, text_of (setting, from));
  else
    memcpy (afe_setting_field (setting, to), afe_setting_field (setting, from),
            number_size (setting));
}

void
afe_settings_copy (AfeSettings *to, const AfeSettings *from)
{
  for (guint i = 0; i < G_N_ELEMENTS (table); i++)
    afe_setting_copy (&table[i], to, from);
}
