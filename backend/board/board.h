/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What is wired where. */

#pragma once

#include "chip/model.h"
#include "chip/wiring.h"

typedef struct {
  char *device; /* A GPIO character device; NULL if the line is not wired. */
  guint offset;
  gboolean active_low;
} AfeBoardGpio;

/* A second chip on the same bus, which samples the odd pixels. */
typedef struct {
  guint i2c_address;           /* 0 if there is none. */
  gboolean inverted;           /* Its clock-invert pin is high; else its phase is 180° later. */
  double phase_trim_degrees;   /* Of its own clock. */
  double gain[AFE_N_CHANNELS]; /* Ratio to the first chip's. */
  double offset[AFE_N_CHANNELS];
} AfeBoardSecondChip;

/* Who cuts the picture out of the raster. */
typedef enum {
  AFE_BOARD_WINDOW_GRABBER, /* By DV timings, by a crop, or by itself. */
  AFE_BOARD_WINDOW_RASTER,  /* Software: the receiver stores from the sync edges. */
} AfeBoardWindow;

/* A group or a key of the file that not every family has. */
typedef struct {
  const char *name;
  guint line;
  AfeBoardParts part; /* Of a group; 0 for a key. */
} AfeBoardDemand;

typedef struct {
  char *name; /* The file's name without its ending; NULL for the default board. */
  char *description;

  /* Each is NULL, or 0, where the file does not say. */
  char *device, *timing_device, *chip, *i2c_device;
  guint i2c_address;

  guint timing_pad;     /* The subdev's source pad. */
  int h_delay, v_delay; /* Samples and lines by which the picture reaches the grabber late. */
  double h_delay_ns;    /* Adds to h_delay. */
  AfeBoardWindow window;
  int video_input;         /* For VIDIOC_S_INPUT; -1 leaves the input as it is found. */
  gboolean cached_buffers; /* Ask for V4L2_MEMORY_FLAG_NON_COHERENT. */

  AfeWiring wiring;
  AfeBoardSecondChip second;
  AfeBoardGpio reset, power_down, csync_invert;

  char *sim_options; /* How to build the virtual board, where the device is "sim". */

  char *origin; /* The file's path, or the name of a built-in board. NULL for the default board. */
  GArray *demands; /* Private: of AfeBoardDemand. */
} AfeBoard;

AfeBoard *afe_board_new (void);
void afe_board_free (AfeBoard *board);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeBoard, afe_board_free)

/* @origin names the text in errors. */
AfeBoard *afe_board_parse (const char *data, gsize length, const char *origin, GError **error);

/* Anything with a slash or the ending ".board" is a path; the rest are names. */
AfeBoard *afe_board_load (const char *name_or_path, GError **error);

/* Whether @name is a plain name, which cannot lead out of the board folders. */
gboolean afe_board_name_is_valid (const char *name);

/* The names in the board folders and of the built-in virtual boards, sorted and each once. */
char **afe_board_list (void);
/* The same without the built-in boards. */
char **afe_board_list_files (void);

/* The files called @name in the board folders. The first is the one that is used. */
char **afe_board_find_files (const char *name);

/* Refuses, by name, a key that @model lacks or a combination that it cannot do. */
gboolean afe_board_check (const AfeBoard *board, const AfeChipModel *model, GError **error);

/* How late the picture reaches the grabber: whole samples, rounded down, and in @fraction, which
 * may be NULL, the rest from 0 to below 1. */
int afe_board_h_delay (const AfeBoard *board, double sample_rate_hz, double *fraction);

/* The board folders, in the order in which they are searched. */
char **afe_board_folders (void);

/* The data sheets also give the address with the read/write bit after it. */
static inline guint
afe_board_plain_address (guint address)
{
  return address > 0x7f && address % 2 == 0 ? address / 2 : address;
}
