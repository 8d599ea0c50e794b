if not has_virtual_board
  backend_sources += files('absent.c')
  subdir_done()
endif

backend_sources += files(
  'chip/chip.c',
  'chip/circuit.c',
  'chip/conversion.c',
  'chip/converter.c',
  'chip/fms9874a.c',
  'chip/gpio.c',
  'chip/i2c.c',
  'chip/x980xx.c',
  'clock.c',
  'grabber/format.c',
  'grabber/measure.c',
  'grabber/memory.c',
  'grabber/queue.c',
  'grabber/render.c',
  'grabber/stream.c',
  'grabber/timings.c',
  'grabber/video.c',
  'keys.c',
  'nodes.c',
  'options.c',
  'random.c',
  'sim.c',
  'source/canvas.c',
  'source/font.c',
  'source/image.c',
  'source/pattern-card.c',
  'source/pattern-scenery.c',
  'source/pattern-text.c',
  'source/pattern.c',
  'source/source.c',
  'source/waveform.c',
  'truth.c',
)
