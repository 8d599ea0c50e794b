backend_sources += files(
  'parse.c',
  'settings.c',
  'status.c',
)
