# Stock receivers.

foreach name : ['drivers', 'raster', 'window']
  program = executable('test-' + name, name + '.c',
    include_directories: include_directories('../element'),
    link_with: fixture_lib,
    dependencies: [element_dep, check_dep],
  )
  test('receivers-' + name, program, suite: 'unit', timeout: 300)
endforeach

test('receivers-check',
  executable('test-check', 'check.c', '../cli/run.c',
    include_directories: include_directories('../cli'),
    dependencies: [cli_dep, check_dep],
  ),
  suite: 'cli',
  timeout: 300,
)
