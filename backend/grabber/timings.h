/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* DV timings: measuring the sync, and placing the capture window. */

#pragma once

#include "grabber/grabber.h"
#include "mode/sync.h"

typedef enum {
  AFE_MEASURED,
  AFE_MEASURED_NOTHING,
  AFE_MEASURED_UNSTABLE,
  AFE_MEASURED_OUT_OF_RANGE, /* The sync has a line rate only if the driver gave figures. */
  AFE_MEASURED_NONSENSE,
  AFE_MEASURING_FAILED, /* With an error. */
} AfeMeasured;

/* In the grabber's samples, and in lines from the VSYNC that it receives. */
typedef struct {
  guint x, width;
  guint y; /* Lines skipped, in the first field if interlaced. */
  guint y_field2;
  guint height; /* Of the whole frame. */
} AfeGrabberWindow;

/* Leaves the source of @sync unset: the grabber does not know it. */
AfeMeasured afe_grabber_measure (AfeGrabber *grabber, AfeSync *sync, GError **error);

/* Asks for @window on lines of @total samples, and updates it to what the grabber made of it.
 * Fails with AFE_ERROR_UNSUPPORTED if the grabber will not have it, or anything near it. */
gboolean afe_grabber_set_window (AfeGrabber *grabber, const AfeSync *sync, guint total,
                                 AfeGrabberWindow *window, GError **error);

/* For a grabber that takes only standard timings, or none. */
gboolean afe_grabber_set_standard (AfeGrabber *grabber, const AfeMode *mode,
                                   AfeGrabberWindow *window, GError **error);
