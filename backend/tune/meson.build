backend_sources += files(
  'adjuster.c',
  'clock.c',
  'extent.c',
  'glance.c',
  'image.c',
  'levels.c',
  'place.c',
  'profile.c',
  'settle.c',
  'survey.c',
  'tracker.c',
  'watch.c',
)
