backend_sources += files(
  'error.c',
  'keyfile.c',
  'keys.c',
  'log.c',
  'text.c',
)
