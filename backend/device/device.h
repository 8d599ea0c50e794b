/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An opened board, and the settings that have been found to suit it. */

#pragma once

#include "board/frontend.h"
#include "grabber/grabber.h"
#include "plan/source.h"

typedef struct {
  AfeBoard *board; /* With the settings' overrides, and nothing left unset. */
  const AfeChipModel *model;
  AfePort *port;
  AfeGrabber *grabber;
  AfeFrontend *frontend;

  AfeSettings settings;
  GArray *user_modes; /* Or NULL. */
  gboolean mode_is_forced, mode_is_modeline;
  AfeMode forced_mode;
} AfeDevice;

/* Reads the files and checks the settings, and opens nothing. @port is NULL except in tests. */
AfeDevice *afe_device_new (const AfeSettings *settings, AfePort *port, GError **error);
/* The same for a caller that only wants to know the board: it has no port, and cannot be opened. */
AfeDevice *afe_device_describe (const AfeSettings *settings, GError **error);
void afe_device_free (AfeDevice *device);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeDevice, afe_device_free)

/* Claims the grabber and then the chips, and writes to neither. */
gboolean afe_device_open (AfeDevice *device, GError **error);

/* The first half of that, which accepts a grabber that does not suit the settings. */
gboolean afe_device_open_grabber (AfeDevice *device, GError **error);

/* Takes @setting from @settings, unless it does not suit the board. Every call for sim-board
 * injects the faults that it names, whether or not its text has changed. */
gboolean afe_device_change (AfeDevice *device, const AfeSetting *setting,
                            const AfeSettings *settings, GError **error);

/* They point into @device. */
AfeConditions afe_device_get_conditions (const AfeDevice *device);
