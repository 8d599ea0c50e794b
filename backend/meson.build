backend_includes = include_directories('.')
backend_deps = [glib_dep, png_dep, v4l2_dep, i2c_dep, math_dep]
backend_sources = []

subdir('common')
subdir('port')
subdir('mode')
subdir('chip')
subdir('board')
subdir('sim')
subdir('grabber')
subdir('pixels')
subdir('tune')
subdir('settings')
subdir('plan')
subdir('device')
subdir('frames')
subdir('capture')
subdir('check')

backend_lib = static_library('afe-backend', backend_sources,
  include_directories: backend_includes,
  dependencies: backend_deps,
  link_with: pixels_lib,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

backend_dep = declare_dependency(
  link_with: backend_lib,
  include_directories: backend_includes,
  dependencies: backend_deps,
)

subdir('cli')
