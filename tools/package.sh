# SPDX-License-Identifier: LGPL-3.0-or-later
# shellcheck shell=bash
# Builds what users install, into dist/. It is a part of tasks.sh.

# shellcheck source=tools/notices.sh
source "${checkout:?}/tools/notices.sh"

version() { sed -n "s/^  version: '\(.*\)',/\1/p" "${checkout:?}/meson.build"; }

# build_for TARGET [MESON OPTION]... sets $build. The targets are in tools/platforms/targets.py.
build_for() {
  local sysroot=${builds:?}/sysroot-$1 tests=()
  [[ $* != *-Dtests=true* ]] || tests=(--tests)
  "${python:?}" "$checkout/tools/platforms/sysroot.py" "$1" "$sysroot" "${tests[@]}"
  configure "$1" --cross-file "$sysroot/cross.ini" --prefix=/usr -Dlibrary=false -Dmanual=enabled \
    -Dtests=false "${@:2}"
  compile
}

# gather TARGET [TITLE NOTICE]... sets $files to a folder with all that an installer copies.
gather() {
  local installed=$builds/package/installed
  build_for "$1"
  files=$builds/package/edgewise-$(version)-$1
  rm -rf "$files" "$installed"
  meson install -C "${build:?}" --quiet --no-rebuild --strip --destdir "$installed" --tags runtime,i18n
  mkdir -p "$files"
  cp -r "$installed"/{gegl/*,gimp/plug-ins/edgewise/*,usr/share/locale} LICENSE* "$files/"
  print_notices "$EDGEWISE_CACHE/sources/highway" "${@:2}" >"$files/NOTICES.txt"
  "$python" tools/platforms/runtime.py "$1" "$files"
}

package_linux() {
  gather "$1" "The GNU C Library, in the launcher only" /usr/share/doc/libc6/copyright
  cp "$build/plugin/loader/libedgewise-loader.so" packaging/{install,uninstall} "$files/"
  patchelf --remove-rpath "$files/libedgewise-loader.so" # Meson does that only for what it installs
  echo "Linux ${1#linux-}" >"$files/platform"
  "$python" tools/platforms/check_imports.py "$1" "$files"/{edgewise,*edgewise*.so}
  mkdir "$files/bin"
  mv "$files/edgewise" "$files/bin/"
  "${1#linux-}-linux-gnu-g++" -std=c++20 -Os -s -static plugin/loader/launcher.cpp -o "$files/edgewise"
  tar -C "$files/.." --owner=0 --group=0 -czf "dist/${files##*/}.tar.gz" "${files##*/}"
}

package_windows() {
  gather "$1" "The runtime and winpthreads of MinGW-w64" /usr/share/doc/mingw-w64-common/copyright \
    "NSIS, in the installer only" /usr/share/doc/nsis/copyright
  "$python" tools/platforms/check_imports.py "$1" "$files"/edgewise.{exe,dll}
  makensis -V2 -WX -DVERSION="$(version)" -DFILES="$files" \
    -DOUTPUT="$PWD/dist/${files##*/}-setup.exe" packaging/windows/installer.nsi
  # The zip's two folders are named after where their contents go.
  mkdir -p "$files"/{LocalAppData/gegl-0.4/plug-ins,plug-ins/edgewise}
  mv "$files/edgewise.dll" "$files/LocalAppData/gegl-0.4/plug-ins/"
  mv "$files/locale" "$files/LocalAppData/"
  mv "$files"/{edgewise.exe,onnxruntime.dll,manual} "$files/plug-ins/edgewise/"
  sed 's/$/\r/' packaging/windows/README.txt >"$files/README.txt"
  rm -f "dist/${files##*/}.zip"
  (cd "$files" && zip -qr "$checkout/dist/${files##*/}.zip" .)
}

package_debian() {
  local work=$builds/package/debian
  rm -rf "$work"
  mkdir -p "$work/source"
  cp -r core docs library opencl packaging packaging/debian plugin po tools README.md meson* "$work/source/"
  printf 'edgewise (%s) unstable; urgency=medium\n\n  * Release %s.\n\n -- %s  %s\n' "$(version)" \
    "$(version)" "$(sed -n 's/^Maintainer: //p' packaging/debian/control)" "$(date -R)" \
    >"$work/source/debian/changelog"
  (cd "$work/source" && DEB_BUILD_OPTIONS="noautodbgsym parallel=$(nproc)" CCACHE_BASEDIR=$PWD \
    dpkg-buildpackage --build=binary --no-sign) >"$work/log" 2>&1 || {
    tail -n 30 "$work/log"
    return 1
  }
  lintian --allow-root --fail-on error,warning "$work"/edgewise_*.deb
  cp "$work"/edgewise_*.deb dist/
}

task_package() {
  cd "$checkout" || return
  (($# > 0)) || set -- debian linux-x86_64 linux-aarch64 windows-x86_64
  mkdir -p dist
  local target
  for target; do
    case $target in
      debian) package_debian ;;
      linux-x86_64 | linux-aarch64) package_linux "$target" ;;
      windows-x86_64) package_windows "$target" ;;
      *) echo "Valid are: debian, linux-x86_64, linux-aarch64, windows-x86_64, macos." >&2 && return 2 ;;
    esac
  done
  ls dist/*
}

# The cheap checks, for lint. The project has no home page to name.
check_packaging() {
  appstreamcli validate --no-net --override=url-homepage-missing=info packaging/*.metainfo.xml >/dev/null ||
    appstreamcli validate --no-net packaging/*.metainfo.xml
  grep -q "<release version=\"$(version)\"" packaging/*.metainfo.xml
  "$python" -m json.tool packaging/flatpak/*.json >/dev/null
  "$1/bin/check-jsonschema" --quiet --builtin-schema vendor.github-workflows .github/workflows/*.yml
}
