/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "board/file.h"

#include "common/error.h"
#include "common/text.h"

#include <string.h>

#define FORMAT_VERSION 1
#define FIRST_ADDRESS 0x4c
#define LAST_ADDRESS 0x4f

static gboolean
parse_address (const char *text, gpointer field, GError **error)
{
  gint64 address = 0;

  if (afe_text_parse_int (text, &address) && address > 0 && address <= G_MAXUINT8)
    address = afe_board_plain_address (address);
  if (address < FIRST_ADDRESS || address > LAST_ADDRESS) {
    g_autofree char *shown = afe_text_excerpt (text);

    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "'%s' is not an address of these chips. Write one from 0x%x to 0x%x.", shown,
                     FIRST_ADDRESS, LAST_ADDRESS);
  }
  *(guint *) field = address;
  return TRUE;
}

static gboolean
parse_chip (const char *text, gpointer field, GError **error)
{
  guint n_models;
  const AfeChipModel *models = afe_chip_models (&n_models), *nearest = models;

  for (guint i = 0; i < n_models; i++) {
    if (afe_text_distance (text, models[i].name) < afe_text_distance (text, nearest->name))
      nearest = &models[i];
  }
  if (*text && !afe_text_same_name (text, nearest->name)) {
    g_autofree char *shown = afe_text_excerpt (text);

    return afe_fail (error, AFE_ERROR_SETTINGS, "Unknown chip '%s'. Did you mean '%s'?", shown,
                     nearest->name);
  }
  *(char **) field = *text ? g_strdup (nearest->name) : NULL;
  return TRUE;
}

/* A path keeps its letter case; the virtual board's nodes are names. */
static gboolean
parse_node (const char *text, gpointer field, GError **error)
{
  if (g_ascii_strncasecmp (text, "sim", 3) == 0 && !strchr (text, '/'))
    *(char **) field = g_ascii_strdown (text, -1);
  else
    *(char **) field = *text ? g_strdup (text) : NULL;
  return TRUE;
}

static const AfeKeyChoice windows[] = {
  { "grabber", AFE_BOARD_WINDOW_GRABBER },
  { "raster", AFE_BOARD_WINDOW_RASTER },
  { NULL },
};

static const AfeKeyChoice pin_uses[] = {
  { "unused", AFE_PIN_UNUSED },
  { "active-high", AFE_PIN_ACTIVE_HIGH },
  { "active-low", AFE_PIN_ACTIVE_LOW },
  { NULL },
};

static const AfeKeyChoice crystal_outputs[] = {
  { "keep", AFE_CRYSTAL_KEEP },
  { "full", AFE_CRYSTAL_FULL },
  { "half", AFE_CRYSTAL_HALF },
  { "off", AFE_CRYSTAL_OFF },
  { NULL },
};

static const AfeKeyChoice outputs[] = {
  { "red", AFE_OUTPUT_RED },
  { "red-secondary", AFE_OUTPUT_RED_SECONDARY },
  { "green", AFE_OUTPUT_GREEN },
  { "green-secondary", AFE_OUTPUT_GREEN_SECONDARY },
  { "blue", AFE_OUTPUT_BLUE },
  { "blue-secondary", AFE_OUTPUT_BLUE_SECONDARY },
  { "clock-inverted", AFE_OUTPUT_CLOCK_INVERTED },
  { "clock", AFE_OUTPUT_CLOCK },
  { NULL },
};

/* clang-format off */
#define N(number) { #number, number }
static const AfeKeyChoice bus_widths[] = { N (24), N (48), { NULL } };
static const AfeKeyChoice impedances[] = {
  N (1600), N (800), N (533), N (400), N (320), N (267), N (228), { NULL },
};
static const AfeKeyChoice ablc_widths[] = {
  { "auto", 0 }, N (16), N (32), N (64), N (128), { NULL },
};
static const AfeKeyChoice ablc_lines[] = {
  N (32), N (64), N (128), N (256), N (512), N (1024), N (2048), N (4096), { NULL },
};
static const AfeKeyChoice thresholds[] = {
  { "auto", 0 }, N (400), N (800), N (1200), N (1600), N (2000), N (2400), N (2800), N (3200),
  { NULL },
};
/* clang-format on */

#define BOARD(field) offsetof (AfeBoard, field)
#define WIRING(field) offsetof (AfeWiring, field)
#define SECOND(field) offsetof (AfeBoardSecondChip, field)
#define GPIO(field) offsetof (AfeBoardGpio, field)
#define CUSTOM(function) AFE_KEY_CUSTOM, .parse = (function)
#define CHOICE(list) AFE_KEY_CHOICE, .choices = (list)
#define X980XX .tag = AFE_BOARD_X980XX
#define FMS9874A .tag = AFE_BOARD_FMS9874A

