/* SPDX-License-Identifier: LGPL-2.1-or-later */

#include "board/frontend.h"

#include "common/error.h"

#define PIN_SETTLING_NS (2 * AFE_MILLISECOND)

static void
let_pins_settle (AfePort *port)
{
  gint64 deadline_ns = afe_port_now (port) + PIN_SETTLING_NS;

  while (afe_port_now (port) < deadline_ns && port->ops->poll (port, NULL, 0, deadline_ns) >= 0)
    continue;
}

static gboolean
open_line (AfeFrontend *self, AfeGpio *gpio, const AfeBoardGpio *wire, const char *role,
           GError **error)
{
  if (!wire->device)
    return TRUE;
  if (!afe_gpio_open (gpio, self->port, wire->device, wire->offset, wire->active_low, role, error))
    return FALSE;
  let_pins_settle (self->port);
  return TRUE;
}

static gboolean
open_chips (AfeFrontend *self, const AfeChipModel *model, GError **error)
{
  const AfeBoard *board = self->board;
  const guint addresses[] = { board->i2c_address, board->second.i2c_address };

  for (guint i = self->n_chips; i < G_N_ELEMENTS (addresses) && addresses[i]; i++) {
    AfeWiring wiring = board->wiring;

    if (i > 0) {
      wiring.invert_toggled = board->second.inverted;
      wiring.crystal_output = AFE_CRYSTAL_KEEP;
    }
    self->chips[i] =
        afe_chip_open (self->port, model, &wiring, board->i2c_device, addresses[i], error);
    if (!self->chips[i])
      return FALSE;
    self->n_chips++;
  }
  return TRUE;
}

/* A reset can disturb the crystal output, so it is kept for a chip that does not answer. */
static gboolean
open_or_revive_chips (AfeFrontend *self, const AfeChipModel *model, GError **error)
{
  g_autoptr (GError) failure = NULL;

  if (open_chips (self, model, &failure))
    return TRUE;
  if (!self->reset.port || self->n_chips > 0 || failure->code == AFE_ERROR_BUSY ||
      failure->code == AFE_ERROR_PERMISSION) {
    g_propagate_error (error, g_steal_pointer (&failure));
    return FALSE;
  }
  for (int active = TRUE; active >= FALSE; active--) {
    if (!afe_gpio_set (&self->reset, active, error))
      return FALSE;
    let_pins_settle (self->port);
  }
  return open_chips (self, model, error);
}

AfeFrontend *
afe_frontend_open (AfePort *port, const AfeBoard *board, const AfeChipModel *model, GError **error)
{
  AfeFrontend *self = g_new0 (AfeFrontend, 1);

  self->port = port;
  self->board = board;
  if (open_line (self, &self->reset, &board->reset, "reset", error) &&
      open_line (self, &self->power_down, &board->power_down, "power-down", error) &&
      open_line (self, &self->csync_invert, &board->csync_invert, "csync-invert", error) &&
      open_or_revive_chips (self, model, error))
    return self;
  afe_frontend_free (self);
  return NULL;
}

void
afe_frontend_free (AfeFrontend *self)
{
  if (self->started && self->config.divider) {
    self->config.standby = TRUE;
    afe_frontend_apply (self, NULL);
  }
  for (guint i = 0; i < self->n_chips; i++)
    afe_chip_free (self->chips[i]);
  afe_gpio_close (&self->reset);
  afe_gpio_close (&self->power_down);
  afe_gpio_close (&self->csync_invert);
  g_free (self);
}

gboolean
afe_frontend_start (AfeFrontend *self, GError **error)
{
  for (guint i = 0; i < self->n_chips; i++) {
    if (!afe_chip_start (self->chips[i], error))
      return FALSE;
  }
  self->started = TRUE;
  return TRUE;
}

/* Its phase must not wrap, which would exchange the two chips' samples. */
static AfeChipConfig
second_config (const AfeFrontend *self)
{
  const AfeBoardSecondChip *second = &self->board->second;
  double last_step = 1 - 1.0 / self->chips[1]->model->family->phase_steps;
  AfeChipConfig config = self->config;

  config.phase_turns += (second->inverted ? 0 : 0.5) + second->phase_trim_degrees / 360;
  config.phase_turns = CLAMP (config.phase_turns, 0, last_step);
  for (guint c = 0; c < AFE_N_CHANNELS; c++) {
    config.levels.gain[c] *= second->gain[c];
    config.levels.offset[c] += second->offset[c];
  }
  return config;
}

static gboolean
disturbs_pll (const AfeChipConfig *a, const AfeChipConfig *b)
{
  return a->standby != b->standby || a->input != b->input || a->sync_source != b->sync_source ||
         a->h_polarity != b->h_polarity || a->tri_level != b->tri_level ||
         a->divider != b->divider || a->sample_rate_hz != b->sample_rate_hz;
}

gboolean
afe_frontend_apply (AfeFrontend *self, GError **error)
{
  gboolean standby = self->config.standby;

  self->relocking |= disturbs_pll (&self->config, &self->written);
  self->written = self->config;
  self->chips[0]->wiring.invert_toggled = self->obey_invert_pin;
  if (!standby && !afe_gpio_set (&self->power_down, FALSE, error))
    return FALSE;
  if (!afe_chip_apply (self->chips[0], &self->config, &self->applied, error))
    return FALSE;
  if (self->n_chips > 1) {
    AfeChipConfig config = second_config (self);
    AfeChipApplied applied;

    if (!afe_chip_apply (self->chips[1], &config, &applied, error))
      return FALSE;
  }
  return !standby || afe_gpio_set (&self->power_down, TRUE, error);
}

gboolean
afe_frontend_check_reset (AfeFrontend *self, gboolean *was_reset, GError **error)
{
  *was_reset = FALSE;
  for (guint i = 0; i < self->n_chips && !self->power_down.active; i++) {
    gboolean this_one = FALSE;

    if (!afe_chip_check_reset (self->chips[i], &this_one, error))
      return FALSE;
    *was_reset |= this_one;
  }
  self->relocking |= *was_reset;
  return TRUE;
}

gboolean
afe_frontend_check_lock (AfeFrontend *self, gboolean *locked, GError **error)
{
  *locked = TRUE;
  if (!self->chips[0]->model->family->has_sync_processor || self->board->wiring.external_clock)
    return TRUE;
  for (guint i = 0; i < self->n_chips; i++) {
    AfeChipStatus status;

    if (!afe_chip_read_status (self->chips[i], FALSE, &status, error))
      return FALSE;
    *locked &= status.locked;
  }
  return TRUE;
}
