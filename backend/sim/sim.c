/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* The board's state from first to last: the passing of its time, and the changes made to it. */

#include "sim/sim.h"

#include <math.h>

#include "common/error.h"
#include "common/log.h"
#include "sim/state.h"

/* A plug, or else a change of options. */
typedef struct {
  gint64 time_ns;
  guint input;
  AfeSimSource *source;
  char *options;
} Change;

static void
change_free (gpointer data)
{
  Change *change = data;

  afe_sim_source_unref (change->source);
  g_free (change->options);
  g_free (change);
}

static void
plug (AfeSim *sim, guint input, AfeSimSource *source)
{
  g_autoptr (AfeSimSource) old = sim->inputs[input - 1];

  AFE_LOG (SIM, "input %u now has %s", input, source ? source->mode.name : "nothing");
  sim->inputs[input - 1] = afe_sim_source_ref (source);
  if (source) {
    source->serial = source->timeline = ++sim->n_plugs;
    source->timeline_ns = source->plugged_ns = source->origin_ns = sim->time_ns;
    if (old && afe_sim_source_same_sync (old, source)) {
      source->timeline = old->timeline;
      source->timeline_ns = old->timeline_ns;
      source->origin_ns =
          afe_sim_source_next_vsync (old, sim->time_ns + 1, NULL) - llround (source->frame_ns);
    }
  }
  afe_sim_circuit_update (sim);
}

static void
remove_grabber (AfeSim *sim)
{
  for (guint i = 0; i < sim->files->len; i++) {
    AfeSimFile *file = sim->files->pdata[i];

    file->dead |= file->kind <= AFE_SIM_FILE_MEDIA;
  }
  afe_sim_queue_release (sim);
}

static void
hold_gpios (AfeSim *sim)
{
  sim->gpio_levels[AFE_SIM_GPIO_RESET] = sim->options.wiring.held != AFE_SIM_HELD_RESET;
  sim->gpio_levels[AFE_SIM_GPIO_POWER_DOWN] = sim->options.wiring.held != AFE_SIM_HELD_POWER_DOWN;
}

static void
strike_once (AfeSim *sim)
{
  AfeSimFaults *faults = &sim->options.faults;

  if (faults->chip_reset)
    afe_sim_circuit_reset (sim);
  if (faults->queue_error)
    sim->queue.failed = TRUE;
  faults->chip_reset = faults->queue_error = FALSE;
}

static gboolean
parse_change (const AfeSim *sim, const char *text, AfeSimOptions *options, GError **error)
{
  *options = sim->options;
  if (!afe_sim_options_parse (options, text, error))
    return FALSE;
  if (options->clock != sim->options.clock)
    return afe_fail (
        error, AFE_ERROR_SETTINGS,
        "A running virtual board cannot change its clock. Give clock= when it is made.");
  return TRUE;
}

static gboolean
configure (AfeSim *sim, const char *text, GError **error)
{
  AfeSimOptions old = sim->options, options;

  if (!parse_change (sim, text, &options, error))
    return FALSE;
  AFE_LOG (SIM, "options: %s", text);
  sim->options = options;
  if (options.chip != old.chip)
    afe_sim_circuit_power_on (sim);
  if (options.wiring.held != old.wiring.held)
    hold_gpios (sim);
  if (options.faults.removed)
    remove_grabber (sim);
  if (sim->queue.n_buffers == 0 &&
      !afe_sim_same_bytes (&options.driver, &old.driver, sizeof old.driver))
    afe_sim_video_follow_window (sim);
  strike_once (sim);
  afe_sim_circuit_update (sim);
  if (options.faults.out_of_range != old.faults.out_of_range)
    afe_sim_measure_restart (sim, 0);
  return TRUE;
}

gint64
afe_sim_next_event_ns (const AfeSim *sim)
{
  const Change *change = sim->schedule.head ? sim->schedule.head->data : NULL;
  gint64 next_ns = afe_sim_stream_next_event_ns (sim);

  next_ns = MIN (next_ns, afe_sim_measure_next_event_ns (sim));
  for (guint i = 0; i < AFE_SIM_MAX_CHIPS; i++)
    next_ns = MIN (next_ns, sim->chips[i].latch_ns);
  return change ? MIN (next_ns, change->time_ns) : next_ns;
}

static void
run_due_events (AfeSim *sim)
{
  Change *change = g_queue_peek_head (&sim->schedule);

  if (afe_sim_stream_next_event_ns (sim) <= sim->time_ns)
    afe_sim_stream_step (sim);
  if (afe_sim_measure_next_event_ns (sim) <= sim->time_ns)
    afe_sim_measure_complete (sim);
  for (guint i = 0; i < AFE_SIM_MAX_CHIPS; i++)
    if (sim->chips[i].latch_ns <= sim->time_ns) {
      sim->chips[i].part->family->latch (&sim->chips[i]);
      afe_sim_circuit_update (sim);
    }
  if (change && change->time_ns <= sim->time_ns) {
    if (change->options)
      configure (sim, change->options, NULL);
    else
      plug (sim, change->input, change->source);
    change_free (g_queue_pop_head (&sim->schedule));
  }
}

