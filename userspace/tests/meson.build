# SPDX-License-Identifier: GPL-2.0-only

foreach folder : ['lib', 'files', 'offline', 'device', 'daemon', 'timing', 'sense', 'oled']
  if fs.exists(folder / 'meson.build')
    subdir(folder)
  endif
endforeach

test_env = {
  'EVENWEAR': evenwear.full_path(),
  'EVENWEAR_SOURCE': meson.project_source_root(),
}

if cmocka_dep.found()
  foreach entry : unit_tests
    program = executable(
      'test-' + entry['name'],
      entry['sources'],
      dependencies: common_deps + [cmocka_dep] + entry.get('dependencies', []),
    )
    test(entry['name'], program, env: test_env, depends: evenwear, suite: 'unit', timeout: 600)
  endforeach
endif

if get_option('fuzz')
  foreach entry : fuzz_targets
    program = executable(
      'fuzz-' + entry['name'],
      entry['sources'],
      dependencies: common_deps + entry.get('dependencies', []),
      link_args: '-fsanitize=fuzzer',
    )
    test(
      'fuzz-' + entry['name'],
      find_program('run-fuzzer.sh'),
      args: [program, entry['corpus'], entry.get('runs', 5000).to_string()],
      env: test_env,
      suite: 'fuzz',
      timeout: 600,
    )
  endforeach
endif
