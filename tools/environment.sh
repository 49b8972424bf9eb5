# SPDX-License-Identifier: LGPL-3.0-or-later
# shellcheck shell=bash
# Finds GIMP 3 for ./dev: the host's, or else one in a Debian 13 root in the user's cache.

tools=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
export EDGEWISE_CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/edgewise

# shellcheck source=tools/progress.sh
source "$tools/progress.sh"

say() { printf 'dev: %s\n' "$*" >&2; }

fail() {
  say "$@"
  exit 1
}

require_root() {
  ((EUID == 0)) || command -v sudo >/dev/null || fail "That needs root, and there is no sudo."
}

as_root() {
  if ((EUID == 0)); then
    "$@"
  else
    sudo --preserve-env=http_proxy,https_proxy,no_proxy "$@"
  fi
}

host_has_gimp_3() {
  [[ $(LC_ALL=C gimp-console --version 2>/dev/null) == *'version 3.'* ]]
}

# Prints those of the packages that the system at $1 lacks.
missing_packages() {
  local installed package
  installed=$(awk '/^Package:/ { name = $2 } /^Status:.* installed$/ { print name }' "$1/var/lib/dpkg/status")
  for package in "${@:2}"; do
    grep -qxF "$package" <<<"$installed" || echo "$package"
  done
}

# install_missing SYSTEM RUNNER PACKAGE...
install_missing() {
  local missing
  mapfile -t missing < <(missing_packages "$1" "${@:3}")
  ((${#missing[@]} > 0)) || return 0
  say "Installing into ${1:-this system}, with apt-get: ${missing[*]}"
  require_root
  local log=$EDGEWISE_CACHE/$EDGEWISE_SYSTEM.log
  # One broken source is no reason to stop, if the others have the packages.
  "$2" apt-get -q update >"$log" 2>&1 || true
  "$2" env DEBIAN_FRONTEND=noninteractive \
    apt-get -q -y --no-install-recommends install "${missing[@]}" 2>&1 | with_progress "$log" ||
    fail "apt-get failed: $(tail -n 5 "$log")"
}

provide_on_host() {
  if command -v apt-get >/dev/null; then
    install_missing '' as_root "$@"
  else
    say "This system has no apt-get. It needs its own versions of these Debian packages: $*"
  fi
}

host_network=(--ro-bind-try /etc/resolv.conf /etc/resolv.conf --ro-bind-try /etc/hosts /etc/hosts)

administer_root() {
  as_root bwrap --bind "$root" / --dev /dev --proc /proc --ro-bind /sys /sys --chdir / \
    "${host_network[@]}" --setenv PATH /usr/sbin:/usr/bin --setenv LC_ALL C.UTF-8 \
    --unsetenv TMPDIR eatmydata "$@"
}

make_root() {
  say "Making a Debian root in $root (up to 3 GB, a few minutes)."
  require_root
  # A root that was cut off half way is never taken for a whole one.
  as_root rm -rf --one-file-system "$root.partial"
  local options=() suite=trixie script=()
  local newer_keys=$EDGEWISE_CACHE/debian-13/usr/share/keyrings/debian-archive-keyring.gpg
  case $EDGEWISE_SYSTEM in
    debian-12) suite=bookworm ;;
    debian-forky) # An older debootstrap knows neither its script nor its key.
      suite=forky script=('' sid)
      [[ ! -f $newer_keys ]] || options=(--keyring="$newer_keys")
      ;;
  esac
  as_root env PATH="$PATH:/usr/sbin" eatmydata debootstrap --variant=minbase "${options[@]}" \
    --include=eatmydata,ca-certificates "$suite" "$root.partial" "${script[@]}" |
    with_progress "$root.log" || fail "debootstrap failed: see $root.log"
  as_root touch "$root.partial/etc/hosts"
  as_root mv "$root.partial" "$root"
}

# Prints the packages of some groups in packages.txt.
packages_of() {
  awk -v groups=" $* " 'index(groups, " " $1 " ") { for (i = 2; i <= NF; i++) print $i }' \
    "$tools/packages.txt" | sort -u
}

# provide SYSTEM GROUP... installs packages on the host, or in a root of debian-12, -13 or -forky.
provide() {
  local packages
  export EDGEWISE_SYSTEM=$1
  mapfile -t packages < <(packages_of "${@:2}")
  mkdir -p "$EDGEWISE_CACHE"
  if [[ $EDGEWISE_SYSTEM == host ]]; then
    provide_on_host "${packages[@]}"
    return
  fi
  root=$EDGEWISE_CACHE/$EDGEWISE_SYSTEM
  (
    flock 9
    [[ -d $root ]] || provide_on_host debian-archive-keyring debootstrap eatmydata bubblewrap
    command -v bwrap >/dev/null || provide_on_host bubblewrap
    [[ -d $root ]] || make_root
    install_missing "$root" administer_root "${packages[@]}"
  ) 9>"$root.lock"
}

# Debian has no GLib for Windows, and conda-forge has.
provide_glib_for_windows() {
  local folder=$EDGEWISE_CACHE/glib-for-windows
  [[ ! -f $folder/Library/bin/glib-2.0-0.dll ]] || return 0
  command -v micromamba >/dev/null || fail "This needs micromamba, to fetch GLib for Windows."
  say "Installing into $folder, with micromamba: libglib"
  micromamba create --quiet --yes --prefix "$folder" --platform win-64 --override-channels \
    --channel conda-forge libglib
}

provide_with_gimp_3() {
  if host_has_gimp_3; then
    provide host "$@"
  else
    provide debian-13 "$@"
  fi
}

# Runs a command with the system that provide() chose. The user's own files stay where they are.
inside() {
  if [[ $EDGEWISE_SYSTEM == host ]]; then
    "$@"
    return
  fi
  local mounts=() path
  for path in /*; do
    case $path in
      /bin | /sbin | /lib* | /usr | /etc | /var | /dev | /proc) ;;
      *) mounts+=(--bind-try "$path" "$path") ;;
    esac
  done
  for path in bin sbin lib lib64; do
    mounts+=(--symlink "usr/$path" "/$path")
  done
  for path in usr etc var; do
    mounts+=(--bind "$root/$path" "/$path")
  done
  for path in /etc/passwd /etc/group /etc/ssl/certs/ca-certificates.crt; do
    mounts+=(--ro-bind-try "$path" "$path")
  done
  # These too may lie under /var or /usr.
  for path in "$HOME" "$PWD" "$tools/.." "$EDGEWISE_CACHE" "${TMPDIR:-/tmp}"; do
    path=$(realpath -m "$path")
    [[ $path != /var/* && $path != /usr/* ]] || mounts+=(--bind-try "$path" "$path")
  done
  bwrap "${mounts[@]}" "${host_network[@]}" --dev-bind /dev /dev --proc /proc --die-with-parent \
    --setenv PATH /usr/sbin:/usr/bin --setenv LC_ALL C.UTF-8 "$@"
}
