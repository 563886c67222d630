# SPDX-License-Identifier: GPL-2.0-only

glass_dep = declare_dependency(
  link_with: static_library('glass', 'glass.c', dependencies: common_deps, build_by_default: false),
)

unit_tests += [
  {'name': 'example', 'sources': files('example-test.c')},
  {'name': 'count', 'sources': files('count-test.c')},
  {'name': 'map', 'sources': files('map-test.c')},
]
foreach name : ['accuracy', 'caution', 'features', 'gain', 'range', 'state']
  unit_tests += {
    'name': name,
    'sources': files(name + '-test.c', 'life.c'),
    'dependencies': [glass_dep],
  }
endforeach

if cmocka_dep.found()
  test('simd', executable('test-simd', 'simd-test.c', dependencies: common_deps), suite: 'unit')
endif

fuzz_targets += {
  'name': 'state',
  'sources': files('fuzz-state.c'),
  'dependencies': [declare_dependency(link_args: '-Wl,--wrap=ew_stream_crc')],
  'runs': 1000,
  'corpus': meson.current_source_dir() / 'samples',
}
