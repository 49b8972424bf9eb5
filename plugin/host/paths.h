// SPDX-License-Identifier: LGPL-3.0-or-later
// GLib names files in UTF-8 on Windows, where the C++ library would take plain text for another
// encoding. Elsewhere both pass the bytes on.
#pragma once

#include <glib.h>

#include <filesystem>
#include <string>
#include <string_view>

namespace edgewise {

using Path = std::filesystem::path;

inline Path path_from_glib(std::string_view name) {
#ifdef _WIN32
  return std::u8string(name.begin(), name.end());
#else
  return name;
#endif
}

inline std::string for_glib(const Path& path) {
#ifdef _WIN32
  const std::u8string name = path.u8string();
  return {name.begin(), name.end()};
#else
  return path.string();
#endif
}

// The one name of a file, which need not exist. MinGW's own would take a network share,
// \\server\share, for a folder of the current drive.
inline Path real_path(const Path& path) {
#ifdef _WIN32
  char* name = g_canonicalize_filename(for_glib(path).c_str(), nullptr);
  Path result = path_from_glib(name);
  g_free(name);
  return result;
#else
  std::error_code failure;
  const Path result = weakly_canonical(path, failure);
  return failure ? path : result;
#endif
}

}  // namespace edgewise
