# SPDX-License-Identifier: GPL-2.0-only

files_deps = [top_dep, evenwear_dep, png_dep, inih_dep]
files_dep = declare_dependency(
  link_with: static_library(
    'files',
    'canvas.c',
    'csv.c',
    'gain-file.c',
    'half-life.c',
    'ini.c',
    'lut-csv.c',
    'output.c',
    'path.c',
    'picture-netpbm.c',
    'picture-png.c',
    'picture.c',
    'plot.c',
    'text.c',
    'trace-player.c',
    'trace-writer.c',
    'trace.c',
    'tuning.c',
    'util.c',
    'value.c',
    dependencies: files_deps,
    implicit_include_directories: false, # or our ini.h would hide inih's
  ),
  dependencies: files_deps,
)
