backend_sources += files(
  'assemble.c',
  'stream.c',
  'timestamps.c',
)
