json_dep = dependency('json-glib-1.0', version: '>= 1.6')

# Tests link the tool in, to hand it a virtual board whose truth they can ask.
cli_lib = static_library('afe-cli', check_sources,
  'adjust.c',
  'await.c',
  'boards.c',
  'check.c',
  'cli.c',
  'commands.c',
  'edid-block.c',
  'edid.c',
  'flags.c',
  'modes.c',
  'output.c',
  'registers.c',
  'snapshot.c',
  'status.c',
  dependencies: [backend_dep, json_dep],
)
cli_dep = declare_dependency(link_with: cli_lib, dependencies: [backend_dep, json_dep])

afe_ctl = executable('afe-ctl', 'main.c', dependencies: cli_dep, install: true)
meson.override_find_program('afe-ctl', afe_ctl)
install_man('afe-ctl.1')
