backend_sources += files(
  'format.c',
  'grabber.c',
  'media.c',
  'offer.c',
  'pads.c',
  'pixfmt.c',
  'queue.c',
  'slot.c',
  'timings.c',
)
