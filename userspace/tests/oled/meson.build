# SPDX-License-Identifier: GPL-2.0-only

fuzz_targets += {
  'name': 'sequence',
  'sources': files('fuzz-sequence.c', '../../../drivers/panel/oled/sequence.c'),
  'corpus': meson.current_source_dir() / 'samples',
}

test('firmware-tool', find_program('test_firmware_tool.py'), suite: 'unit', timeout: 600)
