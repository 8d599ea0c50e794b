unit_tests = [
]

foreach name : unit_tests
  test(name, executable('test-' + name, name + '.c', dependencies: [backend_dep, check_dep]),
    suite: 'unit',
    timeout: 300,
  )
endforeach
