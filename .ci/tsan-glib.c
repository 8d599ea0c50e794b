/* SPDX-License-Identifier: LGPL-2.1-or-later */

/* GLib builds its locks on futexes, which ThreadSanitizer cannot see. Preloaded, this tells it the
 * order that they impose. */

#include <dlfcn.h>
#include <glib.h>

/* Weak, because the build tools inherit the preload and have no sanitizer. */
void __tsan_acquire (void *address) __attribute__ ((weak));
void __tsan_release (void *address) __attribute__ ((weak));

/* GLib's own function. Looked up once, as dlsym() takes a lock that constructors run under. */
#define REAL(function)                                                                             \
  ({                                                                                               \
    static __typeof__ (function) *real;                                                            \
    if (!real)                                                                                     \
      real = dlsym (RTLD_NEXT, #function);                                                         \
    real;                                                                                          \
  })

static void
acquired (GMutex *mutex)
{
  if (__tsan_acquire)
    __tsan_acquire (mutex);
}

static void
releasing (GMutex *mutex)
{
  if (__tsan_release)
    __tsan_release (mutex);
}

void
g_mutex_lock (GMutex *mutex)
{
  REAL (g_mutex_lock) (mutex);
  acquired (mutex);
}

gboolean
g_mutex_trylock (GMutex *mutex)
{
  gboolean locked = REAL (g_mutex_trylock) (mutex);

  if (locked)
    acquired (mutex);
  return locked;
}

void
g_mutex_unlock (GMutex *mutex)
{
  releasing (mutex);
  REAL (g_mutex_unlock) (mutex);
}

void
g_cond_wait (GCond *cond, GMutex *mutex)
{
  releasing (mutex);
  REAL (g_cond_wait) (cond, mutex);
  acquired (mutex);
}

gboolean
g_cond_wait_until (GCond *cond, GMutex *mutex, gint64 end_time)
{
  gboolean signalled;

  releasing (mutex);
  signalled = REAL (g_cond_wait_until) (cond, mutex, end_time);
  acquired (mutex);
  return signalled;
}
