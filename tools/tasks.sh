#!/usr/bin/env bash
# SPDX-License-Identifier: LGPL-3.0-or-later
# The tasks of ./dev, on a system that has GIMP 3 and their packages.
set -euo pipefail

checkout=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
builds=$checkout/build-$EDGEWISE_SYSTEM
python=/usr/bin/python3 # the one that PyGObject is installed for
# Debian's clang-tidy also searches the system's headers, which takes five times as long.
linters=(ruff==0.14.0 clang-tidy==22.1.8 check-jsonschema==0.34.0)
export PYTHONDONTWRITEBYTECODE=1
export CCACHE_DIR=$EDGEWISE_CACHE/ccache CCACHE_BASEDIR=$checkout CCACHE_MAXSIZE=2G
export CCACHE_SLOPPINESS=pch_defines,time_macros # or it passes over precompiled headers

# configure NAME [MESON OPTION]... sets $build.
configure() {
  build=$builds/$1
  local log=$builds/$1.log again=()
  [[ ! -f $build/build.ninja ]] || again=(--reconfigure)
  mkdir -p "$builds"
  meson setup "${again[@]}" "$build" "$checkout" "${@:2}" >"$log" 2>&1 || {
    cat "$log" >&2
    return 1
  }
}

compile() {
  NINJA_STATUS='%f of %t: ' ninja -C "$build" 2>&1 | with_progress "$build.log" || {
    grep -vE '^[0-9]+ of [0-9]+: |^ninja: Entering' "$build.log" >&2
    return 1
  }
}

# Builds, and makes this build the only Edgewise that GEGL and GIMP see. They get settings of their
# own, so the user's stay untouched.
stage() { stage_as main stage "$@"; }

# stage_as BUILD STAGE [MESON OPTION]...
stage_as() {
  local stage=$builds/$2
  configure "$1" --prefix="$stage" -Dgegl_module_dir="$stage/gegl" \
    -Dgimp_plugin_dir="$stage/gimp/plug-ins" "${@:3}"
  compile
  meson install -C "$build" --quiet --only-changed --no-rebuild
  export EDGEWISE_BUILD=$build
  use_stage "$stage" "$(pkg-config --variable=pluginsdir gegl-0.4)"
}

# use_stage FOLDER FOLDER_OF_GEGL'S_OWN_MODULES
use_stage() {
  local module
  for module in "$2"/*; do
    [[ $module == */edgewise.* ]] || ln -sf "$module" "$1/gegl/"
  done
  export GEGL_PATH=$1/gegl GIMP3_DIRECTORY=$1/gimp
  export XDG_CACHE_HOME=$1/cache XDG_CONFIG_HOME=$1/config XDG_DATA_HOME=$1/data
}

# One portable instruction set and little optimizing cost a few seconds here, and save minutes.
task_demo() {
  stage_as demo demo-stage -Dlibrary=false -Doptimization=1 -Dcpp_args=-DHWY_COMPILE_ONLY_STATIC
  echo "dev: Smoothing the photo in GIMP." >&2
  "$python" "$checkout/tools/demo.py" "$@"
}

# shellcheck source=tools/progress.sh
source "$checkout/tools/progress.sh"
# shellcheck source=tools/fuzz.sh
source "$checkout/tools/fuzz.sh"
# shellcheck source=tools/messages.sh
source "$checkout/tools/messages.sh"
# shellcheck source=tools/package.sh
source "$checkout/tools/package.sh"
# shellcheck source=tools/portability.sh
source "$checkout/tools/portability.sh"

# Builds the module for tests/conformance/test_sanitizers.py, for Highway's portable target alone.
task_sanitized() {
  configure "$1" -Dparts=module -Dlibrary=false -Db_sanitize="$2" -Db_lundef=false -Db_ndebug=false \
    -Doptimization=1 -Dcpp_args='-DHWY_COMPILE_ONLY_STATIC -g1'
  ninja -C "$build" --quiet
}

run_pytest() {
  cd "$checkout"
  # Only the tests that ask for the network get it, whatever this user has.
  EDGEWISE_NETWORK=$builds/no-network LC_ALL=C.UTF-8 LANGUAGE=en \
    "$python" -m pytest -rfEs --numprocesses=auto --maxprocesses=4 --dist=worksteal "$@"
}

task_build-tests() { stage -Dtests=true -Dwerror=true; }

task_test() {
  task_build-tests
  run_pytest "$@"
}

