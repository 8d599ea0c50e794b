backend_sources += files(
  'chip.c',
  'fms9874a.c',
  'model.c',
  'registers.c',
  'x980xx.c',
)
