# SPDX-License-Identifier: LGPL-3.0-or-later
# Only headers are needed: the library is loaded at run time. GEGL ships a copy of them.
opencl_headers = []
if not cpp.has_header('CL/cl.h')
  opencl_headers = dependency('gegl-0.4', include_type: 'system').partial_dependency(
    compile_args: true,
  )
endif

kernel_sources = custom_target(
  input: ['kernels/box_sums.cl', 'kernels/guided.cl', 'kernels/texture.cl', 'kernels/vectors.cl'],
  output: 'kernel_sources.h',
  command: [find_program('python3'), files('embed.py'), '@OUTPUT@', '@INPUT@'],
)

opencl_dependencies = [core, opencl_headers, gmodule]

opencl = declare_dependency(
  dependencies: opencl_dependencies,
  include_directories: '..',
  link_with: static_library(
    'edgewise-opencl',
    'device.cpp',
    'device_planes.cpp',
    'discovery.cpp',
    'guided_engine.cpp',
    'library.cpp',
    'texture_engine.cpp',
    kernel_sources,
    dependencies: opencl_dependencies,
    gnu_symbol_visibility: 'inlineshidden',
    include_directories: '..',
    pic: true,
  ),
)
