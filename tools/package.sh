# SPDX-License-Identifier: LGPL-3.0-or-later
# shellcheck shell=bash
# Builds what users install, into dist/. It is a part of tasks.sh.

task_package() {
  cd "${checkout:?}" || return
  local version work=${builds:?}/package
  version=$(sed -n "s/^  version: '\(.*\)',/\1/p" meson.build)
  rm -rf "$work" dist
  mkdir -p "$work/source" dist
  cp -r core docs library opencl packaging packaging/debian plugin po tools README.md meson* "$work/source/"
  printf 'edgewise (%s) unstable; urgency=medium\n\n  * Release %s.\n\n -- %s  %s\n' "$version" \
    "$version" "$(sed -n 's/^Maintainer: //p' packaging/debian/control)" "$(date -R)" \
    >"$work/source/debian/changelog"
  (cd "$work/source" && DEB_BUILD_OPTIONS="noautodbgsym parallel=$(nproc)" CCACHE_BASEDIR=$PWD \
    dpkg-buildpackage --build=binary --no-sign) >"$work/log" 2>&1 || {
    tail -n 30 "$work/log"
    return 1
  }
  # The project has no home page to name.
  appstreamcli validate --no-net --override=url-homepage-missing=info packaging/*.metainfo.xml
  lintian --allow-root --fail-on error,warning "$work"/edgewise_*.deb
  cp "$work"/edgewise_*.deb dist/

  local name files=$work/source/debian/edgewise/usr
  name=edgewise-$version-linux-$(uname -m)
  mkdir "$work/$name"
  cp -r "$files"/lib/*/gegl-0.4/edgewise.so "$files"/lib/*/gimp/*/plug-ins/edgewise/{edgewise,manual} \
    "$files/share/locale" packaging/{install,uninstall} LICENSE README.md docs "$work/$name/"
  tar -C "$work" --owner=0 --group=0 -czf "dist/$name.tar.gz" "$name"
  ls dist/*
}
