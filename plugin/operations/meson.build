# SPDX-License-Identifier: LGPL-3.0-or-later
module_dir = get_option('gegl_module_dir')
if module_dir == ''
  module_dir = gegl.get_variable(pkgconfig: 'pluginsdir')
endif

# The one list of operations. Each NAME has a file NAME.cpp, whose GEGL_OP_NAME is edgewise_NAME.
operations = [
  'background_effect',
  'bilateral',
  'cartoon',
  'cartoon_drawing',
  'co_occurrence',
  'decontaminate',
  'dehaze',
  'detail',
  'flash_denoise',
  'guided_filter',
  'joint_guided_filter',
  'joint_upsample',
  'jpeg_cleanup',
  'jpeg_repair',
  'lift_texture',
  'optical_flow',
  'recolor',
  'refine_mask',
  'remove_dust',
  'retouch_skin',
  'scribble_select',
  'select_texture',
  'smooth_texture',
  'stereo_depth',
  'texture_filter',
  'weighted_median',
  'weighted_mode',
]

operation_files = []
operation_calls = ''
foreach name : operations
  operation_files += name + '.cpp'
  operation_calls += ' X(@0@)'.format(name)
endforeach
configure_file(
  output: 'operation_list.h',
  configuration: {'EDGEWISE_FOR_EACH_OPERATION(X)': operation_calls},
)

shared_module(
  'edgewise',
  operation_files,
  'cartoon_base.cpp',
  'guided_base.cpp',
  'median_base.cpp',
  'module.cpp',
  'shared/compute_device.cpp',
  'shared/device_trial.cpp',
  'shared/filter.cpp',
  'shared/result_cache.cpp',
  'shared/runner.cpp',
  cpp_pch: 'precompiled/operations.h',
  dependencies: [host, opencl, gmodule],
  gnu_symbol_visibility: 'inlineshidden',
  install: true,
  install_dir: module_dir,
  name_prefix: '',
)
