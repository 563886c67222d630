# SPDX-License-Identifier: GPL-2.0-only
project(
  'evenwear',
  'c',
  version: '0.1.0',
  license: ['GPL-2.0-only', 'LGPL-2.1-or-later'],
  meson_version: '>= 1.0',
  default_options: ['c_std=gnu11', 'warning_level=2', 'buildtype=debugoptimized'],
)

cc = meson.get_compiler('c')
fs = import('fs')

add_project_arguments(
  '-D_GNU_SOURCE',
  '-DEVENWEAR_VERSION="@0@"'.format(meson.project_version()),
  cc.get_supported_arguments(
    '-Wformat=2',
    '-Wmissing-prototypes',
    '-Wno-unused-parameter',
    '-Wshadow',
    '-Wstrict-prototypes',
    '-Wvla',
  ),
  language: 'c',
)
if get_option('fuzz')
  add_project_arguments('-fsanitize=fuzzer-no-link', language: 'c')
endif

m_dep = cc.find_library('m')
zlib_dep = dependency('zlib')
png_dep = dependency('libpng')
inih_dep = dependency('inih')
json_dep = dependency('json-c')
drm_dep = dependency('libdrm', include_type: 'system')
iio_dep = dependency('libiio')
systemd_dep = dependency('libsystemd')
cmocka_dep = dependency('cmocka', required: get_option('tests'))

# Headers are named from here ("files/text.h"), or from the kernel side's include/.
top_dep = declare_dependency(include_directories: ['.', '../include'])

# Each folder adds to these lists. An entry of the last two is
#   {'name': ..., 'sources': files(...), 'dependencies': [...]}
# and a fuzz target also has 'corpus', the absolute path of a folder of samples,
# and, if it is slow, 'runs'.
cli_sources = []
cli_deps = []
daemon_sources = []
daemon_deps = []
unit_tests = []
fuzz_targets = []

foreach folder : [
  'lib',
  'files',
  'device',
  'daemon',
  'cli',
  'cli/offline',
  'cli/live',
  'cli/timing',
  'cli/scan',
  'data',
  'examples',
]
  if fs.exists(folder / 'meson.build')
    subdir(folder)
  endif
endforeach

common_deps = [top_dep, evenwear_dep, files_dep]

evenwear = executable('evenwear', cli_sources, dependencies: common_deps + cli_deps, install: true)
if daemon_sources.length() > 0
  evenweard = executable(
    'evenweard',
    daemon_sources,
    dependencies: common_deps + daemon_deps,
    install: true,
    install_dir: get_option('sbindir'),
  )
endif

subdir('tests')
subdir('bench')
