/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Which pixel formats a video node offers, and which bus codes go with each. */

#pragma once

#include <linux/videodev2.h>

#include "grabber/pads.h"

typedef struct {
  AfePort *port;
  int fd;
  enum v4l2_buf_type type;
  gboolean lists_by_code; /* V4L2_CAP_IO_MC */
  AfePads *pads;
  gboolean tries_codes; /* The list may depend on the pads, so each bus code is tried on them. */
} AfeOfferQuery;

/* By a format's place in afe_formats(). */
typedef struct {
  guint32 listed;                     /* A bit for each. */
  AfeBusCodes codes[AFE_MAX_FORMATS]; /* Empty if the pads cannot carry it. */
} AfeOffer;

/* Leaves the pads with the format that the last of them had. Returns -errno. */
int afe_offer_find (const AfeOfferQuery *query, AfeOffer *offer);
