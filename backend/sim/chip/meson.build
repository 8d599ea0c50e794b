backend_sources += files(
  'chip.c',
  'circuit.c',
  'conversion.c',
  'converter.c',
  'fms9874a.c',
  'gpio.c',
  'i2c.c',
  'x980xx.c',
)
