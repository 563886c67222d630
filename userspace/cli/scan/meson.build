# SPDX-License-Identifier: GPL-2.0-only
cli_sources += files('scan.c')
