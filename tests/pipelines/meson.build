# The element among other elements.
player_lib = static_library('pipeline-player', 'player.c', dependencies: [element_dep, check_dep])

# The sanitizers leave out those that load converters and codecs, whose libraries leak.
pipeline_tests = {
  'caps': 'external',
  'clock': 'external',
  'properties': [],
  'recording': 'external',
  'virtual-clock': [],
}

foreach name, suites : pipeline_tests
  program = executable('test-' + name, name + '.c',
    c_args: '-DAFE_SOURCE_DIR="@0@"'.format(meson.project_source_root()),
    link_with: [player_lib, fixture_lib],
    dependencies: [element_dep, check_dep],
  )
  test('pipeline-' + name, program, suite: ['pipelines', suites], timeout: 300)
endforeach
