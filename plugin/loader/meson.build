# SPDX-License-Identifier: LGPL-3.0-or-later
# Only the archives' installer needs it: see docs/install.md.
shared_module(
  'edgewise-loader',
  'loader.cpp',
  cpp_args: host_arguments,
  dependencies: [gegl, gmodule, gimp.partial_dependency(compile_args: true, includes: true)],
  gnu_symbol_visibility: 'inlineshidden',
  include_directories: '..',
)

# tools/package.sh links it statically for the archive. This copy is for lint and the tests.
if host_machine.system() == 'linux' and get_option('tests')
  executable('launcher', 'launcher.cpp')
endif
