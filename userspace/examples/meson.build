# SPDX-License-Identifier: GPL-2.0-only

# Against the shared library, as a user's program would be.
show_frames = executable(
  'show-frames',
  'show-frames.c',
  include_directories: '../lib',
  link_with: libevenwear.get_shared_lib(),
)
