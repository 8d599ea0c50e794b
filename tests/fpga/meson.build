# The reference grabber: its gateware alone, and with its driver in a guest.

if meson.is_cross_build()
  subdir_done()
endif

cosim = executable('afe-cosim',
  'cosim/circuit.c',
  'cosim/ddc.c',
  'cosim/main.c',
  'cosim/proxy.c',
  'cosim/samples.c',
  'cosim/sync.c',
  dependencies: [backend_dep, cc.find_library('dl', required: false)],
)

test('fpga-register-map', find_program('register-map'), suite: 'fpga')
