controller_dep = dependency('gstreamer-controller-1.0', version: '>= 1.20')

foreach name : ['balance', 'control', 'debug', 'preset', 'provider', 'uri']
  program = executable('test-' + name, name + '.c',
    c_args: '-DAFE_SOURCE_DIR="@0@"'.format(meson.project_source_root()),
    link_with: fixture_lib,
    dependencies: [element_dep, check_dep, controller_dep],
  )
  test('interface-' + name, program, suite: 'interfaces', timeout: 300)
endforeach

if not meson.is_cross_build()
  test('exports', find_program('exports'), args: plugin, suite: ['interfaces', 'external'])
endif
