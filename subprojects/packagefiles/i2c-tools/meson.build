project('i2c-tools', 'c', version: '4.3', license: 'LGPL-2.1-or-later')

includes = include_directories('include')

# Static and hidden, so that whatever links it neither installs nor exports a second libi2c.
libi2c = static_library('i2c', 'lib/smbus.c',
  include_directories: includes,
  gnu_symbol_visibility: 'hidden',
  pic: true,
)

libi2c_dep = declare_dependency(link_with: libi2c, include_directories: includes)
