/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The backend's settings as GObject properties. */

#pragma once

#include <gst/gst.h>

#include "settings/settings.h"

/* Gives them the IDs from @first_id on, in the order of afe_settings_table(). */
void gst_afe_properties_install (GObjectClass *klass, guint first_id);

void gst_afe_property_set (const AfeSetting *setting, AfeSettings *settings, const GValue *value);
void gst_afe_property_get (const AfeSetting *setting, const AfeSettings *settings, GValue *value);
