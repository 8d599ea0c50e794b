pixels_source = files('pixels.c')

# The vectorizer needs full optimization, whatever the build type.
pixels_lib = static_library('afe-pixels', pixels_source,
  include_directories: backend_includes,
  override_options: ['optimization=3'],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
