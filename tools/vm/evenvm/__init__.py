# SPDX-License-Identifier: GPL-2.0-only
"""Build evenwear for arm64 and run it in QEMU."""
