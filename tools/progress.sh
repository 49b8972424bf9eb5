# SPDX-License-Identifier: LGPL-3.0-or-later
# shellcheck shell=bash
shopt -s extglob

# Writes its input to the file $1, and shows the latest line every few seconds. So a long step is
# never silent, and a short one says nothing.
with_progress() {
  local line next=$((SECONDS + 3))
  while IFS= read -r line; do
    printf '%s\n' "$line"
    if ((SECONDS >= next)); then
      # A download's line would show the address of a mirror, which may hold a password.
      printf 'dev:   %.100s\n' "${line/http?(s):+([^ ])/}" >&2
      next=$((SECONDS + 3))
    fi
  done >"$1"
}
