# Each name is a gst-check file in this folder. They run in this order, in one boot: those that link
# a layer of the backend, then those that load the plugin as it is installed.
# guest.h controls the drivers, and player.h checks each buffer against vivid's colour bars.
# The guest's clock leaps while it waits for one of the host's files, so a test must read its files
# before it starts timing.
kernel_layer_tests = [
  'port',
  'grabber',
]
kernel_plugin_tests = [
  'registers',
  'signal',
  'buffers',
  'sharing',
  'faults',
  'selection',
]

if meson.is_cross_build()
  subdir_done()
endif

guest_deps = [check_dep, gst_deps, i2c_dep]
guest_lib = static_library('guest', 'guest.c', 'bars.c', 'exporter.c', 'player.c',
  dependencies: guest_deps,
)

kernel_programs = []
foreach name : kernel_layer_tests + kernel_plugin_tests
  kernel_programs += executable('test-' + name, name + '.c',
    link_with: guest_lib,
    dependencies: [guest_deps, name in kernel_layer_tests ? backend_dep : []],
  )
endforeach

guest_env = {
  # The guest's clock can leap past any limit, so the host keeps the time.
  'CK_DEFAULT_TIMEOUT': '0',
  'GST_PLUGIN_PATH': plugin_dir,
}

test('kernel', find_program('boot'),
  args: ['--virtual-time', '--timeout', '800', '--results', meson.current_build_dir() / 'results',
    files('run-each'), kernel_programs],
  depends: plugin,
  env: guest_env,
  suite: 'kernel',
  priority: 10,
  timeout: 900,
)

# A boot of its own, so that the tests above need no kernel headers.
test('kernel-vimc', find_program('with-vimc'),
  args: [meson.current_build_dir() / 'vimc', '--virtual-time', '--timeout', '800',
    executable('test-vimc', 'vimc.c', link_with: guest_lib, dependencies: guest_deps)],
  depends: plugin,
  env: guest_env,
  suite: 'kernel',
  timeout: 900,
)

subdir('subdev')
