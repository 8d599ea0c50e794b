# SPDX-License-Identifier: LGPL-2.1-or-later
# shellcheck shell=bash

# What the packaging tests share. Each works on a copy of the sources, outside the checkout.

# shellcheck source=tests/tools/common.sh
source "$(dirname "${BASH_SOURCE[0]}")/../tools/common.sh"

make_work_dir
prefix=$work/prefix
mkdir "$work/scratch"
cd "$work/scratch" || exit

# A git hook's variables would point the commands below at the checkout's own repository.
unset "${!GIT_@}"
export GIT_CONFIG_GLOBAL=/dev/null GIT_CONFIG_NOSYSTEM=1

# Makes DIR a repository of the sources as they are now, committed or not.
snapshot() {
  git init -q -b main "$1"
  git -C "$1" --work-tree "$root" add -A
  git -C "$1" -c user.name=test -c user.email=test@localhost commit -qm Snapshot
  git -C "$1" reset -q --hard
}

# set_up SOURCE_DIR BUILD_DIR [OPTION...]
set_up() {
  quietly meson setup --prefix "$prefix" --libdir lib --buildtype plain --wrap-mode nodownload \
    "${@:3}" "$2" "$1"
}

# build_and_install SOURCE_DIR [OPTION...]
build_and_install() {
  set_up "$1" build "${@:2}"
  quietly meson install -C build
}

# Runs a command that can find nothing of this project but what is in $prefix.
as_user() {
  quietly env -i HOME="$work/home" PATH="$prefix/bin:/usr/bin:/bin" G_DEBUG=fatal-criticals \
    GST_PLUGIN_PATH="$prefix/lib/gstreamer-1.0" "$@"
}

# The prefix's own board folder is searched, and starts empty.
check_boards() {
  as_user sh -c 'gst-device-monitor-1.0 Video/Source >devices'
  ! grep -E 'board=sim' devices || die 'A virtual board is offered as a camera.'
  install -D "$prefix/share/gst-afe/board-examples/sim.board" "$prefix/share/gst-afe/boards/lab.board"
  as_user sh -c 'gst-device-monitor-1.0 Video/Source >devices'
  grep -q 'afesrc board=lab' devices || die 'A board in the prefix is not listed.'
}

check_presets() {
  local preset
  while read -r preset; do
    find "$prefix/share" -name "${preset##*/}" -exec cmp -s "$preset" {} \; -print | grep -q . ||
      die "${preset#"$root/"} is not installed."
  done < <(find "$root/presets" -type f ! -name meson.build ! -name '*.md' ! -name '.*')
  compgen -G "$prefix/share/gstreamer-1.0/presets/*.prs" >/dev/null ||
    die 'No preset file is where GStreamer looks for it.'
}

# Deletes the sources and the build first: the installation must stand alone.
check_installation() {
  local selection
  cd "$work" || exit
  rm -rf scratch

  "$root/tests/interfaces/exports" "$prefix/lib/gstreamer-1.0/libgstafe.so"
  check_boards
  for selection in device=sim board=lab; do
    as_user gst-launch-1.0 afesrc "$selection" @preset=test-rig num-buffers=1 \
      ! filesink location="$selection.raw"
    (($(stat -c %s "$selection.raw") >= 1024 * 768 * 3)) || die "$selection gave no whole frame."
  done
  as_user "$prefix/bin/afe-ctl" --device sim status
  as_user man -M "$prefix/share/man" afe-ctl
  check_presets
}
