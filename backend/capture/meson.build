backend_sources += files(
  'capture.c',
  'delivery.c',
  'detection.c',
  'monitoring.c',
  'probing.c',
  'reporter.c',
)
