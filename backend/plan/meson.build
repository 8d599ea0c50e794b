backend_sources += files(
  'sampling.c',
  'setup.c',
  'source.c',
)
