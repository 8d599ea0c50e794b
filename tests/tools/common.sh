# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash

# What the project's scripts share.

root=$(cd "$(dirname "${BASH_SOURCE[0]}")/../.." && pwd -P)
cache=${XDG_CACHE_HOME:-${HOME:-$root/build}/.cache}/gst-afe
# shellcheck disable=SC2034 # For the scripts that count results.
test_log=meson-logs/testlog-gst-afe_full.json
PATH=$PATH:/usr/sbin:/sbin

die() {
  echo "$*" >&2
  exit 1
}

# Ends with the status that meson counts as a skipped test.
skip() {
  echo "Skipped: $*" >&2
  exit 77
}

# Sets $work to a folder that lasts as long as the script.
make_work_dir() {
  work=$(realpath "$(mktemp -d -t gst-afe.XXXXXX)")
  trap 'rm -rf "$work"' EXIT
}

# Prints a command's output only if it fails.
quietly() {
  local output
  output=$("$@" 2>&1) && return
  printf '%s\n' "$output" "Failed: $*" >&2
  return 1
}

# configure BUILD_DIR [OPTION...]
configure() {
  local again=()
  [[ ! -f $1/build.ninja ]] || again=(--reconfigure)
  quietly meson setup "${again[@]}" "${@:2}" "$1" "$root"
}

# Runs apt-get or apt-cache on package lists in $work, which needs no root and changes nothing.
private_apt() {
  mkdir -p "$work/apt/lists/partial"
  LC_ALL=C "$1" -o Dir::State::Lists="$work/apt/lists" -o Dir::Cache="$work/apt" \
    -o APT::Sandbox::User="$(id -un)" "${@:2}"
}

# Downloads packages by the lists of private_apt, and unpacks them without installing them.
#
#   unpack_packages DIR PACKAGE...
unpack_packages() (
  cd "$(mktemp -d -p "$work")" || exit
  private_apt apt-get -qq download "${@:2}" || skip "cannot download ${*:2}."
  for deb in *.deb; do
    dpkg-deb -x "$deb" "$1"
  done
)

# Fills the cache folder DIR, once, from what FUNCTION leaves in the current folder.
#
#   fill_cache DIR FUNCTION
fill_cache() {
  local folder=$cache/$1 staging
  [[ ! -d $folder ]] || return 0
  mkdir -p "$cache" "$work/fill"
  cd "$work/fill" || return
  "$2"
  cd "$OLDPWD" || return
  # Only a rename is atomic, and another run may have won the race.
  staging=$(mktemp -d "$folder.XXXXXX")
  cp -a "$work/fill/." "$staging"
  mv -T "$staging" "$folder" 2>/dev/null || rm -rf "$staging"
}
