backend_sources += files(
  'format.c',
  'grabber.c',
  'pixfmt.c',
  'queue.c',
  'slot.c',
  'timings.c',
)
