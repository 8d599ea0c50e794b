if meson.is_cross_build()
  subdir_done()
endif

foreach name : ['install', 'dist', 'subproject', 'no-virtual-board']
  test(name, find_program(meson.current_source_dir() / name), suite: 'packaging', timeout: 600)
endforeach
