# SPDX-License-Identifier: GPL-2.0-only

device_deps = [top_dep, evenwear_dep, files_dep, json_dep, zlib_dep]
drm_headers_dep = drm_dep.partial_dependency(compile_args: true, includes: true)

# All that needs only headers from libdrm and nothing from libiio. The native
# tests link this with stand-ins for the rest.
device_core_dep = declare_dependency(
  link_with: static_library(
    'device-core',
    'bulletin.c',
    'capture.c',
    'card.c',
    'compose.c',
    'control.c',
    'discover.c',
    'gain-map.c',
    'panel.c',
    'position.c',
    'report.c',
    'scanout.c',
    'store.c',
    'sysfs.c',
    dependencies: device_deps + drm_headers_dep,
  ),
  dependencies: device_deps + drm_headers_dep,
)

device_dep = declare_dependency(
  sources: files('roots.c', 'sensing-session.c', 'sensing-sweep.c', 'sensing.c'),
  dependencies: [device_core_dep, drm_dep, iio_dep],
)

cli_deps += device_dep
