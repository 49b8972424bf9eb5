# SPDX-License-Identifier: LGPL-3.0-or-later
# shellcheck shell=bash
# Builds the archive for macOS, on a Mac and against GIMP.app. It is a part of ./dev. It needs
# Xcode's command line tools, and meson, ninja, pkgconf, gettext and Python-Markdown.

# shellcheck source=tools/notices.sh
source "${checkout:?}/tools/notices.sh"

# GIMP 3.2 keeps its SDK in Contents, and 3.0 one folder deeper.
sdk_in() {
  local sdk
  for sdk in "$1/Contents" "$1/Contents/Resources"; do
    if [[ -f $sdk/lib/pkgconfig/gimp-3.0.pc ]]; then
      echo "$sdk"
      return
    fi
  done
  return 1
}

# package_for_macos [GIMP.APP]
package_for_macos() {
  [[ $(uname) == Darwin ]] || fail "The archive for macOS can only be built on a Mac."
  local app=${1:-/Applications/GIMP.app} sdk work=${checkout:?}/build-macos
  sdk=$(sdk_in "$app") || fail "$app has no SDK. Name GIMP.app as an argument."
  export MACOSX_DEPLOYMENT_TARGET=11.0 PKG_CONFIG_LIBDIR=$sdk/lib/pkgconfig:$work
  mkdir -p "$work" "$checkout/dist"
  cd "$work" || return

  # Highway is linked in, as a user has none.
  [[ -d highway ]] || git clone --quiet --depth=1 --branch=1.2.0 https://github.com/google/highway.git
  c++ -std=c++17 -O2 -Ihighway -c highway/hwy/{targets,abort,aligned_allocator,per_target}.cc
  ar rcs libhwy.a ./*.o
  printf 'Name: libhwy\nDescription:\nVersion: 1.2.0\nCflags: -I%s\nLibs: %s\n' "$work/highway" \
    "$work/libhwy.a" >libhwy.pc

  local version files
  version=$(sed -n "s/^  version: '\(.*\)',/\1/p" "$checkout/meson.build")
  files=edgewise-$version-macos-$(uname -m)
  rm -rf build installed "$files"
  meson setup build "$checkout" -Dlibrary=false -Dmanual=enabled --prefix="$work/installed" \
    -Dgegl_module_dir=files -Dgimp_plugin_dir=plug-ins -Dcpp_args="-I$sdk/include" \
    -Dcpp_link_args="['-L$sdk/lib', '-Wl,-rpath,$sdk', '-Wl,-rpath,$sdk/lib']"
  meson install -C build --tags runtime,i18n
  mv installed/files "$files"
  cp -R installed/{plug-ins/edgewise/*,share/locale} build/plugin/loader/libedgewise-loader.dylib \
    "$checkout"/{LICENSE*,packaging/install,packaging/uninstall} "$files/"
  print_notices highway >"$files/NOTICES.txt"
  python3 "$checkout/tools/platforms/runtime.py" macos "$files"
  uname -sm >"$files/platform"
  tar -czf "$checkout/dist/$files.tar.gz" "$files"
}
