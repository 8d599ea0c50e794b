adjust_benchmark = executable('adjust-benchmark',
  'benchmark.c', 'compare.c', 'subject.c', 'trial.c',
  dependencies: backend_dep,
)

adjust_shapes = executable('test-shapes', 'cable.c', 'shapes.c', dependencies: backend_dep)
