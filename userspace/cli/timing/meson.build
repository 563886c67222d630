# SPDX-License-Identifier: GPL-2.0-only

# The kernel's own timing module, so that the tool and the driver cannot disagree.
timing_core = '../../../drivers/timing'
timing_deps = [top_dep, files_dep, m_dep, cc.find_library('fdt')]
timing_dep = declare_dependency(
  link_with: static_library(
    'timing',
    timing_core / 'timing.c',
    timing_core / 'timing-config.c',
    timing_core / 'timing-emission.c',
    timing_core / 'timing-sensing.c',
    'spice.c',
    'svg.c',
    'table.c',
    'tree.c',
    'tree-file.c',
    'vcd.c',
    'waves.c',
    c_args: '-DEXPORT_SYMBOL_GPL(symbol)=',
    dependencies: timing_deps,
  ),
  dependencies: timing_deps,
)

cli_sources += files('command.c', 'tree-panel.c')
cli_deps += timing_dep
