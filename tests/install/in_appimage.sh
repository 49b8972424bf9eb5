#!/usr/bin/env bash
# SPDX-License-Identifier: LGPL-3.0-or-later
# in_appimage.sh APPDIR ARCHIVE_FOLDER installs the archive for a new user, and runs the main job in
# that GIMP. ./dev test-install runs it on Debian 12, which is older and has no GIMP 3.
set -euo pipefail
photo=$(realpath "$(dirname "$0")/cat.jpg")
export APPDIR=$1 NO_AT_BRIDGE=1
HOME=$(mktemp -d)
trap 'rm -r "$HOME"' EXIT
unset XDG_{CACHE,CONFIG,DATA}_HOME
echo '(show-welcome-dialog no) (config-version "3.999") (check-updates no)' >"$HOME/gimprc"

# job RUN_MODE prints the fur's contrast before and after, and the number of live filters.
job() {
  cat <<SCHEME
(let* ((image (car (gimp-file-load RUN-NONINTERACTIVE "$photo")))
       (layer (vector-ref (car (gimp-image-get-layers image)) 0))
       (contrast (lambda ()
         (let ((shown (car (gimp-layer-new-from-visible image image ""))))
           (gimp-image-insert-layer image shown 0 0)
           (let ((facts (gimp-drawable-histogram shown HISTOGRAM-VALUE 0 1)))
             (gimp-image-remove-layer image shown)
             (cadr facts)))))
       (before (begin (gimp-image-select-rectangle image CHANNEL-OP-REPLACE 190 20 90 70) (contrast))))
  (plug-in-edgewise-smooth-texture #:run-mode $1 #:image image #:drawables (vector layer))
  (if (< (contrast) (* 0.95 before))
      (gimp-message (string-append "Smoothed, with live filters: "
        (number->string (vector-length (car (gimp-drawable-get-filters layer))))))))
SCHEME
}

# expect TEXT PROGRAM RUN_MODE [OPTION]...
expect() {
  PROGRAM=$2 timeout 120 "$APPDIR/AppRun" --new-instance --no-data --no-fonts --console-messages \
    --gimprc "$HOME/gimprc" "${@:4}" --batch-interpreter=plug-in-script-fu-eval --batch="$(job "$3")" \
    --quit >"$HOME/log" 2>&1 || true
  grep -q "$1" "$HOME/log" || {
    cat "$HOME/log"
    exit 1
  }
}

press_ok() {
  local window
  window=$(timeout 100 xdotool search --sync --onlyvisible --name 'Smooth Selected Texture')
  while xdotool windowfocus "$window" key alt+o 2>/dev/null; do
    sleep 1
  done
}

PROGRAM=gimp-console "$APPDIR/AppRun" --no-data --no-fonts --quit
"$2/install" >/dev/null
for PRELOADS in '' yes; do
  export PRELOADS
  expect 'Smoothed, with live filters: [0-9]' gimp-console RUN-NONINTERACTIVE
  press_ok &
  expect 'Smoothed, with live filters: 1' gimp RUN-INTERACTIVE --no-splash
  wait
done
echo "The AppImage's layout: the main job runs in batch mode and with windows."
