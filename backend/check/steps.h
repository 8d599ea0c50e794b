/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The inside of the check:
 *
 *   check.c     the order of the steps
 *   chip.c      whether the chip is there, and is the one named
 *   grabber.c   what of the contract the grabber offers
 *   sync.c      sync, mode and PLL
 *   window.c    who cuts the picture out of the raster
 *   bus.c       puts known steps on the data bus, with the chip's offsets
 *   bits.c      judges what arrives
 *   findings.c  passes the findings on
 *
 * A function that returns FALSE has found something that the later steps cannot do without. */

#pragma once

#include "check/check.h"
#include "grabber/queue.h"

typedef struct {
  AfeSettings settings;
  AfeAwait await;
  AfeDevice *device;   /* Open for the first steps, which may not trust the chip. */
  AfeCapture *capture; /* For the rest, which take the element's own path. */
  AfeBusReport *bus;

  /*< private >*/
  AfeFindingFunc func;
  gpointer user_data;
  AfeStep next;
  const char *obstacle; /* The last step that failed. */
} AfeCheck;

/* Reports the steps before @step that have no finding as untested. So do the next three. */
void afe_check_skip_to (AfeCheck *check, AfeStep step);

void afe_check_note (AfeCheck *check, AfeStep step, AfeVerdict verdict, const char *format, ...)
    G_GNUC_PRINTF (4, 5);

/* These return FALSE. The second takes the summary and the cause from @error. */
gboolean afe_check_fail (AfeCheck *check, AfeStep step, const char *fault, const char *cause,
                         const char *format, ...) G_GNUC_PRINTF (5, 6);
gboolean afe_check_fail_with (AfeCheck *check, AfeStep step, const char *fault,
                              const GError *error);

/* @failure is why the device's frontend, or its grabber, did not open; else NULL. */
gboolean afe_check_chip (AfeCheck *check, const GError *failure);
gboolean afe_check_grabber (AfeCheck *check, const GError *failure);

/* What became of the wait for a first frame. */
typedef struct {
  gboolean got_frame;
  const GError *error; /* Or NULL. */
} AfeAttempt;

gboolean afe_check_sync (AfeCheck *check, const AfeAttempt *attempt);
gboolean afe_check_stream (AfeCheck *check, const AfeAttempt *attempt);
gboolean afe_check_window (AfeCheck *check, const AfeWindow *window);
void afe_check_bus (AfeCheck *check);

/* @frame has no slot if none came by the deadline. */
gboolean afe_check_take_frame (AfeGrabber *grabber, AfeQueue *queue, gint64 deadline_ns,
                               AfeRawFrame *frame, GError **error);

/* The V4L2_IN_ST_ flags of the grabber's input; 0 if it does not tell. */
guint32 afe_check_input_status (AfeGrabber *grabber);

gboolean afe_check_offers (const AfeGrabber *grabber, gboolean ypbpr);
