/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The timings of VESA DMT and CTA-861. */

#pragma once

#include "mode/mode.h"

/* Appends them to @modes, an array of AfeMode. */
void afe_standards_append (GArray *modes);

/* Whether @mode has the size, totals and clock of SDTV or HDTV, or is sampled as BT.601 has it. */
gboolean afe_standards_is_television (const AfeMode *mode);
