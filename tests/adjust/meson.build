player_dep = declare_dependency(
  link_with: static_library('player', 'compare.c', 'player.c', 'screens.c',
    dependencies: backend_dep,
  ),
  dependencies: backend_dep,
)

adjust_benchmark = executable('adjust-benchmark', 'benchmark.c', 'subject.c', 'trial.c',
  dependencies: player_dep,
)
timings_benchmark = executable('timings-benchmark', 'timings.c', dependencies: player_dep)
boots_benchmark = executable('boots-benchmark', 'boots.c', dependencies: player_dep)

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

real_timings = files('../data/timings.tsv')
test('adjust-timings', timings_benchmark,
  args: [real_timings, '--every', sanitized ? '12' : '1'],
  suite: 'unit',
  timeout: 600,
)
benchmark('timings', timings_benchmark, args: real_timings, timeout: 600)

test('adjust-boots', boots_benchmark,
  args: ['--frames', '20'] + (sanitized ? ['--only', 'dos/late'] : []),
  suite: 'unit',
  timeout: 600,
)
benchmark('boots', boots_benchmark, timeout: 1800)

test('adjust-machines', executable('test-machines', 'machines.c', dependencies: player_dep),
  suite: 'unit',
  timeout: 300,
)

counted_loops = '-Wl,--wrap=afe_pixels_scan,--wrap=afe_pixels_peak,--wrap=afe_pixels_sum_edges'
foreach name : ['evidence', 'geometry', 'levels', 'memory', 'reads']
  program = executable('test-' + name, name + '.c',
    link_args: name == 'reads' ? counted_loops : [],
    link_with: fixture_lib,
    dependencies: [element_dep, check_dep],
  )
  test('adjust-' + name, program, suite: 'unit', timeout: 300)
endforeach
