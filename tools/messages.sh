# SPDX-License-Identifier: LGPL-3.0-or-later
# shellcheck shell=bash
# Keeps po/ in step with the source. It is a part of tasks.sh.

print_template() {
  xgettext --from-code=UTF-8 --keyword=_ --keyword=N_ --keyword=translatable --no-location --no-wrap \
    --package-name=edgewise --copyright-holder=Edgewise --files-from=po/POTFILES --output=- |
    sed '/^"POT-Creation-Date/d'
}

task_messages() {
  cd "${checkout:?}" || return
  grep -rlzP '\b(_|translatable)\(\s*"' core opencl plugin | LC_ALL=C sort >po/POTFILES
  print_template >po/edgewise.pot
  local catalogue
  for catalogue in po/*.po; do
    msgmerge --quiet --update --backup=none --no-wrap "$catalogue" po/edgewise.pot
    msgattrib --no-obsolete --no-wrap --output-file="$catalogue" "$catalogue"
  done
}

check_messages() {
  print_template | diff po/edgewise.pot - || {
    echo "po/edgewise.pot is stale. Run ./dev messages, and translate what is new."
    return 1
  }
  local catalogue
  for catalogue in po/*.po; do
    msgfmt --check-format --output-file=/dev/null "$catalogue"
    msgcmp "$catalogue" po/edgewise.pot
  done
}
