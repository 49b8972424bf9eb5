#!/usr/bin/env bash
# SPDX-License-Identifier: LGPL-3.0-or-later
# Stands in the plug-in's place, and starts the Windows one. Wine passes on only the standard
# streams, so GIMP's two pipes become those.
unset GEGL_PATH GIMP3_DIRECTORY XDG_{CACHE,CONFIG,DATA}_HOME
exec wine "$BRIDGE" "$(winepath --windows "$PROGRAM")" "$1" "$2" "${@:5}" <&"$3" 1>&"$4"
