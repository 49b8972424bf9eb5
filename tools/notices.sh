# SPDX-License-Identifier: LGPL-3.0-or-later
# shellcheck shell=bash
# Gathers the notices of other people's code that is linked into a package.

# print_notices HIGHWAY_SOURCE [TITLE FILE]... takes each text from the code that was built.
print_notices() {
  echo "Edgewise's programs contain the code of others, under the terms below."
  echo "GCC's runtime libraries, where linked in, are under the GCC Runtime Library Exception."
  set -- "Highway, by its authors and Google LLC: Apache License 2.0" "$1/LICENSE" \
    "Highway: or, at your choice, the BSD licence" "$1/LICENSE-BSD3" "${@:2}"
  while (($# > 0)); do
    printf '\n\n==== %s ====\n\n' "$1"
    cat "$2"
    shift 2
  done
}