static void
catch_up (AfeSim *sim)
{
  gint64 now_ns = afe_sim_clock_now (&sim->clock), next_ns;

  while ((next_ns = afe_sim_next_event_ns (sim)) <= now_ns) {
    sim->time_ns = MAX (sim->time_ns, next_ns);
    run_due_events (sim);
  }
  sim->time_ns = now_ns;
}

AfeSim *
afe_sim_enter (AfePort *port)
{
  AfeSim *sim = (AfeSim *) port;

  g_atomic_int_inc (&sim->n_waiting);
  g_mutex_lock (&sim->lock);
  g_atomic_int_add (&sim->n_waiting, -1);
  catch_up (sim);
  return sim;
}

void
afe_sim_leave (AfeSim *sim)
{
  g_mutex_unlock (&sim->lock);
}

void
afe_sim_spend (AfeSim *sim, gint64 duration_ns)
{
  afe_sim_clock_spend (&sim->clock, duration_ns);
  catch_up (sim);
}

AfeSimFile *
afe_sim_file_new (AfeSim *sim, AfeSimFileKind kind)
{
  AfeSimFile *file = g_new0 (AfeSimFile, 1);

  file->kind = kind;
  file->fd = AFE_SIM_FIRST_FD + (int) (sim->n_opens++ % AFE_SIM_FIRST_FD);
  file->claims = g_array_new (FALSE, FALSE, sizeof (guint));
  g_ptr_array_add (sim->files, file);
  sim->counters.descriptors++;
  return file;
}

static void
file_free (gpointer file)
{
  g_array_unref (((AfeSimFile *) file)->claims);
  g_free (file);
}

void
afe_sim_init (AfeSim *sim, const AfeSimOptions *options)
{
  g_mutex_init (&sim->lock);
  afe_sim_clock_init (&sim->clock, options->clock == AFE_SIM_CLOCK_VIRTUAL);
  sim->options = *options;
  sim->files = g_ptr_array_new_with_free_func (file_free);
  sim->mappings = g_hash_table_new (NULL, NULL);
  sim->ioctl_counts = g_hash_table_new (NULL, NULL);
  sim->renderer = afe_sim_renderer_new ();
  sim->measurement.announced = TRUE;
  sim->bus_log.pending_register = -1;
  afe_sim_stream_stop (sim);
  afe_sim_timings_init (sim);
  afe_sim_circuit_power_on (sim);
  hold_gpios (sim);
  strike_once (sim);
}

void
afe_sim_clear (AfeSim *sim)
{
  afe_sim_queue_release (sim);
  g_queue_clear_full (&sim->schedule, change_free);
  afe_sim_source_unref (sim->inputs[0]);
  afe_sim_source_unref (sim->inputs[1]);
  afe_sim_source_unref (sim->view.source);
  afe_sim_renderer_free (sim->renderer);
  g_ptr_array_unref (sim->files);
  g_hash_table_unref (sim->mappings);
  g_hash_table_unref (sim->ioctl_counts);
  afe_sim_clock_clear (&sim->clock);
  g_mutex_clear (&sim->lock);
}

gboolean
afe_sim_has_subdev (AfePort *sim)
{
  g_autoptr (AfeSim) self = afe_sim_enter (sim);

  return self->options.driver.subdev;
}

gboolean
afe_sim_configure (AfePort *sim, const char *options, GError **error)
{
  g_autoptr (AfeSim) self = afe_sim_enter (sim);

  return !options || configure (self, options, error);
}

/* Changes of one time keep their order. */
static int
compare_times (gconstpointer queued, gconstpointer added, gpointer unused)
{
  return ((const Change *) queued)->time_ns <= ((const Change *) added)->time_ns ? -1 : 1;
}

static void
schedule (AfeSim *sim, Change change)
{
  change.time_ns = MAX (change.time_ns, sim->time_ns);
  g_queue_insert_sorted (&sim->schedule, g_memdup2 (&change, sizeof change), compare_times, NULL);
  catch_up (sim);
  afe_sim_clock_note_change (&sim->clock);
}

gboolean
afe_sim_configure_at (AfePort *sim, gint64 time_ns, const char *options, GError **error)
{
  g_autoptr (AfeSim) self = afe_sim_enter (sim);
  AfeSimOptions parsed;

  if (!parse_change (self, options, &parsed, error))
    return FALSE;
  schedule (self, (Change){ time_ns, .options = g_strdup (options) });
  return TRUE;
}

gboolean
afe_sim_plug_at (AfePort *sim, gint64 time_ns, guint input, const char *source,
                 const GArray *user_modes, GError **error)
{
  Change change = { time_ns, input };
  g_autoptr (AfeSim) self = NULL;

  if (input != 1 && input != 2)
    return afe_fail (error, AFE_ERROR_SETTINGS, "The virtual board has no input %u. Use 1 or 2.",
                     input);
  if (!afe_sim_source_new (source, user_modes, &change.source, error))
    return FALSE;
  self = afe_sim_enter (sim);
  schedule (self, change);
  return TRUE;
}

gboolean
afe_sim_plug (AfePort *sim, guint input, const char *source, const GArray *user_modes,
              GError **error)
{
  return afe_sim_plug_at (sim, 0, input, source, user_modes, error);
}
