# Stock receivers.

foreach name : ['window']
  program = executable('test-' + name, name + '.c',
    include_directories: include_directories('../element'),
    link_with: fixture_lib,
    dependencies: [element_dep, check_dep],
  )
  test('receivers-' + name, program, suite: 'unit', timeout: 300)
endforeach
