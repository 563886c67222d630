# SPDX-License-Identifier: GPL-2.0-only

sensor_deps = [panel_dep, iio_dep]
sensor_lib = static_library(
  'sensor',
  'iio-sensor.c',
  'iio-session.c',
  'iio-voled.c',
  'sensor.c',
  'sweep.c',
  dependencies: sensor_deps,
)
sensor_dep = declare_dependency(link_with: sensor_lib, dependencies: sensor_deps)
