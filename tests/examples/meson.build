if examples.length() == 0 or meson.is_cross_build()
  subdir_done()
endif

foreach name : ['frames', 'picture-test', 'record', 'stream', 'viewer']
  test('example-' + name, find_program(meson.current_source_dir() / name),
    args: meson.project_build_root() / 'examples',
    env: plugin_env,
    depends: [plugin, examples],
    suite: ['examples', 'external'],
    timeout: 180,
  )
endforeach

test('example-harness-test', harness_example,
  env: plugin_env,
  depends: plugin,
  suite: ['examples', 'external'],
  timeout: 180,
)
