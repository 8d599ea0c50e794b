unit_tests = [
  'chip-faults',
  'chip-fms9874a',
  'chip-x980xx',
  'grabber-formats',
  'grabber-queue',
  'grabber-timings',
  'sim-faults',
  'sim-fms9874a',
  'sim-grabber',
  'sim-queue',
  'sim-source',
  'sim-x980xx',
]

foreach name : unit_tests
  test(name, executable('test-' + name, name + '.c', dependencies: [backend_dep, check_dep]),
    suite: 'unit',
    timeout: 300,
  )
endforeach

# These read samples and pages from the source tree.
file_tests = [
  'board',
  'calibration',
  'files-as-saved',
  'mode-lines',
  'mode-match',
  'mode-standards',
]

foreach name : file_tests
  test(name,
    executable('test-' + name, name + '.c',
      c_args: '-DAFE_SOURCE_DIR="@0@"'.format(meson.project_source_root()),
      dependencies: [backend_dep, check_dep],
    ),
    suite: 'unit',
    timeout: 300,
  )
endforeach

benchmark('files-cost', executable('files-cost', 'files-cost.c', dependencies: backend_dep))