# Takes the files as they were built for GIMP 3.0.4, and the tests' own helpers too.
task_test-gimp-3.2() {
  local built=$checkout/build-debian-13 stage=$builds/stage
  install -D -t "$stage/gegl" "$built/stage/gegl/edgewise.so"
  mkdir -p "$stage/gimp"
  cp -a "$built/stage/gimp/plug-ins" "$stage/gimp/"
  export EDGEWISE_BUILD=$built/main
  use_stage "$stage" /usr/lib/*/gegl-0.4
  gimp-console --version
  run_pytest -o "testpaths=tests/gimp tests/operations tests/conformance/test_operations.py" "$@"
}

task_bench() {
  stage -Dtests=true # for the probe that watches a dialog
  # Page faults would otherwise slow OpenCV by up to five times.
  export MALLOC_MMAP_MAX_=0 MALLOC_TRIM_THRESHOLD_=8000000000 PYTHONPATH=$checkout/tests
  "$python" -m bench "$@"
}

task_fit() {
  configure main -Dtests=true
  ninja -C "$build" --quiet tests/libfit-probes.so
  EDGEWISE_BUILD=$build PYTHONPATH=$checkout/tests OPENBLAS_NUM_THREADS=1 "$python" "$checkout/tools/fit" "$@"
}

task_images() {
  stage
  PYTHONPATH=$checkout/tests "$python" "$checkout/tests/check_images.py" "$@"
}

task_manual() {
  stage
  PYTHONPATH=$checkout/tests "$python" -m manual "$@"
}

# Oclgrind simulates a device, and is slow: it gets the small tests. It prints only what it finds.
task_oclgrind() {
  configure main -Dparts=module -Dtests=true -Dwerror=true
  ninja -C "$build" --quiet
  local log=$builds/oclgrind.log
  OCL_ICD_VENDORS=/usr/lib/oclgrind/liboclgrind-rt-icd.so OCLGRIND_DATA_RACES=1 OCLGRIND_UNIFORM_WRITES=1 \
    OCLGRIND_CHECK_API=1 "$build/tests/core-tests" --gtest_filter='*SmallCase*/OpenCl*' 2>"$log" ||
    echo "The tests failed." >>"$log"
  head -n 100 "$log"
  [[ ! -s $log ]] && echo "Oclgrind found nothing."
}

task_run() {
  stage
  "$@"
}

task_install() {
  local data=${XDG_DATA_HOME:-$HOME/.local/share} version
  version=$(pkg-config --modversion gimp-3.0 | cut -d. -f1,2)
  local gimp=${GIMP3_DIRECTORY:-${XDG_CONFIG_HOME:-$HOME/.config}/GIMP/$version}
  [[ $gimp == /* ]] || gimp=$HOME/$gimp
  configure user -Dlibrary=false --prefix="$data" --localedir=locale -Dgegl_module_dir="$data/gegl-0.4/plug-ins" \
    -Dgimp_plugin_dir="$gimp/plug-ins"
  compile
  meson install -C "$build" --no-rebuild --tags runtime,i18n
  if [[ $EDGEWISE_SYSTEM == host ]]; then
    echo "Restart GIMP, and look in Filters > Edgewise."
  else
    echo "Found no GIMP 3 on this system, so this was built for Debian 13's. './dev run gimp' starts that one."
  fi
}

task_lint() {
  local venv=$EDGEWISE_CACHE/linters-$EDGEWISE_SYSTEM sources
  if [[ $(cat "$venv/installed" 2>/dev/null) != "${linters[*]}" ]]; then
    echo "dev: Installing into $venv, with pip: ${linters[*]}" >&2
    "$python" -m venv "$venv"
    "$venv/bin/pip" install --quiet "${linters[@]}"
    echo "${linters[*]}" >"$venv/installed"
  fi
  cd "$checkout"
  mapfile -t sources < <(find core library opencl plugin tests tools -name '*.cpp' -o -name '*.h')
  if [[ ${1:-} == --fix ]]; then
    clang-format -i "${sources[@]}"
    "$venv/bin/ruff" check --quiet --fix-only
    "$venv/bin/ruff" format --quiet
  fi
  clang-format --dry-run --Werror "${sources[@]}"
  "$venv/bin/ruff" format --quiet --check
  "$venv/bin/ruff" check --quiet
  check_messages
  check_packaging "$venv"
  shellcheck --external-sources dev .ci/run tools/*.sh packaging/*install tests/{install,windows}/*.sh
  mypy --no-error-summary --cache-dir "$builds/mypy" opencl tools
  mypy --no-error-summary --cache-dir "$builds/mypy" plugin
  # One of Highway's targets is enough: the source is the same for all.
  configure lint -Db_pch=false -Dtests=true -Dwerror=true -Dcpp_args=-DHWY_COMPILE_ONLY_STATIC
  ninja -C "$build" --quiet opencl/kernel_sources.h plugin/network/graph_bytes.h
  PATH=$venv/bin:$PATH "$python" tools/tidy.py "$build" "$EDGEWISE_CACHE/tidy-$EDGEWISE_SYSTEM"
  echo "Lint is clean."
}

"task_$1" "${@:2}"
