/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* A captured frame as a PNG file. */

#pragma once

#include "capture/capture.h"

/* RGB is saved as it is. YPbPr is converted from studio swing. */
gboolean afe_snapshot_save (const AfeFrame *frame, const char *path, GError **error);
