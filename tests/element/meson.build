fixture_lib = static_library('element-fixture', 'judge.c', 'fixture.c', dependencies: [element_dep, check_dep])

element_tests = {
  'boards': 'unit',
  'buffers': 'unit',
  'changes': 'unit',
  'errors': 'unit',
  'faults': 'unit',
  'grabbers': 'unit',
  'knobs': 'unit',
  'modes': 'unit',
  'signal': 'unit',
  'soak': 'unit',
  'sync': 'unit',
  'threads': ['unit', 'threads'],
  'time': 'unit',
}

foreach name, suites : element_tests
  program = executable('test-' + name, name + '.c',
    link_with: fixture_lib,
    dependencies: [element_dep, check_dep],
  )
  test('element-' + name, program, suite: suites, timeout: 300)
endforeach
