# SPDX-License-Identifier: LGPL-3.0-or-later
# ONNX Runtime and libcurl are loaded at run time, so the build needs neither.
network_sources = [
  files('download.cpp', 'runtime.cpp', 'sam.cpp', 'weights.cpp'),
  custom_target(
    input: ['decoder.onnx', 'encoder.onnx'],
    output: 'graph_bytes.h',
    command: [find_program('python3'), files('embed.py'), '@OUTPUT@', '@INPUT@'],
  ),
]
