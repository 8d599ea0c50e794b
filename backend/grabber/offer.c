/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "grabber/offer.h"

#include <errno.h>

#define MAX_ENTRIES 256

/* What VIDIOC_ENUM_FMT gives. */
typedef struct {
  guint32 known; /* A bit for each of afe_formats(). */
  guint n_entries;
} Listing;

static int
list_formats (const AfeOfferQuery *query, guint32 code, Listing *listing)
{
  guint n_known;
  const AfeFormat *known = afe_formats (&n_known);

  for (*listing = (Listing){ 0 }; listing->n_entries < MAX_ENTRIES; listing->n_entries++) {
    struct v4l2_fmtdesc entry = {
      .index = listing->n_entries,
      .type = query->type,
      .mbus_code = query->lists_by_code ? code : 0,
    };
    int result = afe_port_ioctl (query->port, query->fd, VIDIOC_ENUM_FMT, &entry);

    /* A driver that lists by its pad's code may have any error for a code that it does not know. */
    if (result < 0)
      return result == -EINVAL || (query->tries_codes && result != -ENODEV) ? 0 : result;
    for (guint i = 0; i < n_known; i++)
      listing->known |= (guint32) (known[i].fourcc == entry.pixelformat) << i;
  }
  return 0;
}

/* For a driver that lists only its current format, as Xilinx's video DMA does. Both kinds of node
 * begin their format with the same three fields. */
static guint32
try_formats (const AfeOfferQuery *query)
{
  guint n_known;
  const AfeFormat *known = afe_formats (&n_known);
  guint32 taken = 0;

  for (guint i = 0; i < n_known; i++) {
    struct v4l2_format format = { query->type, .fmt.pix = { 640, 480, known[i].fourcc } };

    if (V4L2_TYPE_IS_MULTIPLANAR (query->type))
      format.fmt.pix_mp.num_planes = 1;
    if (afe_port_ioctl (query->port, query->fd, VIDIOC_TRY_FMT, &format) == 0 &&
        format.fmt.pix.pixelformat == known[i].fourcc)
      taken |= 1U << i;
  }
  return taken;
}

static void
add_formats (AfeOffer *offer, guint32 formats, AfeBusCodes codes)
{
  guint n_known;
  const AfeFormat *known = afe_formats (&n_known);

  offer->listed |= formats;
  for (guint i = 0; i < n_known; i++) {
    if (formats & 1U << i)
      offer->codes[i] |= codes & afe_bus_codes_for (&known[i]);
  }
}

/* What the node says while the pads carry each code in turn. */
typedef struct {
  AfeBusCodes carried;
  gboolean varies; /* Its list depends on the code. */
  AfeOffer listed, tried;
} Answers;

static int
list_by_code (const AfeOfferQuery *query, const Listing *plain, Answers *answers)
{
  struct v4l2_mbus_framefmt found;
  int result = afe_pads_get (query->pads, &found);

  /* A pad that does not exist is reported when the format is set. */
  if (result == -EINVAL)
    return 0;
  for (guint i = 0; afe_bus_code (i) && result == 0; i++) {
    struct v4l2_mbus_framefmt format = found;
    Listing listing;

    format.code = afe_bus_code (i);
    result = afe_pads_set (query->pads, &format);
    if (result < 0 || !afe_pads_carry (query->pads, afe_bus_code (i)))
      continue;
    result = list_formats (query, format.code, &listing);
    add_formats (&answers->listed, listing.known, 1U << i);
    answers->carried |= 1U << i;
    answers->varies |= listing.known != plain->known || listing.n_entries != plain->n_entries;
    if (plain->n_entries == 1 && !answers->varies)
      add_formats (&answers->tried, try_formats (query), 1U << i);
  }
  return result < 0 ? result : afe_pads_set (query->pads, &found);
}

int
afe_offer_find (const AfeOfferQuery *query, AfeOffer *offer)
{
  Answers answers = { 0 };
  Listing plain;
  int result = list_formats (query, 0, &plain);

  if (result == 0 && query->tries_codes)
    result = list_by_code (query, &plain, &answers);
  if (result < 0)
    return result;
  *offer = answers.varies ? answers.listed : answers.tried;
  if (plain.n_entries == 1 && !answers.carried)
    plain.known |= try_formats (query);
  add_formats (offer, plain.known, answers.varies ? 0 : answers.carried ?: G_MAXUINT32);
  return 0;
}
