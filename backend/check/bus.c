/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Checks the data bus: puts known steps on it with the chip's offsets, and sees what arrives. */

#include <math.h>
#include <string.h>

#include "check/bits.h"
#include "check/steps.h"
#include "frames/stream.h"

/* Either end of any chip's range. The lower keeps white from clipping, and the higher lifts a dim
 * picture to the high bits. */
#define LEAST_GAIN 0.5
#define MOST_GAIN 2.0

/* The range that every chip has. */
#define LOW_OFFSET (-32)
#define HIGH_OFFSET 31

/* A stuck bit can cancel one step, so each try to find a channel makes another. */
static const int raised_offsets[] = { HIGH_OFFSET, 10, 21 };

/* The bits that black has clear on any part, at one end of that range at least. */
#define ABOVE_BLACK 0xc0

/* Without a clamp pulse, a new gain or offset may take this long to act. */
#define UNCLAMPED_NS (110 * AFE_MILLISECOND)

/* 31 less each power of two, for the low bits; and then the rest of a wide range. They are
 * shuffled, so that a picture that changes in time does not look like a response. */
static const int offsets[] = { 31, -32, 30, -1, 29, -17, 27, 15, 23, 127, -128, 63, -64, 95, 75 };
#define N_NARROW_OFFSETS 9
#define N_OFFSETS G_N_ELEMENTS (offsets)

typedef struct {
  AfeCheck *check;
  const AfeDevice *device;
  gboolean wide; /* The offset alone takes black half way up the scale. */
  guint n_buses;
  guint width, height; /* 0 before the first picture. */
  AfeSpots spots;
  AfeReading readings[2 * N_OFFSETS];
  gboolean follows[AFE_N_CHANNELS]; /* By the channel in memory. */
  gboolean on_some_buses[AFE_N_CHANNELS][AFE_BITS];
  GError *error;
} Bus;

/* Hands the settings in the NULL-terminated @names from the check to the capture. */
static gboolean
change_settings (Bus *bus, const char *const *names)
{
  for (; *names; names++) {
    if (!afe_capture_change (bus->check->capture, afe_setting_find (*names), &bus->check->settings,
                             &bus->error))
      return FALSE;
  }
  return TRUE;
}

/* One step of the capture writes them to the chip. */
static gboolean
apply_levels (Bus *bus)
{
  static const char *const names[] = { "gain", "offset-red", "offset-green", "offset-blue", NULL };
  AfeEvent event;

  if (!change_settings (bus, names))
    return FALSE;
  if (afe_capture_next (bus->check->capture, 0, &event) == AFE_EVENT_FRAME)
    afe_slot_give_back (event.frame.slot);
  if (event.type == AFE_EVENT_ERROR)
    bus->error = g_error_copy (event.error);
  return !bus->error;
}

/* The flush drops what is older than the levels. A picture woven from two frames may still have one
 * from before. */
static gboolean
take_fresh_frame (Bus *bus, AfeFrame *frame)
{
  AfeCapture *capture = bus->check->capture;
  guint stale = afe_lanes_alternate (afe_inspect_window (capture)->sampling.lanes);
  gint64 acted_ns;

  if (!apply_levels (bus))
    return FALSE;
  afe_capture_flush (capture);
  acted_ns =
      afe_capture_now (capture) + (bus->device->board->wiring.external_clamp ? UNCLAMPED_NS : 0);

  for (;;) {
    gboolean acted = afe_capture_now (capture) >= acted_ns;

    if (afe_inspect_await (capture, &bus->check->await, frame, &bus->error) != AFE_AWAITED_FRAME)
      return FALSE;
    if (acted && stale-- == 0)
      return TRUE;
    afe_slot_give_back (frame->slot);
  }
}

static gboolean
take_reading (Bus *bus, const int requested[AFE_N_CHANNELS], AfeReading *reading)
{
  const AfeLayout *layout;
  AfeFrame frame;
  AfeImage image;
  gboolean alike;

  for (guint c = 0; c < AFE_N_CHANNELS; c++)
    bus->check->settings.offsets[c] = requested[c];
  if (!take_fresh_frame (bus, &frame))
    return FALSE;
  layout = &frame.layout;
  image = afe_stream_image (frame.slot, layout);

  if (!bus->width && !layout->format->ypbpr && image.width >= AFE_MODE_MIN_SIZE) {
    afe_spots_choose (&bus->spots, &image);
    bus->width = image.width;
    bus->height = image.height;
  }
  alike = image.width == bus->width && image.height == bus->height;
  if (alike)
    afe_reading_take (reading, &bus->spots, &image);
  afe_slot_give_back (frame.slot);
  for (guint c = 0; c < AFE_N_CHANNELS; c++)
    reading->offset[c] = (int) lround (bus->device->frontend->applied.levels.offset[c]);
  return alike;
}

