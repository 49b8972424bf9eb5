// SPDX-License-Identifier: LGPL-3.0-or-later
// Fetches a file with libcurl, which is loaded at run time. GIO would need GVfs, which few bundles
// of GIMP have.
#pragma once

#include <functional>
#include <string>

namespace edgewise::network {

// Into memory, so that nothing is left if the plug-in is ended meanwhile. Calls proceed(bytes so
// far) at least once a second, and throws Stopped if that says no. Throws if the file is of another
// size.
std::string download(const std::string& address, size_t size,
                     const std::function<bool(size_t)>& proceed);

}  // namespace edgewise::network
