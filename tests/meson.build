check_dep = dependency('gstreamer-check-1.0', version: '>= 1.20', required: get_option('tests'))
if not check_dep.found()
  subdir_done()
endif

subdir('unit')
