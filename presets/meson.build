preset_mode_files = [
  'modes/pc.modes',
  'modes/mac.modes',
  'modes/sun.modes',
  'modes/x68000.modes',
  'modes/consoles.modes',
]
install_data(preset_mode_files, install_dir: get_option('datadir') / 'gst-afe' / 'modes')
