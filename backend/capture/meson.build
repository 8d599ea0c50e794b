backend_sources += files(
  'calibration.c',
)
