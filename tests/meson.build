check_dep = dependency('gstreamer-check-1.0', version: '>= 1.20', required: get_option('tests'))
if not check_dep.found()
  subdir_done()
endif

# A plain "meson test" downloads nothing; tests/run chooses the full setup.
add_test_setup('offline',
  exclude_suites: ['kernel', 'packaging'],
  is_default: not meson.is_subproject(),
)
add_test_setup('full')

subdir('unit')
subdir('pixels')
subdir('fuzz')
subdir('element')
subdir('adjust')
subdir('interfaces')
subdir('kernel')
