// SPDX-License-Identifier: LGPL-3.0-or-later
// bridge PROGRAM -gimp PROTOCOL MODE TRACE starts a plug-in on Windows pipes, as GIMP would, and
// joins those to the standard streams. GLib cannot read a pipe of Linux under Wine.

#include <fcntl.h>
#include <io.h>
#include <process.h>

#include <array>
#include <cstdlib>
#include <string>
#include <thread>

namespace {

constexpr unsigned kBufferBytes = 1U << 16U;

void pump(int from, int to) {
  std::array<char, kBufferBytes> bytes{};
  for (int count = 0; (count = _read(from, bytes.data(), kBufferBytes)) > 0;) {
    _write(to, bytes.data(), count);
  }
  _close(to);
}

}  // namespace

int wmain(int /*count*/, wchar_t** given) {
  std::array<int, 2> down{};
  std::array<int, 2> up{};
  _setmode(0, _O_BINARY);
  _setmode(1, _O_BINARY);
  _pipe(down.data(), kBufferBytes, _O_BINARY | _O_NOINHERIT);
  _pipe(up.data(), kBufferBytes, _O_BINARY | _O_NOINHERIT);
  const std::array inherited{_dup(down[0]), _dup(up[1])};
  const intptr_t child =
      _wspawnl(_P_NOWAIT, given[1], (L'"' + std::wstring(given[1]) + L'"').c_str(), given[2],
               given[3], std::to_wstring(inherited[0]).c_str(),
               std::to_wstring(inherited[1]).c_str(), given[4], given[5], nullptr);
  for (const int descriptor : {down[0], up[1], inherited[0], inherited[1]}) {
    _close(descriptor);
  }
  std::thread(pump, 0, down[1]).detach();
  pump(up[0], 1);
  std::_Exit(child == -1 ? EXIT_FAILURE : EXIT_SUCCESS);
}