static gboolean
map_channels (Bus *bus)
{
  static const int rest[] = { LOW_OFFSET, LOW_OFFSET, LOW_OFFSET };
  static const int lifted[] = { HIGH_OFFSET, HIGH_OFFSET, HIGH_OFFSET };
  AfeReading *before = &bus->readings[0], *during = &bus->readings[1], *after = &bus->readings[2];
  int *arrives_as = bus->check->bus->arrives_as;

  /* The spots are chosen in the first picture, where a dim one must not be clipped away. */
  if (!take_reading (bus, lifted, during) || !take_reading (bus, rest, after))
    return FALSE;
  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    int raised[] = { LOW_OFFSET, LOW_OFFSET, LOW_OFFSET };

    for (guint i = 0; i < G_N_ELEMENTS (raised_offsets) && arrives_as[c] < 0; i++) {
      raised[c] = raised_offsets[i] + (bus->wide ? HIGH_OFFSET : 0);
      *before = *after;
      if (!take_reading (bus, raised, during) || !take_reading (bus, rest, after))
        return FALSE;
      arrives_as[c] = afe_bits_find_mover (before, during, after);
    }
    if (arrives_as[c] >= 0)
      bus->follows[arrives_as[c]] = TRUE;
  }
  return TRUE;
}

/* Black can lie below a narrow range of offsets, but a wide one lifts it in any case. */
static guint8
find_stuck (const Bus *bus, guint n_sweeps, guint n_offsets, guint c, guint b, guint8 never_high,
            guint8 never_low)
{
  guint8 constant = never_high | never_low, stuck = 0;

  if (constant == 0xff && bus->wide)
    return constant;
  for (guint s = 0; s < n_sweeps && stuck != constant && bus->follows[c]; s++)
    stuck |= afe_bits_find_stuck (bus->readings + s * n_offsets, n_offsets, c, b, bus->n_buses,
                                  never_high, never_low);
  if (n_sweeps > 1 && bus->follows[c] &&
      afe_bits_find_black (bus->readings, bus->readings + n_offsets, n_offsets, c, b, bus->n_buses))
    stuck |= never_low & ABOVE_BLACK;
  return stuck;
}

/* Returns whether every bit has been decided. */
static gboolean
judge_bits (Bus *bus, guint n_sweeps, guint n_offsets)
{
  gboolean decided = TRUE;

  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    AfeBitState *states = bus->check->bus->bits[c];
    guint8 sound_somewhere = 0;

    memset (states, 0, sizeof bus->check->bus->bits[c]);
    for (guint b = 0; b < bus->n_buses; b++) {
      guint8 never_high, never_low, stuck;

      afe_bits_find_constant (bus->readings, n_sweeps * n_offsets, c, b, bus->n_buses, &never_high,
                              &never_low);
      stuck = find_stuck (bus, n_sweeps, n_offsets, c, b, never_high, never_low);
      sound_somewhere |= ~(never_high | never_low);
      for (guint bit = 0; bit < AFE_BITS; bit++) {
        AfeBitState state = (stuck & never_low) >> bit & 1        ? AFE_BIT_STUCK_HIGH
                            : (stuck & never_high) >> bit & 1     ? AFE_BIT_STUCK_LOW
                            : (never_high | never_low) >> bit & 1 ? AFE_BIT_UNTESTED
                                                                  : AFE_BIT_OK;

        states[bit] = MAX (states[bit], state);
        bus->on_some_buses[c][bit] = sound_somewhere >> bit & 1;
        decided &= state != AFE_BIT_UNTESTED;
      }
    }
  }
  return decided;
}

