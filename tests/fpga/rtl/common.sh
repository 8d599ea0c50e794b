# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash

# What the scripts that check the gateware share.

here=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd -P)
# shellcheck source=tests/tools/common.sh
source "$here/../../tools/common.sh"
# shellcheck disable=SC2034 # For those scripts.
rtl=$root/backend/fpga/rtl

require() {
  local tool
  for tool in "$@"; do
    command -v "$tool" >/dev/null || skip "$tool is missing. See docs/building.md."
  done
}

# elaborate TOP 'NAME=VALUE...'    prints the Yosys command that builds TOP with these parameters
elaborate() {
  local parameter
  printf 'hierarchy -check -top %s' "$1"
  for parameter in $2; do
    printf ' -chparam %s' "${parameter/=/ }"
  done
}

# Prints a line for each set of parameters that is tested: its name, then NAME=VALUE for each.
variants() {
  make -s --no-print-directory -f "$here/Makefile" list
}
