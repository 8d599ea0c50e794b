preset_mode_files = [
  'modes/pc.modes',
  'modes/mac.modes',
  'modes/sun.modes',
  'modes/x68000.modes',
  'modes/consoles.modes',
]
install_data(preset_mode_files, install_dir: get_option('datadir') / 'gst-afe' / 'modes')

preset_board_files = [
  'boards/sim.board',
  'boards/sim-dual.board',
  'boards/sim-fms9874a.board',
]

# Device monitors offer whatever is in a board folder, so none of these goes there.
install_data(
  preset_board_files,
  'boards/examples/dual-x98017.board',
  'boards/examples/fms9874a.board',
  'boards/examples/receiver.board',
  'boards/examples/x98021.board',
  install_dir: get_option('datadir') / 'gst-afe' / 'board-examples',
)

element_presets = meson.current_source_dir() / 'GstAfeSrc.prs'
install_data(element_presets, install_dir: get_option('datadir') / 'gstreamer-1.0' / 'presets')
