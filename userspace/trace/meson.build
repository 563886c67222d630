# SPDX-License-Identifier: GPL-2.0-only

trace_deps = [panel_dep]
trace_lib = static_library(
  'trace',
  'trace-player.c',
  'trace-writer.c',
  'trace.c',
  dependencies: trace_deps,
)
trace_dep = declare_dependency(link_with: trace_lib, dependencies: trace_deps)
