#!/usr/bin/env bash
# SPDX-License-Identifier: LGPL-3.0-or-later
# main_job.sh GIMP runs main_job.py in that GIMP, and prints its output if that fails.
set -eu
cd "$(dirname "$0")"

output=$(LANGUAGE=de "$1" --no-interface --no-data --new-instance --batch-interpreter=python-fu-eval \
  --batch="exec(open('main_job.py', encoding='utf-8').read())" --quit 2>&1) || true
[[ $output == *'The main job works'* ]] || {
  echo "$output"
  exit 1
}
