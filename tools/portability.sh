# SPDX-License-Identifier: LGPL-3.0-or-later
# shellcheck shell=bash
# Tests with other compilers, systems and drivers. It is a part of tasks.sh.

task_module() {
  echo "The module and the core's tests on Debian 12:"
  configure main -Dparts=module -Dtests=true -Dwerror=true
  ninja -C "${build:?}" --quiet -k 0
  "$build/tests/core-tests" --gtest_brief=1 --gtest_filter='-*OpenCl*'
}

# Apple's C++ library has these only in later systems than macOS 11.
check_for_macos_11() {
  if nm -C "$@" | grep -E 'std::[_a-z0-9:]*(to|from)_chars(_floating_point)?[[(<].*(float|double)|std::.*(pmr::|format_error)'; then
    echo "macOS 11 lacks these."
    return 1
  fi
}

task_portability() {
  local quick=(-Dtests=true -Doptimization=1 -Dcpp_args=-DHWY_COMPILE_ONLY_STATIC) stage=${builds:?}/libc++-stage

  echo "Clang with libc++, as on macOS:"
  build_for libc++ "${quick[@]}" -Dwerror=true
  "${build:?}/tests/core-tests" --gtest_brief=1
  check_for_macos_11 "$build"/plugin/{operations/edgewise.so,procedures/edgewise}
  meson install -C "$build" --quiet --no-rebuild --destdir "$stage" --tags runtime
  use_stage "$stage" "$(pkg-config --variable=pluginsdir gegl-0.4)"
  run_pytest -q tests/gimp/test_batch.py tests/gimp/test_models.py

  echo "aarch64 under QEMU:"
  build_for linux-aarch64 -Dtests=true
  # Emulation is slow, so each core takes a share of the tests.
  seq 0 "$(($(nproc) - 1))" | GTEST_TOTAL_SHARDS=$(nproc) xargs -P 0 -I {} env GTEST_SHARD_INDEX={} \
    qemu-aarch64 -L /usr/aarch64-linux-gnu "$build/tests/core-tests" --gtest_brief=1
}

task_test-windows() {
  task_package windows-x86_64
  build_for windows-x86_64 -Dtests=true
  "${python:?}" "${checkout:?}/tools/platforms/gegl_for_wine.py" "$builds/sysroot-windows-x86_64" \
    "$EDGEWISE_CACHE/glib-for-windows" "$builds/gegl-for-wine"
  "$python" "$checkout/tools/platforms/libgimp_for_wine.py" "$builds/sysroot-windows-x86_64" \
    "$builds/gegl-for-wine"
  stage -Dtests=true -Dwerror=true
  run_pytest --numprocesses=0 "$@" tests/windows/under_wine.py
}

task_test-rusticl() {
  stage -Dtests=true -Dwerror=true
  export RUSTICL_ENABLE=llvmpipe OCL_ICD_VENDORS=/etc/OpenCL/vendors/rusticl.icd
  clinfo --list
  "$build/tests/core-tests" --gtest_brief=1 --gtest_filter='*OpenCl*'
}
