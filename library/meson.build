# SPDX-License-Identifier: LGPL-3.0-or-later
shared_library(
  'edgewise',
  'caller.cpp',
  'filters.cpp',
  cpp_args: '-DEDGEWISE_BUILDING',
  dependencies: core,
  gnu_symbol_visibility: 'inlineshidden',
  install: true,
  install_tag: 'library',
  soversion: 1,
)
install_headers('edgewise.h')

# Given the target itself, Meson would make callers install Highway's headers too.
import('pkgconfig').generate(
  name: 'Edgewise',
  filebase: 'edgewise',
  description: 'Edge-aware image filters',
  libraries: ['-L${libdir}', '-ledgewise'],
)
