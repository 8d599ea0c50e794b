backend_sources += files(
  'board.c',
  'file.c',
  'folders.c',
  'frontend.c',
)

# The virtual boards are compiled in, so that they work with nothing installed.
preset_boards = ''
foreach file : preset_board_files
  text = fs.read(meson.project_source_root() / 'presets' / file)
  text = text.replace('\\', '\\\\').replace('"', '\\"').replace('\n', '\\n')
  preset_boards += '{ "' + fs.stem(file) + '", "' + text + '" }, '
endforeach
configure_file(output: 'preset-boards.h', configuration: {'AFE_PRESET_BOARDS': preset_boards})
