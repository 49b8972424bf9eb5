gimp = dependency('gimp-3.0', version: '>= 3.0.4', include_type: 'system')
gimp_ui = dependency('gimpui-3.0', include_type: 'system')

plugin_dir = get_option('gimp_plugin_dir')
if plugin_dir == ''
  plugin_dir = gimp.get_variable(pkgconfig: 'gimplibdir') / 'plug-ins'
endif

# GIMP runs a plug-in only from a folder of the same name.
executable(
  'edgewise',
  'co_occurrence.cpp',
  'learn.cpp',
  'main.cpp',
  'shared/apply_filter.cpp',
  'shared/dialog.cpp',
  'shared/drawable_argument.cpp',
  'shared/drawable_pixels.cpp',
  'shared/learning.cpp',
  'shared/model_file.cpp',
  'shared/operation_settings.cpp',
  'shared/preview.cpp',
  'shared/procedure.cpp',
  dependencies: [host, gimp, gimp_ui],
  install: true,
  install_dir: plugin_dir / 'edgewise',
)
