rig_lib = static_library('element-rig', 'judge.c', 'rig.c', dependencies: [element_dep, check_dep])

element_tests = {
  'changes': 'unit',
  'modes': 'unit',
  'signal': 'unit',
  'sync': 'unit',
}

foreach name, suites : element_tests
  program = executable('test-' + name, name + '.c',
    link_with: rig_lib,
    dependencies: [element_dep, check_dep],
  )
  test('element-' + name, program, suite: suites, timeout: 300)
endforeach
