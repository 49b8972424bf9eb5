# SPDX-License-Identifier: LGPL-3.0-or-later
canvas_sources = files(
  'brush_bar.cpp',
  'canvas.cpp',
  'computer.cpp',
  'input.cpp',
  'painting.cpp',
  'picture.cpp',
  'strokes_overlay.cpp',
  'view_bar.cpp',
  'viewport.cpp',
  'worker.cpp',
)
