# The element among other elements.
player_lib = static_library('pipeline-player', 'player.c', dependencies: [element_dep, check_dep])

foreach name : ['clock', 'caps', 'properties', 'recording', 'virtual-clock']
  program = executable('test-' + name, name + '.c',
    c_args: '-DAFE_SOURCE_DIR="@0@"'.format(meson.project_source_root()),
    link_with: [player_lib, fixture_lib],
    dependencies: [element_dep, check_dep],
  )
  test('pipeline-' + name, program, suite: ['pipelines', 'external'], timeout: 300)
endforeach
