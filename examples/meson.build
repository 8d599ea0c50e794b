app_dep = dependency('gstreamer-app-1.0', version: '>= 1.20', required: get_option('examples'))
example_check_dep = dependency('gstreamer-check-1.0', required: get_option('examples'))
if not app_dep.found() or not example_check_dep.found()
  subdir_done()
endif

harness_example = executable('harness-test', 'harness-test.c',
  dependencies: [gst_deps, example_check_dep],
)
examples = [
  executable('frames', 'frames.c', dependencies: [gst_deps, app_dep]),
  executable('viewer', 'viewer.c', dependencies: [gst_deps, math_dep]),
  harness_example,
  executable('picture-test', 'picture-test.c',
    c_args: '-DSAMPLE="@0@"'.format(meson.current_source_dir() / 'reference.png'),
    dependencies: [gst_deps, example_check_dep],
  ),
]
