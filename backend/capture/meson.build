backend_sources += files(
  'capture.c',
  'delivery.c',
  'detection.c',
  'digitizer.c',
  'monitoring.c',
  'probing.c',
  'reporter.c',
  'requests.c',
)
