highway = dependency('libhwy', version: '>= 1.0.3', include_type: 'system')

# The loops need vectors of a fixed size and of four floats at least, which rules out SVE, RVV and
# Highway's scalar target. The variants of AVX-512 beyond the first add nothing that they use.
highway_targets = [
  '-DHWY_BROKEN_EMU128=0',
  '-DHWY_DISABLED_TARGETS=((HWY_AVX3-1)|HWY_SSSE3|HWY_SVE|HWY_SVE2|HWY_SVE_256|HWY_SVE2_128|HWY_RVV)',
]

core_library = static_library(
  'edgewise-core',
  'bilateral/cells.cpp',
  'bilateral/pairs.cpp',
  'bilateral/smoother.cpp',
  'cartoon/cartoon.cpp',
  'cooccurrence/averager.cpp',
  'cooccurrence/counting.cpp',
  'cooccurrence/grid_averager.cpp',
  'cooccurrence/labeller.cpp',
  'cooccurrence/learn.cpp',
  'cooccurrence/model_text.cpp',
  'cooccurrence/nearest_center.cpp',
  'cooccurrence/palette.cpp',
  'cooccurrence/rolling.cpp',
  'cooccurrence/smoother.cpp',
  'cooccurrence/weights.cpp',
  'cooccurrence/window_averager.cpp',
  'detail/detail.cpp',
  'guided/box_sums.cpp',
  'guided/channels.cpp',
  'guided/cpu_engine.cpp',
  'guided/smoother.cpp',
  'guided/subsampling.cpp',
  'image/block.cpp',
  'image/color_space.cpp',
  'image/gaussian.cpp',
  'image/lab_block.cpp',
  'image/pixels.cpp',
  'image/sampling.cpp',
  'image/scratch.cpp',
  'image/tiling.cpp',
  'jpeg/cleanup.cpp',
  'jpeg/shrinkage.cpp',
  'median/adaptive_models.cpp',
  'median/domain_transform.cpp',
  'median/smoother.cpp',
  'median/uniform_models.cpp',
  'median/weights.cpp',
  'texture/cpu_engine.cpp',
  'texture/smoother.cpp',
  cpp_args: highway_targets + cpp.get_supported_arguments('-fno-math-errno', '-fno-trapping-math'),
  dependencies: highway,
  gnu_symbol_visibility: 'inlineshidden',
  pic: true,
)

core = declare_dependency(
  compile_args: highway_targets,
  dependencies: highway,
  include_directories: '.',
  link_with: core_library,
)
