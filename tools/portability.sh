# SPDX-License-Identifier: LGPL-3.0-or-later
# shellcheck shell=bash
# Builds the core with other compilers and for other systems. It is a part of tasks.sh.

# cross_file SYSTEM CPU COMPILER [LINE OF BINARIES]...
cross_file() {
  printf '%s\n' '[host_machine]' "system = '$1'" "cpu_family = '$2'" "cpu = '$2'" "endian = 'little'" \
    '[binaries]' "cpp = '$3-g++'" "ar = '$3-ar'" "strip = '$3-strip'" "${@:4}"
}

task_module() {
  echo "The module and the core's tests on Debian 12:"
  configure main -Dparts=module -Dtests=true -Dwerror=true
  ninja -C "${build:?}" --quiet -k 0
  "$build/tests/core-tests" --gtest_brief=1 --gtest_filter='-*OpenCl*'
}

task_portability() {
  local options=(-Dparts=core -Dwerror=true -Doptimization=2)
  mkdir -p "${builds:?}/highway"

  echo "Clang:"
  CXX=clang++ configure clang "${options[@]}" -Dtests=true
  ninja -C "${build:?}" --quiet -k 0
  "$build/tests/core-tests" --gtest_brief=1

  # Debian has no Highway for Windows. Its headers are enough to compile against.
  echo "MinGW:"
  ln -sfn /usr/include/hwy "$builds/highway/hwy"
  printf 'Name: libhwy\nDescription:\nVersion: %s\nCflags: -I%s\n' "$(pkg-config --modversion libhwy)" \
    "$builds/highway" >"$builds/highway/libhwy.pc"
  cross_file windows x86_64 x86_64-w64-mingw32 "pkg-config = 'pkg-config'" '[properties]' \
    "pkg_config_libdir = '$builds/highway'" >"$builds/mingw.ini"
  configure mingw "${options[@]}" -Dlibrary=false --cross-file "$builds/mingw.ini"
  ninja -C "$build" --quiet -k 0
  echo "It compiles."

  echo "aarch64 under QEMU:"
  cross_file linux aarch64 aarch64-linux-gnu "pkg-config = 'aarch64-linux-gnu-pkg-config'" \
    "exe_wrapper = 'qemu-aarch64'" >"$builds/aarch64.ini"
  configure aarch64 "${options[@]}" -Dtests=true --cross-file "$builds/aarch64.ini"
  ninja -C "$build" --quiet -k 0
  # Emulation is slow, so each core takes a share of the tests.
  seq 0 "$(($(nproc) - 1))" | GTEST_TOTAL_SHARDS=$(nproc) xargs -P 0 -I {} \
    env GTEST_SHARD_INDEX={} qemu-aarch64 "$build/tests/core-tests" --gtest_brief=1
}
