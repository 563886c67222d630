# SPDX-License-Identifier: GPL-2.0-only

sample_trace = meson.project_source_root() / 'examples/trace'

unit_tests += [
  {'name': 'text', 'sources': files('scratch.c', 'text-test.c')},
  {'name': 'half-life', 'sources': files('half-life-test.c', 'scratch.c')},
  {'name': 'picture', 'sources': files('picture-test.c', 'scratch.c')},
  {
    'name': 'trace',
    'sources': files('../lib/life.c', 'scratch.c', 'trace-test.c'),
    'dependencies': [glass_dep],
  },
]

fuzz_targets += [
  {
    'name': 'picture',
    'sources': files('fuzz-picture.c', 'scratch.c'),
    'corpus': meson.current_source_dir() / 'samples/pictures',
  },
  {
    'name': 'trace',
    'sources': files('fuzz-trace.c', 'scratch.c'),
    'corpus': sample_trace,
    'runs': 1500,
  },
]
