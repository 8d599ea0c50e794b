backend_sources += files(
  'gpio.c',
  'linux.c',
  'port.c',
)
