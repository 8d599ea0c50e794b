# tests/bench/run builds and runs it. It replaces malloc(), which a sanitizer does too.
if meson.is_cross_build() or get_option('b_sanitize') != 'none'
  subdir_done()
endif

executable('bench', 'board.c', 'heap.c', 'host.c', 'main.c', 'meter.c', 'reads.c', 'trace.c',
  'vivid.c',
  include_directories: '..',
  link_with: guest_lib,
  dependencies: [element_dep, check_dep],
)
