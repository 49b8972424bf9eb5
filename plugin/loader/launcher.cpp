// SPDX-License-Identifier: LGPL-3.0-or-later
// Stands in the plug-in's place in the archive for Linux, and starts it from the folder "bin".
//
// GIMP's AppImage keeps its libraries where the system's loader does not look, and they may need a
// newer C library than the system has. So there the plug-in is started by the AppImage's own
// loader. This is linked statically, because GIMP may pass on libraries to preload that need that
// too.

#include <unistd.h>

#include <cstdio>
#include <cstdlib>
#include <string>
#include <vector>

namespace {

#ifdef __aarch64__
constexpr const char* kTriplet = "aarch64-linux-gnu";
constexpr const char* kLoader = "ld-linux-aarch64.so.1";
#else
constexpr const char* kTriplet = "x86_64-linux-gnu";
constexpr const char* kLoader = "ld-linux-x86-64.so.2";
#endif

// What comes before the program's name. It is nothing if no AppImage of GIMP has started this.
std::vector<std::string> loader_of_bundle(const char* own_name) {
  const char* folder = std::getenv("APPDIR");  // NOLINT(*-mt-unsafe): there is one thread
  const std::string root = folder != nullptr ? folder : "";
  const std::string libraries = root + "/usr/lib/" + kTriplet;
  if (root.empty() || access((libraries + "/libgimp-3.0.so.0").c_str(), R_OK) != 0) {
    return {};
  }
  const std::string search_path = libraries + ':' + root + "/usr/lib";
  for (const std::string& place :
       {libraries, root + "/usr/lib64", root + "/usr/lib", root + "/lib64", root + "/lib"}) {
    if (const std::string loader = std::string(place).append("/").append(kLoader);
        access(loader.c_str(), X_OK) == 0) {
      return {loader, "--library-path", search_path, "--argv0", own_name};
    }
  }
  return {};
}

}  // namespace

int main(int count, char** given) {
  const std::string own = given[0];
  const std::string program = own.substr(0, own.rfind('/') + 1) + "bin/edgewise";
  // The plug-in finds its folder by its first argument, so that stays.
  std::vector<std::string> words = loader_of_bundle(given[0]);
  const std::string file = words.empty() ? program : words[0];
  words.push_back(words.empty() ? own : program);
  words.insert(words.end(), given + 1, given + count);
  std::vector<char*> arguments(words.size() + 1);
  for (size_t i = 0; i < words.size(); ++i) {
    arguments[i] = words[i].data();
  }
  execv(file.c_str(), arguments.data());
  std::perror(file.c_str());
  return EXIT_FAILURE;
}
