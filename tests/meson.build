rapidcheck = dependency('rapidcheck', required: false, include_type: 'system')
if not rapidcheck.found()
  rapidcheck = cpp.find_library('rapidcheck')
endif

core_tests = executable(
  'core-tests',
  'core/filtering_test.cpp',
  'core/image_test.cpp',
  'core/learning_test.cpp',
  'core/model_text_test.cpp',
  cpp_args: '-DEDGEWISE_TEST_DATA="@0@"'.format(meson.current_source_dir() / 'data'),
  dependencies: [
    core,
    rapidcheck,
    dependency('gtest', main: true, include_type: 'system'),
    dependency('gmock', include_type: 'system'),
    dependency('threads'),
  ],
  override_options: ['optimization=2'],
)

test('core', core_tests, protocol: 'gtest', timeout: 600)
