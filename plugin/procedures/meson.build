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
  'batch/formats/bmp.cpp',
  'batch/formats/exr.cpp',
  'batch/formats/format.cpp',
  'batch/formats/gif.cpp',
  'batch/formats/heif.cpp',
  'batch/formats/jpeg.cpp',
  'batch/formats/jpeg_scans.cpp',
  'batch/formats/jpeg_segments.cpp',
  'batch/formats/jpeg_trailer.cpp',
  'batch/formats/jpeg_xl.cpp',
  'batch/formats/png.cpp',
  'batch/formats/pnm.cpp',
  'batch/formats/previews.cpp',
  'batch/formats/psd.cpp',
  'batch/formats/tga.cpp',
  'batch/formats/tiff.cpp',
  'batch/formats/tiff_directories.cpp',
  'batch/formats/webp.cpp',
  'batch/formats/xcf.cpp',
  'batch/formats/zlib.cpp',
)

# GIMP runs a plug-in only from a folder of the same name.
windows_manifest = []
if host_machine.system() == 'windows'
  windows_manifest = import('windows').compile_resources(
    '../../packaging/windows/edgewise.rc',
    depend_files: '../../packaging/windows/edgewise.manifest',
    include_directories: include_directories('../../packaging/windows'),
  )
endif

executable(
  'edgewise',
  'about.cpp',
  'background_effect.cpp',
  'batch.cpp',
  'batch/colors.cpp',
  'batch/disk.cpp',
  'batch/folder.cpp',
  'batch/gimp_files.cpp',
  'batch/image_file.cpp',
  'batch/job.cpp',
  'batch/layer_copies.cpp',
  'batch/lister.cpp',
  'batch/progress_window.cpp',
  'batch/settings_dialog.cpp',
  'batch/settings_text.cpp',
  'batch/tags.cpp',
  'call/drawable_argument.cpp',
  'call/installation.cpp',
  'call/procedure.cpp',
  'call/undo.cpp',
  'co_occurrence.cpp',
  'dialog/automatic_slider.cpp',
  'dialog/dialog.cpp',
  'dialog/drawable_list.cpp',
  'dialog/manual.cpp',
  'dialog/network_dialog.cpp',
  'dialog/scaled_sizes.cpp',
  'drawables/animation.cpp',
  'drawables/drawable_pixels.cpp',
  'drawables/drawn_layers.cpp',
  'drawables/layers.cpp',
  'flash_denoise.cpp',
  'get_network.cpp',
  'graphics_card.cpp',
  'joint_upsample.cpp',
  'learn.cpp',
  'learning/co_occurrence_model.cpp',
  'learning/cut_out_session.cpp',
  'learning/model_file.cpp',
  'learning/model_origin.cpp',
  'learning/network_notice.cpp',
  'learning/network_session.cpp',
  'learning/overlay_session.cpp',
  'learning/saved_settings.cpp',
  'learning/skin_session.cpp',
  'learning/subject_session.cpp',
  'learning/texture_session.cpp',
  'main.cpp',
  'operation/operation.cpp',
  'operation/operation_run.cpp',
  'operation/operation_settings.cpp',
  'operation/property_tables.cpp',
  'optical_flow.cpp',
  'output/apply_filter.cpp',
  'output/edited_filter.cpp',
  'output/layer_output.cpp',
  'output/mask_output.cpp',
  'preview/display.cpp',
  'preview/mask_view.cpp',
  'preview/preview.cpp',
  'preview/tool.cpp',
  'preview/window_size.cpp',
  'recolor.cpp',
  'refine_selection.cpp',
  'retouch_skin.cpp',
  'scribble_select.cpp',
  'select_subject.cpp',
  'select_texture.cpp',
  'smooth_texture.cpp',
  'stereo_depth.cpp',
  'strokes/last_strokes.cpp',
  'strokes/selecting_dialog.cpp',
  'strokes/stroke_steps.cpp',
  'strokes/strokes.cpp',
  'strokes/strokes_argument.cpp',
  'strokes/texture_marks.cpp',
  'video/frames.cpp',
  'video_recolor.cpp',
  'video_select.cpp',
  'video_smooth.cpp',
  canvas_sources,
  file_formats,
  network_sources,
  windows_manifest,
  cpp_pch: 'precompiled/procedures.h',
  dependencies: [cpp_library, host, gimp, gimp_ui, gmodule, dependency('threads')],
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
