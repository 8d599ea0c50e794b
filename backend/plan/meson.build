backend_sources += files(
  'clamp.c',
  'sampling.c',
  'setup.c',
  'source.c',
  'target.c',
)
