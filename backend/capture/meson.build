backend_sources += files(
  'capture.c',
  'deliver.c',
  'follow.c',
  'lock.c',
  'probe.c',
  'report.c',
  'source.c',
)
