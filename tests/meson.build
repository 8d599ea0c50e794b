check_dep = dependency('gstreamer-check-1.0', version: '>= 1.20', required: get_option('tests'))
if not check_dep.found()
  subdir_done()
endif

strict_env = {'G_DEBUG': 'fatal-criticals'}

# A plain "meson test" downloads nothing; tests/run chooses the full setup.
add_test_setup('offline',
  env: strict_env,
  exclude_suites: ['fpga', 'kernel', 'packaging'],
  is_default: not meson.is_subproject(),
)
add_test_setup('full', env: strict_env)

# For tests that load the plugin as an application does. None sees the user's boards or presets.
plugin_env = environment(strict_env + {
  'GST_PLUGIN_PATH': plugin_dir,
  'GST_PLUGIN_PATH_1_0': plugin_dir,
  'GST_REGISTRY': meson.current_build_dir() / 'registry.bin',
  'XDG_CONFIG_HOME': meson.current_build_dir() / 'home',
  'XDG_DATA_HOME': meson.current_build_dir() / 'home',
})

subdir('unit')
subdir('pixels')
subdir('fuzz')
subdir('element')
subdir('pipelines')
subdir('chips')
subdir('receivers')
subdir('adjust')
subdir('cli')
subdir('interfaces')
subdir('examples')
subdir('docs')
subdir('packaging')
subdir('kernel')
subdir('fpga')
subdir('bench')
