adjust_benchmark = executable('adjust-benchmark',
  'benchmark.c', 'compare.c', 'subject.c', 'trial.c',
  dependencies: backend_dep,
)

adjust_shapes = executable('test-shapes', 'cable.c', 'shapes.c', dependencies: backend_dep)
test('adjust-shapes', adjust_shapes, suite: 'unit', timeout: 300)

# Each 20 sources hold every kind of picture.
sanitized = get_option('b_sanitize') != 'none'
test('adjust-quick', adjust_benchmark,
  args: ['--count', sanitized ? '20' : '100', '--max-pixels', sanitized ? '307200' : '800000'],
  suite: 'unit',
  timeout: 300,
)
benchmark('adjust', adjust_benchmark, timeout: 1800)

foreach name : ['evidence', 'geometry', 'levels', 'memory']
  program = executable('test-' + name, name + '.c',
    link_with: fixture_lib,
    dependencies: [element_dep, check_dep],
  )
  test('adjust-' + name, program, suite: 'unit', timeout: 300)
endforeach
