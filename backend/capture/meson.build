backend_sources += files(
  'assemble.c',
  'cadence.c',
  'calibration.c',
  'capture.c',
  'deliver.c',
  'finder.c',
  'follow.c',
  'framing.c',
  'frontend.c',
  'lock.c',
  'probe.c',
  'report.c',
  'rig.c',
  'sampling.c',
  'settings.c',
  'setup.c',
  'source.c',
  'status.c',
  'stream.c',
)

# For afe-ctl alone.
inspection_sources = files(
  'check.c',
  'check-bits.c',
  'check-bus.c',
  'check-chip.c',
  'check-grabber.c',
  'check-sync.c',
  'inspect.c',
)
