# Each name is a gst-check file in this folder. They run in this order, in one boot.
kernel_tests = [
  'port',
  'grabber',
]

if meson.is_cross_build()
  subdir_done()
endif

guest_lib = static_library('guest', 'guest.c', dependencies: [check_dep, i2c_dep])

kernel_programs = []
foreach name : kernel_tests
  kernel_programs += executable('test-' + name, name + '.c',
    link_with: guest_lib,
    dependencies: [backend_dep, check_dep],
  )
endforeach

test('kernel', find_program('boot'),
  args: ['--timeout', '400', '--results', meson.current_build_dir() / 'results',
    files('run-each'), kernel_programs],
  env: {
    'CK_DEFAULT_TIMEOUT': '60',
    'GST_PLUGIN_PATH': meson.project_build_root() / 'gst',
  },
  suite: 'kernel',
  priority: 10,
  timeout: 900,
)
