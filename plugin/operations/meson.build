# SPDX-License-Identifier: LGPL-3.0-or-later
module_dir = get_option('gegl_module_dir')
if module_dir == ''
  module_dir = gegl.get_variable(pkgconfig: 'pluginsdir')
endif

shared_module(
  'edgewise',
  'background_effect.cpp',
  'bilateral.cpp',
  'cartoon.cpp',
  'co_occurrence.cpp',
  'dehaze.cpp',
  'detail.cpp',
  'flash_denoise.cpp',
  'guided_base.cpp',
  'guided_filter.cpp',
  'joint_guided_filter.cpp',
  'joint_upsample.cpp',
  'jpeg_cleanup.cpp',
  'median_base.cpp',
  'module.cpp',
  'optical_flow.cpp',
  'recolor.cpp',
  'refine_mask.cpp',
  'scribble_select.cpp',
  'select_texture.cpp',
  'shared/compute_device.cpp',
  'shared/filter.cpp',
  'shared/result_cache.cpp',
  'shared/runner.cpp',
  'smooth_texture.cpp',
  'stereo_depth.cpp',
  'texture_filter.cpp',
  'weighted_median.cpp',
  'weighted_mode.cpp',
  dependencies: [host, opencl, gmodule],
  gnu_symbol_visibility: 'inlineshidden',
  install: true,
  install_dir: module_dir,
  name_prefix: '',
)
