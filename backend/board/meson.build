backend_sources += files(
  'board.c',
  'file.c',
  'folders.c',
)
