gst_deps = []
foreach name : ['', '-base', '-video', '-allocators']
  gst_deps += dependency('gstreamer@0@-1.0'.format(name), version: '>= 1.20')
endforeach

shipped_presets = configuration_data()
shipped_presets.set_quoted('AFE_SHIPPED_PRESETS', fs.read(element_presets).replace('\n', '\\n'))
configure_file(output: 'shipped-presets.h', configuration: shipped_presets)

# Tests link the element in, to hand it a virtual board whose truth they can ask.
element_lib = static_library('gstafe-element',
  'gstafebalance.c',
  'gstafecaps.c',
  'gstafechanges.c',
  'gstafedebug.c',
  'gstafedeviceprovider.c',
  'gstafefiller.c',
  'gstafeimport.c',
  'gstafemessages.c',
  'gstafenegotiation.c',
  'gstafeoutput.c',
  'gstafepool.c',
  'gstafepreset.c',
  'gstafepresetfile.c',
  'gstafeproperties.c',
  'gstaferestart.c',
  'gstafesrc.c',
  'gstafestream.c',
  'gstafetimeline.c',
  'gstafeuri.c',
  c_args: get_option('optimization') in ['2', '3', 's'] ? '-DG_DISABLE_CAST_CHECKS' : [],
  dependencies: [backend_dep, gst_deps],
  gnu_symbol_visibility: 'hidden',
  pic: true,
)
element_dep = declare_dependency(
  link_with: element_lib,
  include_directories: '.',
  dependencies: [backend_dep, gst_deps],
)

plugin = shared_module('gstafe', 'gstafe.c',
  c_args: '-DPACKAGE="@0@"'.format(meson.project_name()),
  dependencies: element_dep,
  gnu_symbol_visibility: 'hidden',
  link_args: cc.get_supported_link_arguments('-Wl,--exclude-libs,ALL'),
  install: true,
  install_dir: get_option('libdir') / 'gstreamer-1.0',
)
plugin_dir = meson.current_build_dir()
meson.add_devenv({'GST_PLUGIN_PATH': plugin_dir})
