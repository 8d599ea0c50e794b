/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A timing for a signal that nothing else describes. */

#pragma once

#include "mode/sync.h"

/* Always valid. Its window is 4:3 with usual porches, unless @max_clock_hz allows fewer samples. */
AfeMode afe_mode_generic (const AfeSync *sync, double max_clock_hz);
