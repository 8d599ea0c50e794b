unit_tests = [
  'chip-faults',
  'chip-fms9874a',
  'chip-x980xx',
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
