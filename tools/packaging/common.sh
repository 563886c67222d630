# SPDX-License-Identifier: GPL-2.0-only
# shellcheck shell=bash
# Sourced by the scripts beside it, which then work from the top of the source tree.

cd "$(dirname "${BASH_SOURCE[0]}")/../.." || exit

# shellcheck disable=SC2034
version=$(sed -n "s/^ *version: '\(.*\)',$/\1/p" userspace/meson.build)

# copy_source DIR: the checkout as it is now, less its history and what was built.
copy_source() {
	mkdir -p "$1"
	tar -c --exclude=./.git --exclude=./build . | tar -x --no-same-owner -C "$1"
}
