# SPDX-License-Identifier: GPL-2.0-only
"""Runs the panel's circuits in ngspice, on the timing that the driver works out."""
