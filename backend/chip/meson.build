backend_sources += files(
  'model.c',
)
