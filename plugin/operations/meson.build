module_dir = get_option('gegl_module_dir')
if module_dir == ''
  module_dir = gegl.get_variable(pkgconfig: 'pluginsdir')
endif

shared_module(
  'edgewise',
  'co_occurrence.cpp',
  'module.cpp',
  'shared/filter.cpp',
  'shared/result_cache.cpp',
  'shared/runner.cpp',
  dependencies: [host, gmodule],
  gnu_symbol_visibility: 'inlineshidden',
  install: true,
  install_dir: module_dir,
  name_prefix: '',
)
