# SPDX-License-Identifier: GPL-2.0-only

if cmocka_dep.found()
  test(
    'offline-commands',
    find_program('test_commands.py'),
    env: {'EVENWEAR': evenwear.full_path(), 'SHOW_FRAMES': show_frames.full_path()},
    depends: [evenwear, show_frames],
    suite: 'unit',
    timeout: 600,
  )
endif
