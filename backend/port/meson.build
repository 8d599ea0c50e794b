backend_sources += files(
  'linux.c',
  'port.c',
)
