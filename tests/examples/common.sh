# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash

# What the tests of the examples share. Their argument is the folder of the built examples.

# shellcheck source=tests/tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../tools/common.sh"

PATH=$(realpath "${1:?Name the folder of the built examples.}"):$root/examples:$PATH
make_work_dir
cd "$work" || exit

# fails_with TEXT COMMAND...
fails_with() {
  ! "${@:2}" >failure 2>&1 || die "Did not fail: ${*:2}"
  grep -qE "$1" failure || die "'${*:2}' does not say '$1': $(<failure)"
}
