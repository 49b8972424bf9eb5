# SPDX-License-Identifier: LGPL-3.0-or-later
project(
  'edgewise',
  'cpp',
  version: '0.4.1',
  license: 'LGPL-3.0-or-later',
  meson_version: '>= 1.0',
  default_options: ['buildtype=release', 'b_ndebug=if-release', 'cpp_std=c++20', 'warning_level=3'],
)

cpp = meson.get_compiler('cpp')
add_project_arguments(cpp.get_supported_arguments('-Wshadow', '-Wnon-virtual-dtor'), language: 'cpp')

subdir('core')
if get_option('library')
  subdir('library')
endif
if get_option('parts') != 'core'
  gmodule = dependency('gmodule-no-export-2.0', include_type: 'system')
  subdir('opencl')
  subdir('plugin')
  subdir('po')
  install_data(
    'packaging/org.gimp.GIMP.Plugin.Edgewise.metainfo.xml',
    install_dir: get_option('datadir') / 'metainfo',
    install_tag: 'metainfo',
  )
endif
if get_option('tests')
  subdir('tests')
endif
