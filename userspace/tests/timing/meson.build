# SPDX-License-Identifier: GPL-2.0-only

unit_tests += [{'name': 'timing-waves', 'sources': files('waves.c'), 'dependencies': [timing_dep]}]

if cmocka_dep.found()
  test(
    'timing-command',
    find_program('command.py'),
    env: {'EVENWEAR': evenwear.full_path()},
    depends: evenwear,
    suite: 'unit',
    timeout: 600,
  )
endif

fuzz_targets += [
  {
    'name': 'timing-tree',
    'sources': files('fuzz.c'),
    'dependencies': [timing_dep],
    'corpus': meson.current_source_dir() / 'samples',
  },
]
