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
install_data(preset_board_files, install_dir: get_option('datadir') / 'gst-afe' / 'boards')

# These name real buses, so they go where no board name is looked up.
install_data(
  'boards/examples/dual-x98017.board',
  'boards/examples/fms9874a.board',
  'boards/examples/x98021.board',
  install_dir: get_option('datadir') / 'gst-afe' / 'board-examples',
)
