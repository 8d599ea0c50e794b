test('kernel-subdev', find_program('run'),
  args: [meson.project_build_root() / 'tests' / 'modules'],
  suite: 'kernel',
  timeout: 900,
)
