/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "capture/requests.h"

#include "common/error.h"

struct AfeRequests {
  AfeDevice *device;
  AfeSettings seen; /* As last looked at, whether applied or not. */

  GMutex lock;
  AfeSettings requested; /* Under the lock. */
  guint pending;         /* Atomic. */
};

AfeRequests *
afe_requests_new (AfeDevice *device, const AfeSettings *settings)
{
  AfeRequests *self = g_new0 (AfeRequests, 1);

  self->device = device;
  g_mutex_init (&self->lock);
  afe_settings_copy (&self->requested, settings);
  afe_settings_copy (&self->seen, settings);
  return self;
}

void
afe_requests_free (AfeRequests *self)
{
  afe_settings_clear (&self->requested);
  afe_settings_clear (&self->seen);
  g_mutex_clear (&self->lock);
  g_free (self);
}

void
afe_requests_post (AfeRequests *self, AfeRequest request)
{
  g_atomic_int_or (&self->pending, request);
  self->device->port->ops->wake (self->device->port);
}

void
afe_requests_post_settings (AfeRequests *self, const AfeSettings *settings)
{
  g_mutex_lock (&self->lock);
  afe_settings_copy (&self->requested, settings);
  g_mutex_unlock (&self->lock);
  afe_requests_post (self, AFE_REQUEST_SETTINGS);
}

gboolean
afe_requests_has (AfeRequests *self, AfeRequest request)
{
  return (g_atomic_int_get (&self->pending) & request) != 0;
}

gboolean
afe_requests_take (AfeRequests *self, AfeRequest request)
{
  return (g_atomic_int_get (&self->pending) & request) &&
         (g_atomic_int_and (&self->pending, ~request) & request);
}

AfeEffect
afe_requests_apply_settings (AfeRequests *self, GPtrArray *refusals)
{
  g_auto (AfeSettings) requested = { 0 };
  guint n_settings;
  const AfeSetting *table = afe_settings_table (&n_settings);
  AfeEffect effects = 0;

  g_mutex_lock (&self->lock);
  afe_settings_copy (&requested, &self->requested);
  g_mutex_unlock (&self->lock);

  for (const AfeSetting *setting = table; setting < table + n_settings; setting++) {
    g_autoptr (GError) error = NULL;

    if (setting->effect == AFE_EFFECT_WIRING ||
        afe_setting_equal (setting, &requested, &self->seen))
      continue;
    afe_setting_copy (setting, &self->seen, &requested);
    if (afe_device_change (self->device, setting, &requested, &error))
      effects |= setting->effect;
    else
      g_ptr_array_add (refusals,
                       g_error_new (AFE_ERROR, AFE_ERROR_SETTINGS, "%s The previous %s stays.",
                                    error->message, setting->name));
  }
  return effects;
}
