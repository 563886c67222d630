# SPDX-License-Identifier: GPL-2.0-only

live_sources = files(
  'client.c',
  'compare.c',
  'doctor-nodes.c',
  'doctor-screen.c',
  'doctor-overlay.c',
  'doctor.c',
  'lut.c',
  'map.c',
  'record.c',
  'reset.c',
  'save-restore.c',
  'status-prometheus.c',
  'status-text.c',
  'status.c',
  'sync.c',
)
cli_sources += live_sources
