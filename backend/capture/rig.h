/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* An opened board, and the settings that have been found to suit it. */

#pragma once

#include "capture/frontend.h"
#include "capture/settings.h"
#include "grabber/grabber.h"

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
} AfeRig;

/* Reads the files and checks the settings, and opens nothing. @port is NULL except in tests. */
AfeRig *afe_rig_new (const AfeSettings *settings, AfePort *port, GError **error);
void afe_rig_free (AfeRig *rig);
G_DEFINE_AUTOPTR_CLEANUP_FUNC (AfeRig, afe_rig_free)

/* Claims the grabber and then the chips, and writes to neither. */
gboolean afe_rig_open (AfeRig *rig, GError **error);

/* Takes @setting from @settings, unless it does not suit the board. */
gboolean afe_rig_change (AfeRig *rig, const AfeSetting *setting, const AfeSettings *settings,
                         GError **error);
