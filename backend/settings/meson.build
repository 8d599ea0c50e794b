backend_sources += files(
  'settings.c',
  'status.c',
)
