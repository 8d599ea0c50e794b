backend_sources += files(
  'device.c',
  'sync-detector.c',
  'window.c',
)
