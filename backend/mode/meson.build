backend_sources += files(
  'cvt.c',
  'figures.c',
  'fit.c',
  'formats/blocks.c',
  'formats/drm.c',
  'formats/edid-decode.c',
  'formats/modelines.c',
  'formats/raspberry-pi.c',
  'formats/reader.c',
  'formats/xrandr.c',
  'formula.c',
  'generic.c',
  'gtf.c',
  'lookup.c',
  'match.c',
  'mode.c',
  'modefile.c',
  'modeline.c',
  'standards.c',
  'sync.c',
  'table.c',
  'words.c',
)

# The presets are compiled in, so that they work with nothing installed.
preset_text = ''
foreach file : preset_mode_files
  preset_text += fs.read(meson.project_source_root() / 'presets' / file) + '\n'
endforeach
preset_text = preset_text.replace('\\', '\\\\').replace('"', '\\"').replace('\n', '\\n')
configure_file(output: 'preset-text.h', configuration: {'AFE_PRESET_TEXT': '"' + preset_text + '"'})
