# SPDX-License-Identifier: GPL-2.0-only

oled_driver = '../../../drivers/panel/oled'

fuzz_targets += {
  'name': 'sequence',
  'sources': files('fuzz-sequence.c', oled_driver / 'sequence.c'),
  'dependencies': [declare_dependency(include_directories: oled_driver)],
  'corpus': meson.current_source_dir() / 'samples',
}

test('firmware-tool', find_program('test_firmware_tool.py'), suite: 'unit', timeout: 600)
