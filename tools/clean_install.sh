# SPDX-License-Identifier: LGPL-3.0-or-later
# shellcheck shell=bash
# Installs Edgewise as a newcomer would, in a root that has only GIMP and never sees the checkout. It
# is a part of ./dev.

# The archive's files find every symbol on Debian 12, which has no GIMP 3, and its filters run there.
check_oldest_system() {
  local folder
  folder=$(mktemp -d)
  tar -C "$folder" --strip-components=1 -xf "${checkout:?}"/dist/edgewise-*"$(uname -m)".tar.gz
  provide debian-12 oldest
  inside "$checkout/tests/install/on_oldest_system.sh" "$folder"
  rm -r "$folder"
}

test_clean_installs() {
  provide debian-13 module plug-in package
  task package debian "linux-$(uname -m)"
  check_oldest_system
  local given=$EDGEWISE_CACHE/clean-install
  rm -rf "$given"
  mkdir "$given"
  cp "$checkout"/dist/* "$checkout/tests/install/"* "$given/"
  git clone --quiet --bare "$checkout" "$given/edgewise.git"

  as_root rm -rf --one-file-system "$EDGEWISE_CACHE/debian-13-clean"
  provide debian-13-clean newcomer
  as_root cp -r "$given" "${root:?}/given"
  administer_root env --unset=XDG_{CACHE,CONFIG,DATA}_HOME /given/each_way.sh
  as_root rm -rf --one-file-system "$root" "$given"
}
