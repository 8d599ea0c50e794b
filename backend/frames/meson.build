backend_sources += files(
  'assemble.c',
  'digitizer.c',
  'stream.c',
  'timestamps.c',
)
