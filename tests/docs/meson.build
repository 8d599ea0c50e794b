if meson.is_cross_build()
  subdir_done()
endif

foreach name : ['commands', 'reference']
  test('docs-' + name, find_program(meson.current_source_dir() / name),
    args: meson.project_build_root(),
    env: plugin_env,
    depends: [plugin, afe_ctl, examples],
    protocol: 'tap',
    suite: ['docs', 'external'],
    timeout: 600,
  )
endforeach

test('docs-links', find_program('links'), suite: 'docs')
