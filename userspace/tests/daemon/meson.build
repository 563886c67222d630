# SPDX-License-Identifier: GPL-2.0-only

unit_tests += {
  'name': 'policy',
  'sources': files('policy-test.c', '../../device/roots.c'),
  'dependencies': [daemon_core_dep],
}

fuzz_targets += {
  'name': 'daemon-files',
  'sources': files('fuzz-files.c', '../../device/roots.c'),
  'dependencies': [daemon_core_dep],
  'corpus': meson.current_source_dir() / 'samples',
}

# The real daemon and commands, on a machine made of plain files.
if cmocka_dep.found() or get_option('bench')
  fake_daemon = executable(
    'evenweard',
    ['fake-drm.c', 'fake-roots.c', 'fake-sensing.c', faults_source],
    objects: evenweard.extract_objects(daemon_sources),
    dependencies: common_deps + [daemon_core_dep, drm_dep],
  )
  fake_cli = executable(
    'evenwear',
    ['fake-roots.c', '../../cli/cli.c', '../../cli/main.c'],
    objects: evenwear.extract_objects(live_sources),
    dependencies: common_deps + [device_core_dep, m_dep],
  )
endif

if cmocka_dep.found()
  foreach name : ['commands', 'counting', 'history', 'rights', 'service']
    test(
      'daemon-' + name,
      find_program('python3'),
      args: ['-B', files('test_@0@.py'.format(name))],
      env: {'FAKE_PROGRAMS': meson.current_build_dir(), 'EVENWEAR': evenwear.full_path()},
      depends: [fake_daemon, fake_cli, evenwear],
      suite: 'unit',
      timeout: 600,
    )
  endforeach
endif
