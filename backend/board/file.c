/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Reads the text of a board file. */

#include "board/file.h"

#include "common/error.h"
#include "common/text.h"

#include <string.h>

#define FORMAT_VERSION 1

static gboolean
parse_address (const char *text, gpointer field, GError **error)
{
  guint n_models, first = G_MAXUINT, last = 0;
  const AfeChipModel *models = afe_chip_models (&n_models);
  gint64 address = 0;

  for (guint i = 0; i < n_models; i++) {
    first = MIN (first, models[i].family->first_address);
    last = MAX (last, models[i].family->last_address);
  }
  if (afe_text_parse_int (text, &address) && address > 0 && address <= G_MAXUINT8)
    address = afe_board_plain_address (address);
  if (address < first || address > last) {
    g_autofree char *shown = afe_text_excerpt (text);

    return afe_fail (error, AFE_ERROR_SETTINGS,
                     "'%s' is not an address of these chips. Write one from 0x%x to 0x%x.", shown,
                     first, last);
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

#define BOARD(field) offsetof (AfeBoard, field)
#define SECOND(field) offsetof (AfeBoardSecondChip, field)
#define GPIO(field) offsetof (AfeBoardGpio, field)
#define CUSTOM(function) AFE_KEY_CUSTOM, .parse = (function)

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
  { "window", BOARD (window), AFE_KEY_ONE_OF (windows) },
  { "video-input", BOARD (video_input), AFE_KEY_INT, 0, 255 },
  { "cached-buffers", BOARD (cached_buffers), AFE_KEY_BOOLEAN },
  { NULL },
};

/* Those that every family has. */
static const AfeKey wiring_keys[] = {
  { "dc-coupled", AFE_WIRING_FIELD (dc_coupled), AFE_KEY_BOOLEAN },
  { "external-clock", AFE_WIRING_FIELD (external_clock), AFE_KEY_BOOLEAN },
  { "external-clamp", AFE_WIRING_FIELD (external_clamp), AFE_KEY_ONE_OF (pin_uses) },
  { "external-coast", AFE_WIRING_FIELD (external_coast), AFE_KEY_ONE_OF (pin_uses) },
  { "invert-toggled", AFE_WIRING_FIELD (invert_toggled), AFE_KEY_BOOLEAN },
  { "standby", AFE_WIRING_FIELD (standby), AFE_KEY_BOOLEAN },
  { "oversample", AFE_WIRING_FIELD (oversample), AFE_KEY_INT, 1, 2 },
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

static void
add_keys (GArray *all, const AfeKey *keys)
{
  for (; keys->name; keys++) {
    if (!afe_keys_find ((const AfeKey *) all->data, keys->name))
      g_array_append_vals (all, keys, 1);
  }
}

/* A file need not name its chip, so it is read with the keys of every family. */
static const AfeKey *
merge_wiring_keys (void)
{
  GArray *all = g_array_sized_new (TRUE, TRUE, sizeof (AfeKey), G_N_ELEMENTS (wiring_keys));
  guint n_models;
  const AfeChipModel *models = afe_chip_models (&n_models);

  add_keys (all, wiring_keys);
  for (guint i = 0; i < n_models; i++)
    add_keys (all, models[i].family->wiring_keys);
  return (const AfeKey *) g_array_free (all, FALSE);
}

const AfeBoardGroup *
afe_board_groups (void)
{
  static AfeBoardGroup groups[] = {
    { "board", board_keys },
    { "wiring", NULL, BOARD (wiring) },
    { "second-chip", second_chip_keys, BOARD (second), AFE_PART_SECOND_CHIP },
    { "reset", gpio_keys, BOARD (reset), AFE_PART_RESET_LINE },
    { "csync-invert", gpio_keys, BOARD (csync_invert), AFE_PART_CSYNC_INVERTER },
    { "power-down", gpio_keys, BOARD (power_down), AFE_PART_POWER_DOWN_LINE },
    { "sim", sim_keys },
    { NULL },
  };
  static gsize merged;

  if (g_once_init_enter (&merged)) {
    groups[1].keys = merge_wiring_keys ();
    g_once_init_leave (&merged, TRUE);
  }
  return groups;
}

static const AfeBoardGroup *
find_group (const AfeKeyGroup *group, GError **error)
{
  const AfeBoardGroup *groups = afe_board_groups (), *nearest = groups;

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
note_demand (AfeBoard *board, const char *name, guint line, AfeBoardParts part)
{
  AfeBoardDemand demand = { name, line, part };

  g_array_append_val (board->demands, demand);
}

static gboolean
read_group (AfeBoard *board, const AfeKeyGroup *group, GError **error)
{
  const AfeBoardGroup *known = find_group (group, error);

  if (!known)
    return FALSE;
  if (known->part)
    note_demand (board, known->name, group->line, known->part);
  for (guint i = 0; i < group->entries->len; i++) {
    const AfeKeyEntry *entry = &g_array_index (group->entries, AfeKeyEntry, i);
    const AfeKey *key = afe_keys_find (known->keys, entry->key);

    if (key) {
      if (known->offset == BOARD (wiring) && !afe_keys_find (wiring_keys, key->name))
        note_demand (board, key->name, entry->line, 0);
      continue;
    }
    for (const AfeBoardGroup *other = afe_board_groups (); other->name; other++) {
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
