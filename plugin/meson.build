# SPDX-License-Identifier: LGPL-3.0-or-later
gegl = dependency('gegl-0.4', version: '>= 0.4.42', include_type: 'system')
gmodule = dependency('gmodule-no-export-2.0', include_type: 'system')

host_arguments = [
  '-DGETTEXT_PACKAGE="@0@"'.format(meson.project_name()),
  '-DEDGEWISE_LOCALE_DIR="@0@"'.format(get_option('prefix') / get_option('localedir')),
]

host = declare_dependency(
  compile_args: host_arguments,
  dependencies: [core, gegl],
  include_directories: '.',
  link_with: static_library(
    'edgewise-host',
    'host/buffer_image.cpp',
    'host/formats.cpp',
    'host/gegl_host.cpp',
    'host/menus.cpp',
    'host/messages.cpp',
    'host/pixels.cpp',
    cpp_args: host_arguments,
    dependencies: [core, gegl],
    gnu_symbol_visibility: 'inlineshidden',
    pic: true,
  ),
)

subdir('operations')
if get_option('parts') == 'all'
  subdir('canvas')
  subdir('procedures')
endif
