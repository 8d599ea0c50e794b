/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* Takes the virtual board's place in a build with -Dvirtual-board=disabled. */

#include "common/error.h"
#include "sim/sim.h"

static gboolean
refuse (GError **error)
{
  return afe_fail (error, AFE_ERROR_NOT_FOUND,
                   "This build has no virtual board. Set device to a real grabber, or build again "
                   "with -Dvirtual-board=enabled.");
}

AfePort *
afe_sim_new (const char *options, GError **error)
{
  refuse (error);
  return NULL;
}

gboolean
afe_port_is_sim (const AfePort *port)
{
  return FALSE;
}

gboolean
afe_sim_configure (AfePort *sim, const char *options, GError **error)
{
  return refuse (error);
}

gboolean
afe_sim_plug (AfePort *sim, guint input, const char *source, const GArray *user_modes,
              GError **error)
{
  return refuse (error);
}

gboolean
afe_sim_has_subdev (AfePort *sim)
{
  return FALSE;
}