static const AfeKey board_keys[] = {
  { "description", BOARD (description), AFE_KEY_STRING },
  { "device", BOARD (device), CUSTOM (parse_node) },
  { "timing-device", BOARD (timing_device), CUSTOM (parse_node) },
  { "timing-pad", BOARD (timing_pad), AFE_KEY_INT, 0, 255 },
  { "chip", BOARD (chip), CUSTOM (parse_chip) },
  { "i2c-device", BOARD (i2c_device), CUSTOM (parse_node) },
  { "i2c-address", BOARD (i2c_address), CUSTOM (parse_address) },
  { "h-delay", BOARD (h_delay), AFE_KEY_INT, -256, 256 },
  { "h-delay-ns", BOARD (h_delay_ns), AFE_KEY_DOUBLE, -1000, 1000 },
  { "v-delay", BOARD (v_delay), AFE_KEY_INT, -32, 32 },
  { "window", BOARD (window), CHOICE (windows) },
  { "video-input", BOARD (video_input), AFE_KEY_INT, 0, 255 },
  { "cached-buffers", BOARD (cached_buffers), AFE_KEY_BOOLEAN },
  { NULL },
};

static const AfeKey wiring_keys[] = {
  { "dc-coupled", WIRING (dc_coupled), AFE_KEY_BOOLEAN },
  { "external-clock", WIRING (external_clock), AFE_KEY_BOOLEAN },
  { "external-clamp", WIRING (external_clamp), CHOICE (pin_uses) },
  { "external-coast", WIRING (external_coast), CHOICE (pin_uses) },
  { "invert-toggled", WIRING (invert_toggled), AFE_KEY_BOOLEAN },
  { "standby", WIRING (standby), AFE_KEY_BOOLEAN },
  { "oversample", WIRING (oversample), AFE_KEY_INT, 1, 2 },

  { "bus-width", WIRING (bus_width), CHOICE (bus_widths), X980XX },
  { "bus-interleave", WIRING (bus_interleave), AFE_KEY_BOOLEAN, X980XX },
  { "bus-swap", WIRING (bus_swap), AFE_KEY_BOOLEAN, X980XX },
  { "data-on-rising-edge", WIRING (data_on_rising_edge), AFE_KEY_BOOLEAN, X980XX },
  { "hsout-active-low", WIRING (hsout_active_low), AFE_KEY_BOOLEAN, X980XX },
  { "vsout-active-low", WIRING (vsout_active_low), AFE_KEY_BOOLEAN, X980XX },
  { "hsout-width", WIRING (hsout_width), AFE_KEY_INT, 1, 255, X980XX },
  { "three-state", WIRING (three_state), AFE_KEY_FLAGS, .choices = outputs, X980XX },
  { "crystal-output", WIRING (crystal_output), CHOICE (crystal_outputs), X980XX },
  { "clamp-impedance", WIRING (clamp_impedance_ohms), CHOICE (impedances), X980XX },
  { "clamp-in-coast", WIRING (clamp_in_coast), AFE_KEY_BOOLEAN, X980XX },
  { "ablc", WIRING (ablc), AFE_KEY_BOOLEAN, X980XX },
  { "ablc-width", WIRING (ablc_width), CHOICE (ablc_widths), X980XX },
  { "ablc-lines", WIRING (ablc_lines), CHOICE (ablc_lines), X980XX },
  { "offset-half-range", WIRING (offset_half_range), AFE_KEY_BOOLEAN, X980XX },
  { "hsync-threshold", WIRING (hsync_threshold_mv), CHOICE (thresholds), X980XX },
  { "glitch-filter", WIRING (glitch_filter), AFE_KEY_BOOLEAN, X980XX },
  { "sog-filter", WIRING (sog_filter), AFE_KEY_BOOLEAN, X980XX },
  { "sog-hysteresis", WIRING (sog_hysteresis), AFE_KEY_BOOLEAN, X980XX },

  { "odd-samples", WIRING (odd_samples), AFE_KEY_BOOLEAN, FMS9874A },
  { "subdivider-phase", WIRING (subdivider_phase), AFE_KEY_BOOLEAN, FMS9874A },
  { "sync-stripper", WIRING (sync_stripper), AFE_KEY_BOOLEAN, FMS9874A },
  { NULL },
};

