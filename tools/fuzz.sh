# SPDX-License-Identifier: LGPL-3.0-or-later
# shellcheck shell=bash
# Runs libFuzzer on our parsers. It is a part of tasks.sh.

fuzz_options=("-fsanitize=address,undefined" -fno-sanitize-recover=all -DHWY_COMPILE_ONLY_STATIC)

# fuzz NAME SECONDS SOURCE...
fuzz() {
  local folder=${builds:?}/fuzz/$1 flags
  read -ra flags < <(pkg-config --cflags --libs gegl-0.4 gio-2.0 libhwy)
  clang++ -std=c++20 -g -O1 -fsanitize=fuzzer "${fuzz_options[@]}" \
    -Itests -Icore -Iplugin -DGETTEXT_PACKAGE='"edgewise"' "tests/fuzz/$1_fuzzer.cpp" "${@:3}" \
    "${build:?}/core/libedgewise-core.a" "${flags[@]}" -o "$folder/fuzzer"
  G_DEBUG=fatal-warnings ASAN_OPTIONS=detect_leaks=0 "$folder/fuzzer" -max_total_time="$2" \
    -max_len=4096 -artifact_prefix="$folder/" "$folder/corpus" 2>"$folder/log" || {
    tail -n 40 "$folder/log"
    return 1
  }
  echo "$1: $(tail -n 1 "$folder/log")"
}

task_fuzz() {
  stage # the settings are tried on real operations
  CXX=clang++ configure fuzz-core -Dparts=core -Dlibrary=false -Db_ndebug=false -Doptimization=1 \
    -Dcpp_args="-g -fsanitize=fuzzer-no-link ${fuzz_options[*]}"
  compile
  cd "${checkout:?}" || return
  mkdir -p "$builds"/fuzz/{model,texture,subject,skin,settings,file}/corpus
  local seeds=$builds/fuzz/model/corpus counts='shares .25 .75 pairs .15 .1 .65'
  cp tests/data/version-1.model "$seeds/"
  echo "edgewise-co-occurrence-model 1 clusters 2 30 -20 25 5 55 -30 40 4 image $counts" \
    "selection $counts background $counts place 0 .1 .5 1 end" | tee "$seeds/subject" |
    iconv -t UTF-16 >"$seeds/wide"
  cp tests/data/version-{2-small,4-small,5}.model "$builds/fuzz/texture/corpus/"
  echo "edgewise-strokes 4 5 2 0 1 1 2 2 2 3 4 0 1 end" >"$builds/fuzz/texture/corpus/strokes"
  cp tests/data/version-1.model "$builds/fuzz/texture/corpus/"
  printf '%b radius=6 smoothing=2e-1 guide=luminance rolling=true;Softness = 0,2, learn_radius:3.0\r\n' '\02' '\06' |
    split -l 1 - "$builds/fuzz/settings/corpus/"
  fuzz model "${1:-600}" &
  fuzz settings "${1:-600}" plugin/procedures/batch/settings_text.cpp
  wait $!
  fuzz texture "${1:-600}" &
  echo "edgewise-subject-model 3 photo 7 6 overview 1 1 samples 1 2 3 4 landmarks 1 1 0 $(seq 36)" \
    "outline 2 a4 aZ2b B3c end" >"$builds/fuzz/subject/corpus/outline"
  sed '1s/model 3/model 4 settings 1 radius 9/' "$builds/fuzz/subject/corpus/outline" \
    >"$builds/fuzz/subject/corpus/settings"
  sed '1s/model 3/model 6 settings 0 margin 1/; s/ samples/ blur 4 aZ c2 samples/' \
    "$builds/fuzz/subject/corpus/outline" >"$builds/fuzz/subject/corpus/depth"
  fuzz subject "${1:-600}"
  wait $!
  cp tests/data/version-7-small.model "$builds/fuzz/skin/corpus/"
  fuzz skin "${1:-600}" &
  "${python:?}" tests/fuzz/write_images.py "$builds/fuzz/file/corpus"
  fuzz file "${1:-600}" plugin/procedures/batch/formats/*.cpp
  wait $!
}
