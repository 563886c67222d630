# SPDX-License-Identifier: GPL-2.0-only

panel_deps = [formats_dep]
panel_lib = static_library('panel', 'discover.c', 'panel.c', dependencies: panel_deps)
panel_dep = declare_dependency(link_with: panel_lib, dependencies: panel_deps)
