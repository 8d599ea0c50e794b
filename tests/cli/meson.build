cli_run_lib = static_library('cli-run', 'run.c', dependencies: [cli_dep, check_dep])

foreach name : ['bits', 'check', 'commands', 'edid', 'flags']
  program = executable('test-' + name, name + '.c',
    c_args: [
      '-DAFE_CTL="@0@"'.format(afe_ctl.full_path()),
      '-DAFE_SOURCE_DIR="@0@"'.format(meson.project_source_root()),
    ],
    link_with: cli_run_lib,
    dependencies: [cli_dep, check_dep],
  )
  test('cli-' + name, program, depends: afe_ctl, suite: 'cli', timeout: 300)
endforeach
