check_sources = files(
  'bits.c',
  'bus.c',
  'check.c',
  'chip.c',
  'findings.c',
  'grabber.c',
  'inspect.c',
  'sync.c',
  'window.c',
)
