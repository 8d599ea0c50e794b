# The gateware alone: tests at its pins, proofs, and its size.

# Made while configuring, so that the linter finds it without a build.
configure_file(
  input: meson.project_source_root() / 'backend/fpga/rtl/afe_grabber_regs.vh',
  output: 'registers.h',
  command: ['sed', 's/^`/#/; s/\'h/0x/', '@INPUT@'],
  capture: true,
)

test_pins = executable('test-pins',
  'afe.c',
  'bench.c',
  'main.c',
  'memory.c',
  'stream.c',
  'test-bus.c',
  'test-edid.c',
  'test-faults.c',
  'test-sync.c',
  'test-window.c',
  'waveform.c',
  dependencies: [
    dependency('glib-2.0'),
    cc.find_library('dl', required: false),
    cc.find_library('m', required: false),
  ],
)

test('fpga-pins', find_program('simulate'),
  args: ['--build', meson.project_build_root()],
  depends: test_pins,
  suite: 'fpga',
  priority: 10,
  timeout: 900,
)
test('fpga-proofs', find_program('prove'), suite: 'fpga', priority: 10, timeout: 900)
test('fpga-size', find_program('synthesize'), args: 'size', suite: 'fpga', timeout: 300)
