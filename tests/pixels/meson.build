test('pixels', executable('test-pixels', 'reference.c',
    include_directories: backend_includes,
    link_with: pixels_lib,
    dependencies: math_dep,
  ),
  suite: 'pixels',
)

foreach target : ['neon', 'avx2', 'ssse3', 'sse2']
  test('pixels-' + target, find_program('on-target'), args: target, suite: 'pixels', timeout: 120)
endforeach
