# shellcheck shell=bash
# Finds GIMP 3 for ./dev: the host's, or else one in a Debian 13 root in the user's cache.

tools=$(cd "$(dirname "${BASH_SOURCE[0]}")" && pwd)
export EDGEWISE_CACHE=${XDG_CACHE_HOME:-$HOME/.cache}/edgewise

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
  installed=$(awk '/^Package:/ { name = $2 } /^Status: .* installed/ { print name }' \
    "$1/var/lib/dpkg/status")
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
  local log=$EDGEWISE_CACHE/apt.log
  # One broken source is no reason to stop, if the others have the packages.
  "$2" apt-get -q update >"$log" 2>&1 || true
  "$2" env DEBIAN_FRONTEND=noninteractive \
    apt-get -q -y --no-install-recommends install "${missing[@]}" >>"$log" 2>&1 ||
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
  say "Making a Debian root in $root (2 to 3 GB, a few minutes)."
  require_root
  # A root that was cut off half way is never taken for a whole one.
  as_root rm -rf --one-file-system "$root.partial"
  as_root env PATH="$PATH:/usr/sbin" eatmydata \
    debootstrap --variant=minbase --include=eatmydata,ca-certificates "$1" "$root.partial" \
    >"$EDGEWISE_CACHE/debootstrap.log" || fail "debootstrap failed: see $EDGEWISE_CACHE/debootstrap.log"
  as_root touch "$root.partial/etc/hosts"
  as_root mv "$root.partial" "$root"
}

# Installs the packages for a task, which packages.txt lists.
provide() {
  local packages base=build suite=trixie
  export EDGEWISE_SYSTEM=debian-13
  if [[ $1 == oclgrind ]]; then # only Debian 12 has it
    base=oclgrind suite=bookworm EDGEWISE_SYSTEM=debian-12
  elif host_has_gimp_3; then
    EDGEWISE_SYSTEM=host
  fi
  mapfile -t packages < <(awk -v base="$base" -v task="$1" \
    '$1 == base || $1 == task { for (i = 2; i <= NF; i++) print $i }' "$tools/packages.txt" | sort -u)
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
    [[ -d $root ]] || make_root "$suite"
    install_missing "$root" administer_root "${packages[@]}"
  ) 9>"$EDGEWISE_CACHE/lock"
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
