# SPDX-License-Identifier: GPL-2.0-only

faults_source = files('faults.c')

unit_tests += [
  {'name': 'compose', 'sources': files('compose-test.c'), 'dependencies': [device_core_dep]},
  {
    'name': 'store',
    'sources': files('store-test.c') + faults_source,
    'dependencies': [device_core_dep],
  },
  {
    'name': 'position',
    'sources': files('position-test.c') + faults_source,
    'dependencies': [device_core_dep],
  },
]

fuzz_targets += {
  'name': 'control',
  'sources': files(
    '../../cli/live/status-prometheus.c',
    '../../cli/live/status-text.c',
    '../../device/roots.c',
    'fuzz-control.c',
  ),
  'dependencies': [device_core_dep, m_dep],
  'corpus': meson.current_source_dir() / 'samples',
}
