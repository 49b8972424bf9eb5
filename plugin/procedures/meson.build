# SPDX-License-Identifier: LGPL-3.0-or-later
gimp = dependency('gimp-3.0', version: '>= 3.0.4', include_type: 'system')
gimp_ui = dependency('gimpui-3.0', include_type: 'system')
# libgexiv2, which GIMP's flags bring along, exports a piece of the C++ library. Linking that library
# first keeps us from needing libgexiv2, whose name differs between GIMP 3.0 and 3.2.
cpp_library = []
if host_machine.system() == 'linux' and not meson.is_cross_build()
  cpp_library = cpp.find_library('stdc++', required: false)
endif

plugin_dir = get_option('gimp_plugin_dir')
if plugin_dir == ''
  plugin_dir = gimp.get_variable(pkgconfig: 'gimplibdir') / 'plug-ins'
endif

file_formats = files(
  'batch/formats/exr.cpp',
  'batch/formats/format.cpp',
  'batch/formats/gif.cpp',
  'batch/formats/heif.cpp',
  'batch/formats/jpeg.cpp',
  'batch/formats/jpeg_xl.cpp',
  'batch/formats/plain.cpp',
  'batch/formats/png.cpp',
  'batch/formats/psd.cpp',
  'batch/formats/tiff.cpp',
  'batch/formats/tiff_directories.cpp',
  'batch/formats/webp.cpp',
)

# GIMP runs a plug-in only from a folder of the same name.
executable(
  'edgewise',
  'about.cpp',
  'background_effect.cpp',
  'batch.cpp',
  'batch/folder.cpp',
  'batch/gimp_files.cpp',
  'batch/image_file.cpp',
  'batch/job.cpp',
  'batch/progress_window.cpp',
  'batch/settings_dialog.cpp',
  'batch/settings_text.cpp',
  'co_occurrence.cpp',
  'flash_denoise.cpp',
  'graphics_card.cpp',
  'joint_upsample.cpp',
  'learn.cpp',
  'main.cpp',
  'optical_flow.cpp',
  'preview/display.cpp',
  'preview/mask_view.cpp',
  'preview/preview.cpp',
  'preview/scaled_sizes.cpp',
  'preview/window_size.cpp',
  'recolor.cpp',
  'refine_selection.cpp',
  'scribble_select.cpp',
  'select_texture.cpp',
  'shared/animation.cpp',
  'shared/apply_filter.cpp',
  'shared/automatic_slider.cpp',
  'shared/dialog.cpp',
  'shared/drawable_argument.cpp',
  'shared/drawable_list.cpp',
  'shared/drawable_pixels.cpp',
  'shared/edited_filter.cpp',
  'shared/frames.cpp',
  'shared/installation.cpp',
  'shared/last_strokes.cpp',
  'shared/layer_output.cpp',
  'shared/layers.cpp',
  'shared/learning.cpp',
  'shared/manual.cpp',
  'shared/mask_output.cpp',
  'shared/model_file.cpp',
  'shared/model_origin.cpp',
  'shared/operation.cpp',
  'shared/operation_run.cpp',
  'shared/operation_settings.cpp',
  'shared/procedure.cpp',
  'shared/property_tables.cpp',
  'shared/saved_settings.cpp',
  'shared/stroke_steps.cpp',
  'shared/strokes.cpp',
  'shared/strokes_argument.cpp',
  'shared/texture_marks.cpp',
  'shared/tool.cpp',
  'shared/undo.cpp',
  'smooth_texture.cpp',
  'stereo_depth.cpp',
  'subject_session.cpp',
  'texture_session.cpp',
  'video_recolor.cpp',
  'video_select.cpp',
  'video_smooth.cpp',
  canvas_sources,
  file_formats,
  cpp_pch: 'precompiled/procedures.h',
  dependencies: [cpp_library, host, gimp, gimp_ui, dependency('threads')],
  install: true,
  install_dir: plugin_dir / 'edgewise',
  win_subsystem: 'windows',
)

# The Help buttons look for the manual beside the plug-in.
python = import('python').find_installation('python3', modules: 'markdown', required: get_option('manual'))
if python.found()
  custom_target(
    'manual',
    output: 'manual',
    command: [python, files('../../tools/manual_pages.py'), meson.project_source_root(), '@OUTPUT@'],
    build_always_stale: true,
    install: true,
    install_dir: plugin_dir / 'edgewise',
    install_tag: 'runtime',
  )
endif
