# SPDX-License-Identifier: LGPL-3.0-or-later
# shellcheck shell=bash
# Installs Edgewise as a newcomer would, in a root that has only GIMP and never sees the checkout. It
# is a part of ./dev.

# On Debian 12, which has no GIMP 3, the archive's files find every symbol and its filters run. So
# does the plug-in, in Debian 13's GIMP laid out as the AppImage is.
check_oldest_system() {
  local folder tests=${checkout:?}/tests/install source
  folder=$(mktemp -d)
  mkdir "$folder/archive"
  tar -C "$folder/archive" --strip-components=1 -xf "$checkout"/dist/edgewise-*"$(uname -m)".tar.gz
  provide debian-13 plug-in package looks
  source=$(inside python3 -B "$checkout/tools/platforms/sources.py" gimp)
  inside python3 "$tests/lay_out_appimage.py" "$folder/app" "$source/build/linux/appimage/AppRun"
  provide debian-12 oldest
  inside "$tests/on_oldest_system.sh" "$folder/archive"
  inside xvfb-run --auto-servernum --server-args='-screen 0 1400x900x24' \
    "$tests/in_appimage.sh" "$folder/app" "$folder/archive"
  rm -r "$folder"
}

test_clean_installs() {
  provide debian-13 module plug-in package
  task package debian "linux-$(uname -m)"
  check_oldest_system
  local given=$EDGEWISE_CACHE/clean-install
  rm -rf "$given"
  mkdir "$given"
  cp "$checkout"/dist/edgewise* "$checkout/tests/install/"* "$given/"
  git clone --quiet --bare "$checkout" "$given/edgewise.git"

  as_root rm -rf --one-file-system "$EDGEWISE_CACHE/debian-13-clean"
  provide debian-13-clean newcomer
  as_root cp -r "$given" "${root:?}/given"
  administer_root env --unset=XDG_{CACHE,CONFIG,DATA}_HOME /given/each_way.sh
  as_root rm -rf --one-file-system "$root" "$given"
}
