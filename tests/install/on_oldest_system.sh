#!/usr/bin/env bash
# SPDX-License-Identifier: LGPL-3.0-or-later
# ./dev test-install runs this on Debian 12, with the folder of the unpacked archive.
set -euo pipefail
photo=$(realpath "$(dirname "$0")/cat.jpg")
cd "$1"

# The plug-in runs only with GIMP 3, which brings libgimp and a later GEGL than this system's.
if ldd -r bin/edgewise ./*.so 2>&1 | grep -E 'not found|undefined symbol' |
  grep -vE 'libgimp|symbol: gimp_|symbol: gegl_.*/edgewise\)'; then
  echo "Debian 12 lacks these."
  exit 1
fi
export XDG_DATA_HOME=$1/data
install -D edgewise.so data/gegl-0.4/plug-ins/edgewise.so
gegl "$photo" -o before.jpg -- gegl:nop
gegl "$photo" -o after.jpg -- edgewise:smooth-texture size=4
# Fur that is smooth takes less room.
(($(stat -c %s after.jpg) * 10 < $(stat -c %s before.jpg) * 9))
echo "Debian 12: nothing is missing, and the module smooths the photo."
