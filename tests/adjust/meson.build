adjust_benchmark = executable('adjust-benchmark',
  'benchmark.c', 'compare.c', 'subject.c', 'trial.c',
  dependencies: backend_dep,
)
