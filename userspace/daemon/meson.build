# SPDX-License-Identifier: GPL-2.0-only

# All but main(), so that the tests can link it too.
daemon_core_deps = [device_core_dep, systemd_dep, m_dep, dependency('threads')]
daemon_core_dep = declare_dependency(
  link_with: static_library(
    'daemon-core',
    'config.c',
    'describe.c',
    'history.c',
    'log.c',
    'prevention.c',
    'recorder.c',
    'requests.c',
    'roster.c',
    'server.c',
    'sweep.c',
    'tracker.c',
    'upkeep.c',
    'viewer.c',
    'worker.c',
    dependencies: daemon_core_deps,
  ),
  dependencies: daemon_core_deps,
)

daemon_sources += files('main.c')
daemon_deps += [daemon_core_dep, device_dep]
