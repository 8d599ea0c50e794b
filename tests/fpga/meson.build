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

guest_programs = {}
foreach name : ['driver', 'pictures']
  guest_programs += {
    name: executable('test-' + name, 'guest' / name + '.c', 'guest/guest.c',
      dependencies: [check_dep, gst_deps, backend_dep],
    ),
  }
endforeach

# Each guest runs the test case of its name. Its memory bus is as slow as its modes allow, since
# every clock is simulated.
guests = {
  'x980xx-24': ['--axi-mhz', '20'],
  'fms9874a': ['--chip', 'fms9874a-140', '--axi-bits', '64', '--axi-mhz', '25'],
  'x980xx-48': ['--bus-width', '48'],
  'driver': ['--axi-mhz', '20'],
}
foreach name, options : guests
  test('fpga-' + name, find_program('boot'),
    args: [options, '--build', meson.project_build_root(), '--source', 'none', '--timeout', '1100',
      '--results', meson.current_build_dir() / 'results' / name,
      guest_programs.get(name, guest_programs['pictures'])],
    depends: [cosim, plugin, afe_ctl],
    env: {'CK_RUN_CASE': name},
    suite: ['fpga', 'kernel'],
    priority: 20,
    timeout: 1200,
  )
endforeach

test('fpga-register-map', find_program('register-map'), suite: 'fpga')

subdir('rtl')