static gboolean
sweep_offsets (Bus *bus)
{
  static const double gains[] = { LEAST_GAIN, MOST_GAIN };
  guint n_offsets = bus->wide ? N_OFFSETS : N_NARROW_OFFSETS;

  for (guint s = 0; s < G_N_ELEMENTS (gains); s++) {
    bus->check->settings.gain = gains[s];
    for (guint i = 0; i < n_offsets; i++) {
      const int requested[] = { offsets[i], offsets[i], offsets[i] };

      if (!take_reading (bus, requested, &bus->readings[s * n_offsets + i]))
        return FALSE;
    }
    if (judge_bits (bus, s + 1, n_offsets))
      break;
  }
  return TRUE;
}

/* Of the three pictures that map_channels() took last. */
static guint8
constant_bits (const Bus *bus, guint c)
{
  guint8 never_high, never_low;

  afe_bits_find_constant (bus->readings, 3, c, 0, 1, &never_high, &never_low);
  return never_high | never_low;
}

/* A dark source can lie below the reach of a narrow range of offsets, but then in all three
 * colours. */
static gboolean
must_show_offset (const Bus *bus)
{
  gboolean bright = FALSE;

  for (guint c = 0; c < AFE_N_CHANNELS; c++)
    bright |= !(constant_bits (bus, c) & 0x80);
  return bus->wide || bright;
}

/* Returns FALSE if no channel follows the chip. */
static gboolean
report_channels (Bus *bus)
{
  AfeCheck *check = bus->check;
  const int *arrives_as = check->bus->arrives_as;
  g_autoptr (GString) swaps = g_string_new (NULL);
  g_autoptr (GString) lost = g_string_new (NULL);
  guint n_lost = 0, n_constant = 0;

  for (int c = 0; c < AFE_N_CHANNELS; c++) {
    int other = arrives_as[c];
    const char *comma = swaps->len ? "; " : "";

    n_constant += constant_bits (bus, c) == 0xff;
    if (other < 0)
      g_string_append_printf (lost, "%s%s", n_lost++ ? "/" : "", afe_channel_names[c]);
    else if (other > c && arrives_as[other] == c)
      g_string_append_printf (swaps, "%s%s and %s are swapped", comma, afe_channel_names[c],
                              afe_channel_names[other]);
    else if (arrives_as[other] != c)
      g_string_append_printf (swaps, "%s%s arrives as %s", comma, afe_channel_names[c],
                              afe_channel_names[other]);
  }

  if (swaps->len)
    afe_check_fail (
        check, AFE_STEP_CHANNELS, "swapped-channels",
        "The chip's output ports are crossed on the board or in the FPGA, or the driver "
        "names the wrong byte order, such as RGB24 for BGR24.",
        "Channels are out of order: %s.", swaps->str);
  else if (n_constant == AFE_N_CHANNELS ||
           (n_constant && n_constant == n_lost && must_show_offset (bus)))
    afe_check_fail (check, AFE_STEP_CHANNELS, "no-data",
                    "The port is not connected or is three-stated, the output drivers have no "
                    "supply, or the grabber does not store what is on the bus.",
                    "No data arrives from %s, whatever the offset.", lost->str);
  else if (n_lost)
    afe_check_note (
        check, AFE_STEP_CHANNELS, AFE_VERDICT_UNTESTED,
        "The frames do not show the offset of %s. The picture may be too restless or too "
        "dark, or may not come from this chip.",
        lost->str);
  else
    afe_check_note (check, AFE_STEP_CHANNELS, AFE_VERDICT_PASS,
                    "Red, green and blue each arrive in their place.");
  return n_lost < AFE_N_CHANNELS;
}

/* Such as "red bit 3 is stuck low; blue bits 6, 7 are stuck low". */
static void
describe_bits (const Bus *bus, AfeBitState state, const char *what, GString *text)
{
  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    g_autoptr (GString) bits = g_string_new (NULL);
    gboolean partly = FALSE;

    for (guint bit = 0; bit < AFE_BITS; bit++) {
      if (bus->check->bus->bits[c][bit] != state)
        continue;
      g_string_append_printf (bits, "%s%u", bits->len ? ", " : "", bit);
      partly |= bus->on_some_buses[c][bit] && state != AFE_BIT_UNTESTED;
    }
    if (bits->len)
      g_string_append_printf (text, "%s%s %s %s %s %s%s", text->len ? "; " : "",
                              afe_channel_names[c], bits->len > 1 ? "bits" : "bit", bits->str,
                              bits->len > 1 ? "are" : "is", what,
                              partly ? " on some of the buses" : "");
  }
}

