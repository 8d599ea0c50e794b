/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* What the chip is to be told for a mode: divider, clamp, coast, filter and levels. */

#pragma once

#include "chip/chip.h"
#include "plan/source.h"

/* For the time without a mode. Keeps the route. */
void afe_setup_idle (AfeChipConfig *config, const AfeSettings *settings);

/* All but the levels and the phase. @sampling is that of a probe, or else the source's own. */
void afe_setup_timing (AfeChipConfig *config, const AfeSource *source, const AfeSampling *sampling,
                       gboolean probing);

/* The gain and offset that give a channel its nominal swing. */
AfeLevels afe_setup_nominal_levels (gboolean ypbpr);

/* The user's levels on top of the nominal ones and of what the adjustment found. */
AfeLevels afe_setup_levels (const AfeSettings *settings, const AfeTuning *tuning, gboolean ypbpr);

/* The reverse: what @applied comes to in the user's terms. */
AfeLevels afe_setup_explain_levels (const AfeLevels *applied, const AfeTuning *tuning,
                                    gboolean ypbpr);
