/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The built-in modes: VESA DMT, television, and the shipped presets. */

#pragma once

#include "mode/mode.h"

const AfeMode *afe_mode_table (guint *n_modes);

/* Resolves a name or a modeline. @user_modes, an array of AfeMode or NULL, is searched first. */
gboolean afe_mode_lookup (const char *text, const GArray *user_modes, AfeMode *mode,
                          GError **error);
