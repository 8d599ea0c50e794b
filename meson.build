project('gst-afe', 'c',
  version: '0.2.0',
  license: 'LGPL-2.1-or-later',
  meson_version: '>= 0.61',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
fs = import('fs')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-D_FILE_OFFSET_BITS=64',
  '-DAFE_VERSION="@0@"'.format(meson.project_version()),
  '-DAFE_DATADIR="@0@"'.format(get_option('prefix') / get_option('datadir')),
  cc.get_supported_arguments(
    '-Wno-unused-parameter',
    '-Wno-missing-field-initializers',
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wshadow',
    '-Wvla',
  ),
  language: 'c',
)

glib_dep = dependency('glib-2.0', version: '>= 2.68')
png_dep = dependency('libpng', required: get_option('virtual-board'))
has_virtual_board = png_dep.found()
add_project_arguments('-DAFE_HAS_PNG=@0@'.format(png_dep.found().to_int()), language: 'c')
v4l2_dep = dependency('libv4l2')
math_dep = cc.find_library('m')

# libi2c 4.3 has no pkg-config file. The first look-up honours --force-fallback-for, and the last
# builds the wrap.
i2c_dep = dependency('libi2c', method: 'pkg-config',
  required: 'libi2c' in get_option('force_fallback_for'),
)
if not i2c_dep.found()
  i2c_dep = cc.find_library('i2c', has_headers: 'i2c/smbus.h', required: false)
endif
if not i2c_dep.found()
  i2c_dep = dependency('libi2c', method: 'pkg-config')
endif

subdir('presets')
subdir('backend')
subdir('gst')
examples = []
if not get_option('examples').disabled()
  subdir('examples')
endif
tests_option = get_option('tests').require(has_virtual_board,
  error_message: 'the tests run on the virtual board',
)
if tests_option.allowed()
  subdir('tests')
endif
