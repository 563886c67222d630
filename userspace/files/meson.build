# SPDX-License-Identifier: GPL-2.0-only

files_deps = [top_dep, evenwear_dep, png_dep, inih_dep]
files_dep = declare_dependency(
  link_with: static_library(
    'files',
    'util.c',
    dependencies: files_deps,
  ),
  dependencies: files_deps,
)
