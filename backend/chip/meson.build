backend_sources += files(
  'chip.c',
  'fields.c',
  'fms9874a-family.c',
  'fms9874a-fields.c',
  'fms9874a.c',
  'model.c',
  'registers.c',
  'x980xx-family.c',
  'x980xx-fields.c',
  'x980xx.c',
)
