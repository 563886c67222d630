# SPDX-License-Identifier: GPL-2.0-only

util_deps = [top_dep, m_dep]
util_lib = static_library(
  'util',
  'error.c',
  'output.c',
  'path.c',
  'roots.c',
  'sysfs.c',
  'text.c',
  'value.c',
  dependencies: util_deps,
)
util_dep = declare_dependency(link_with: util_lib, dependencies: util_deps)
