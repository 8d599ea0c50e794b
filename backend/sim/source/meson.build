backend_sources += files(
  'canvas.c',
  'font.c',
  'image.c',
  'pattern-card.c',
  'pattern-scenery.c',
  'pattern-text.c',
  'pattern.c',
  'source.c',
  'waveform.c',
)