static const AfeKey second_chip_keys[] = {
  { "i2c-address", SECOND (i2c_address), CUSTOM (parse_address), .required = TRUE },
  { "inverted", SECOND (inverted), AFE_KEY_BOOLEAN },
  { "phase-trim", SECOND (phase_trim_degrees), AFE_KEY_DOUBLE, -180, 180 },
  { "gain-red", SECOND (gain[0]), AFE_KEY_DOUBLE, 0.5, 2 },
  { "gain-green", SECOND (gain[1]), AFE_KEY_DOUBLE, 0.5, 2 },
  { "gain-blue", SECOND (gain[2]), AFE_KEY_DOUBLE, 0.5, 2 },
  { "offset-red", SECOND (offset[0]), AFE_KEY_DOUBLE, -64, 64 },
  { "offset-green", SECOND (offset[1]), AFE_KEY_DOUBLE, -64, 64 },
  { "offset-blue", SECOND (offset[2]), AFE_KEY_DOUBLE, -64, 64 },
  { NULL },
};

/* The line has no default: a wrong one would drive some other part of the board. */
static const AfeKey gpio_keys[] = {
  { "device", GPIO (device), CUSTOM (parse_node), .required = TRUE },
  { "line", GPIO (offset), AFE_KEY_INT, 0, G_MAXUINT16, .required = TRUE },
  { "active-low", GPIO (active_low), AFE_KEY_BOOLEAN },
  { NULL },
};

static const AfeKey sim_keys[] = {
  { "options", BOARD (sim_options), AFE_KEY_STRING },
  { NULL },
};

static const AfeBoardGroup groups[] = {
  { "board", board_keys },
  { "wiring", wiring_keys, BOARD (wiring) },
  { "second-chip", second_chip_keys, BOARD (second), X980XX },
  { "reset", gpio_keys, BOARD (reset), X980XX },
  { "csync-invert", gpio_keys, BOARD (csync_invert), X980XX },
  { "power-down", gpio_keys, BOARD (power_down), FMS9874A },
  { "sim", sim_keys },
  { NULL },
};

const AfeBoardGroup *
afe_board_groups (void)
{
  return groups;
}

static const AfeBoardGroup *
find_group (const AfeKeyGroup *group, GError **error)
{
  const AfeBoardGroup *nearest = groups;

  for (const AfeBoardGroup *known = groups; known->name; known++) {
    if (afe_text_distance (group->name, known->name) <
        afe_text_distance (group->name, nearest->name))
      nearest = known;
  }
  if (afe_text_same_name (group->name, nearest->name))
    return nearest;

  g_autofree char *shown = afe_text_excerpt (group->name);
  afe_key_fail (error, group->origin, group->line, "Unknown group [%s]. Did you mean [%s]?", shown,
                nearest->name);
  return NULL;
}

static void
note_family (AfeBoard *board, const char *name, guint line, guint families)
{
  AfeBoardFamilyKey key = { name, line, families };

  if (families)
    g_ptr_array_add (board->family_keys, g_memdup2 (&key, sizeof key));
}

static gboolean
read_group (AfeBoard *board, const AfeKeyGroup *group, GError **error)
{
  const AfeBoardGroup *known = find_group (group, error);

  if (!known)
    return FALSE;
  note_family (board, known->name, group->line, known->tag);
  for (guint i = 0; i < group->entries->len; i++) {
    const AfeKeyEntry *entry = &g_array_index (group->entries, AfeKeyEntry, i);
    const AfeKey *key = afe_keys_find (known->keys, entry->key);

    if (key) {
      note_family (board, key->name, entry->line, key->tag);
      continue;
    }
    for (const AfeBoardGroup *other = groups; other->name; other++) {
      if (afe_keys_find (other->keys, entry->key))
        return afe_key_fail (error, group->origin, entry->line,
                             "%s is no key of [%s]. Move it under [%s].", entry->key, known->name,
                             other->name);
    }
    break;
  }
  return afe_keys_read (known->keys, group, G_STRUCT_MEMBER_P (board, known->offset), error);
}

AfeBoard *
afe_board_parse (const char *data, gsize length, const char *origin, GError **error)
{
  g_autoptr (AfeKeyFile) file =
      afe_key_file_parse (data, length, origin, "board", FORMAT_VERSION, error);
  g_autoptr (AfeBoard) board = afe_board_new ();

  if (!file)
    return NULL;
  board->origin = g_strdup (origin);
  for (guint i = 0; i < file->groups->len; i++) {
    if (!read_group (board, file->groups->pdata[i], error))
      return NULL;
  }
  return g_steal_pointer (&board);
}
