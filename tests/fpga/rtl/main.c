/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* "test-pins PREFIX MODEL..." runs the tests whose paths start with PREFIX, on each model.
 * The script "simulate" builds the models and calls it. */

#include <dlfcn.h>
#include <string.h>

#include "bench.h"

typedef struct {
  const Model *model;
  const Test *test;
} Job;

static const struct {
  const char *name;
  const Test *tests;
} groups[] = {
  { "sync", sync_tests }, { "window", window_tests }, { "faults", fault_tests },
  { "bus", bus_tests },   { "edid", edid_tests },
};

static void
run_job (gconstpointer data)
{
  const Job *job = data;
  g_autofree Bench *bench = g_new (Bench, 1);

  bench_init (bench, job->model);
  job->test->run (bench);
  bench_clear (bench);
}

/* Returns how many. */
static int
add_tests (const char *prefix, const char *file, gboolean first)
{
  g_autofree char *variant = g_path_get_basename (file);
  void *library = dlopen (file, RTLD_NOW);
  Job job = { library ? dlsym (library, "model") : NULL };
  int count = 0;

  if (!job.model)
    g_error ("%s", dlerror ());
  variant[strcspn (variant, ".")] = '\0';
  for (gsize i = 0; i < G_N_ELEMENTS (groups); i++) {
    for (job.test = groups[i].tests; job.test->name; job.test++) {
      g_autofree char *path =
          g_strdup_printf ("/%s/%s/%s", variant, groups[i].name, job.test->name);

      if (g_str_has_prefix (path, prefix) &&
          (g_test_slow () || (!job.test->slow && (first || !job.test->once)))) {
        g_test_add_data_func_full (path, g_memdup2 (&job, sizeof job), run_job, g_free);
        count++;
      }
    }
  }
  return count;
}

int
main (int argc, char **argv)
{
  int count = 0;

  g_test_init (&argc, &argv, NULL);
  for (int i = 2; i < argc; i++)
    count += add_tests (argv[1], argv[i], i == 2);
  if (count == 0) {
    g_printerr ("No test has that path. \"simulate --list\" names them.\n");
    return 1;
  }
  return g_test_run ();
}
