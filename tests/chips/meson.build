# Chips at their data sheets' limits.
test('chip-limits',
  executable('test-limits', 'limits.c',
    link_with: fixture_lib,
    dependencies: [element_dep, check_dep],
  ),
  suite: 'unit',
  timeout: 300,
)
