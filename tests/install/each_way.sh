#!/usr/bin/env bash
# SPDX-License-Identifier: LGPL-3.0-or-later
# ./dev test-install runs this as root of a clean system, beside the files to install.
set -euo pipefail
cd "$(dirname "$0")"

main_job() { LC_ALL=de_DE.UTF-8 ./main_job.sh gimp-console >log; }

# try NAME INSTALL UNINSTALL
try() {
  HOME=$(mktemp -d)
  if main_job; then
    echo "$1: Edgewise was there before."
    exit 1
  fi
  if ! { "$2" >log 2>&1 && main_job; }; then
    cat log
    exit 1
  fi
  "$3" >/dev/null
  if find "$HOME"/.{local,config,var} /usr -iname '*edgewise*' -type f 2>/dev/null | grep .; then
    echo "$1: these files are left behind."
    exit 1
  fi
  echo "$1: installs, runs the main job in German, and uninstalls."
}

install_package() { apt-get -q -y install ./edgewise_*.deb; }
remove_package() { apt-get -q -y remove edgewise; }

install_archive() { tar -C "$HOME" --strip-components=1 -xf edgewise-*"$(uname -m)".tar.gz && "$HOME/install"; }
remove_archive() { "$HOME/uninstall"; }

install_source() { git clone "file://$PWD/edgewise.git" "$HOME/source" && "$HOME/source/dev" install; }
remove_source() { "$HOME/source/dev" uninstall; }

localedef -i de_DE -f UTF-8 de_DE.UTF-8
try Package install_package remove_package
try Archive install_archive remove_archive
GEGL_PATH=$(echo /usr/lib/*/gegl-0.4) try "Archive, with GEGL_PATH as in the AppImage" install_archive remove_archive
try Source install_source remove_source
