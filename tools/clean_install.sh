# SPDX-License-Identifier: LGPL-3.0-or-later
# shellcheck shell=bash
# Installs Edgewise as a newcomer would, in a root that has only GIMP and never sees the checkout. It
# is a part of ./dev.

test_clean_installs() {
  provide debian-13 module plug-in package
  task package
  local given=$EDGEWISE_CACHE/clean-install
  rm -rf "$given"
  mkdir "$given"
  cp "${checkout:?}"/dist/* "$checkout/tests/install/"* "$given/"
  git clone --quiet --bare "$checkout" "$given/edgewise.git"

  as_root rm -rf --one-file-system "$EDGEWISE_CACHE/debian-13-clean"
  provide debian-13-clean newcomer
  as_root cp -r "$given" "${root:?}/given"
  administer_root env --unset=XDG_{CACHE,CONFIG,DATA}_HOME /given/each_way.sh
  as_root rm -rf --one-file-system "$root" "$given"
}