static void
report_bits (const Bus *bus)
{
  AfeCheck *check = bus->check;
  g_autoptr (GString) text = g_string_new (NULL);
  gboolean stuck;

  describe_bits (bus, AFE_BIT_STUCK_HIGH, "stuck high", text);
  describe_bits (bus, AFE_BIT_STUCK_LOW, "stuck low", text);
  stuck = text->len > 0;
  describe_bits (bus, AFE_BIT_UNTESTED, "untested", text);
  if (stuck)
    afe_check_fail (check, AFE_STEP_DATA_BITS, "stuck-bit",
                    "That data line is open, shorted to a rail, or on the wrong pin of the FPGA.",
                    "On the data bus, %s.", text->str);
  else if (text->len)
    afe_check_note (check, AFE_STEP_DATA_BITS, AFE_VERDICT_UNTESTED,
                    "None is seen to be stuck, but %s. Show a picture with both white and black.",
                    text->str);
  else if (bus->n_buses > 1 && afe_inspect_window (check->capture)->sampling.factor % 2 == 0)
    afe_check_note (check, AFE_STEP_DATA_BITS, AFE_VERDICT_UNTESTED,
                    "None is seen to be stuck, but this mode is oversampled, and leaves a bus "
                    "unused. Choose a faster one.");
  else
    afe_check_note (check, AFE_STEP_DATA_BITS, AFE_VERDICT_PASS,
                    "All %u have been seen both high and low.",
                    AFE_N_CHANNELS * AFE_BITS * bus->n_buses);
}

static void
report_no_picture (const Bus *bus, AfeStep step)
{
  if (bus->error)
    afe_check_fail_with (bus->check, step, "io", bus->error);
  else if (!g_atomic_int_get (bus->check->await.stop))
    afe_check_note (bus->check, step, AFE_VERDICT_UNTESTED,
                    "The signal changed or went away. Run the check again.");
}

/* Any source is taken as RGB, which drives all three ports. */
static gboolean
take_over_levels (Bus *bus)
{
  static const char *const names[] = {
    "color-space", "auto-adjust", "offset", "gain-red", "gain-green", "gain-blue", NULL,
  };
  AfeSettings *settings = &bus->check->settings;

  settings->color_space = AFE_COLOR_RGB;
  settings->auto_adjust = 0;
  settings->gain = LEAST_GAIN;
  settings->offset = 0;
  for (guint c = 0; c < AFE_N_CHANNELS; c++)
    settings->gains[c] = 1;
  return change_settings (bus, names);
}

/* The chip keeps its registers in standby, where the next to read them should find nothing odd. */
static void
restore_levels (Bus *bus)
{
  AfeSettings *settings = &bus->check->settings;

  settings->gain = 1;
  memset (settings->offsets, 0, sizeof settings->offsets);
  apply_levels (bus);
}

void
afe_check_bus (AfeCheck *check)
{
  const AfeDevice *device = afe_inspect_device (check->capture);
  g_autofree Bus *bus = g_new0 (Bus, 1);

  bus->check = check;
  bus->device = device;
  bus->wide = device->model->family->max_offset_codes >= G_MAXINT8;
  bus->n_buses = device->frontend->n_chips * (device->board->wiring.bus_width == 48 ? 2 : 1);

  if (!afe_check_offers (device->grabber, FALSE))
    for (AfeStep step = AFE_STEP_CHANNELS; step <= AFE_STEP_DATA_BITS; step++)
      afe_check_note (check, step, AFE_VERDICT_UNTESTED, "This needs an RGB format.");
  else if (!take_over_levels (bus) || !map_channels (bus))
    report_no_picture (bus, AFE_STEP_CHANNELS);
  else if (!report_channels (bus))
    afe_check_note (check, AFE_STEP_DATA_BITS, AFE_VERDICT_UNTESTED,
                    "This needs frames that show the chip's offsets.");
  else if (!sweep_offsets (bus))
    report_no_picture (bus, AFE_STEP_DATA_BITS);
  else
    report_bits (bus);
  if (!bus->error)
    restore_levels (bus);
  g_clear_error (&bus->error);
}
