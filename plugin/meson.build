# SPDX-License-Identifier: LGPL-3.0-or-later
gegl = dependency('gegl-0.4', version: '>= 0.4.42', include_type: 'system')

host_arguments = [
  # GIMP's AppImage has an older GLib than the headers that a package is built with.
  '-DGLIB_VERSION_MIN_REQUIRED=GLIB_VERSION_2_70',
  '-DGLIB_VERSION_MAX_ALLOWED=GLIB_VERSION_2_70',
  '-DEDGEWISE_VERSION="@0@"'.format(meson.project_version()),
  '-DGETTEXT_PACKAGE="@0@"'.format(meson.project_name()),
  '-DEDGEWISE_LOCALE_DIR="@0@"'.format(get_option('prefix') / get_option('localedir')),
]

host = declare_dependency(
  compile_args: host_arguments,
  dependencies: [core, gegl, dependency('intl')],
  include_directories: '.',
  link_with: static_library(
    'edgewise-host',
    'host/buffer_image.cpp',
    'host/formats.cpp',
    'host/gegl_host.cpp',
    'host/menus.cpp',
    'host/preferences.cpp',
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
  subdir('network')
  subdir('procedures')
  subdir('loader')
endif
