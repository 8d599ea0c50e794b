fuzz_targets = [
  'board',
  'calibration',
  'match',
  'mode-file',
  'modeline',
  'png',
  'sim-options',
  'sim-source',
]

replay_lib = static_library('replay', 'replay.c', dependencies: [backend_dep, check_dep])

foreach name : fuzz_targets
  test('replay-' + name,
    executable('replay-' + name, name + '.c',
      link_whole: replay_lib,
      dependencies: [backend_dep, check_dep],
    ),
    args: [meson.current_source_dir() / 'corpus' / name, meson.current_source_dir() / '../data/v1',
      meson.current_source_dir() / '../data/pasted'],
    suite: 'fuzz',
    timeout: 300,
  )

  if cc.get_id() == 'clang'
    executable('fuzz-' + name, name + '.c',
      dependencies: backend_dep,
      link_args: '-fsanitize=fuzzer',
      build_by_default: false,
    )
  endif
endforeach
