// SPDX-License-Identifier: LGPL-3.0-or-later
// Does under Wine what GIMP and the plug-in would do, where no GIMP for Windows can be had.
//   probe filter FOLDER WIDTH HEIGHT OPERATION   from input-pixels, aux-pixels and model
//   probe list FOLDER        the images of a batch, and the size of each
//   probe deliver FROM TO    as a batch does, beside another batch; gives the format
//   probe title OPERATION    in the language of the environment
//   probe real FILE          its one name, and the program's own as GLib is given it
//   probe devices

#include <windows.h>

#include <clocale>
#include <cstdio>
#include <fstream>
#include <iterator>
#include <string>
#include <vector>

#include "host/module_record.h"
#include "host/owned.h"
#include "procedures/batch/disk.h"
#include "procedures/batch/folder.h"

namespace {

using namespace edgewise;

std::string contents(const Path& file) {
  std::ifstream stream(file, std::ios::binary);
  return {std::istreambuf_iterator<char>(stream), {}};
}

// In the code page of the process, as argv[0] is.
std::string own_name() {
  std::string name(MAX_PATH, '\0');
  name.resize(GetModuleFileNameA(nullptr, name.data(), MAX_PATH));
  return name;
}

void filter(const std::vector<std::string>& words) {
  const Path folder = path_from_glib(words[1]);
  const GeglRectangle extent{0, 0, std::stoi(words[2]), std::stoi(words[3])};
  const Babl* format = babl_format("R'G'B'A float");
  const Owned<GeglNode> graph(gegl_node_new());
  GeglNode* node = gegl_node_create_child(graph.get(), words[4].c_str());
  for (const char* pad : {"input", "aux"}) {
    if (gegl_node_has_pad(node, pad) != 0) {
      const Owned<GeglBuffer> buffer(gegl_buffer_new(&extent, format));
      gegl_buffer_set(buffer.get(), &extent, 0, format,
                      contents(folder / (std::string(pad) + "-pixels")).data(),
                      GEGL_AUTO_ROWSTRIDE);
      gegl_node_connect(gegl_node_new_child(graph.get(), "operation", "gegl:buffer-source",
                                            "buffer", buffer.get(), nullptr),
                        "output", node, pad);
    }
  }
  if (const std::string model = contents(folder / "model"); !model.empty()) {
    gegl_node_set(node, "model", model.c_str(), nullptr);
  }
  std::string pixels = contents(folder / "input-pixels");
  gegl_node_blit(node, 1, &extent, format, pixels.data(), GEGL_AUTO_ROWSTRIDE, GEGL_BLIT_DEFAULT);
  std::ofstream(folder / "output", std::ios::binary) << pixels;
}

void deliver(const Path& from, const Path& to) {
  const batch::WorkFolder work(to.parent_path());
  batch::WorkFolder::clear_leftovers(to.parent_path());
  const std::string bytes = batch::read_file(from);
  const batch::Format* format = batch::format_by_content(bytes, "");
  format->check_whole(bytes);
  batch::check_can_replace(to);
  batch::check_room_for(work.path() / "trial", bytes.size());
  work.deliver(to, bytes);
  std::puts(format->title);
}

}  // namespace

int wmain(int count, wchar_t** arguments) {
  std::vector<std::string> words;
  for (int i = 1; i < count; ++i) {
    words.push_back(for_glib(arguments[i]));
  }
  std::setlocale(LC_ALL, "");
  gegl_init(nullptr, nullptr);
  if (words[0] == "filter") {
    filter(words);
  } else if (words[0] == "list") {
    const Path folder = path_from_glib(words[1]);
    for (const batch::Entry& image : batch::list_folder({folder, folder / "out", true}).images) {
      std::printf("%s %zu\n", batch::shown_name(image.name).c_str(),
                  contents(folder / image.name).size());
    }
  } else if (words[0] == "deliver") {
    deliver(path_from_glib(words[1]), path_from_glib(words[2]));
  } else if (words[0] == "real") {
    std::printf("%s\n%s\n", for_glib(real_path(path_from_glib(words[1]))).c_str(),
                own_name().c_str());
  } else if (words[0] == "title") {
    std::puts(gegl_operation_get_key(words[1].c_str(), "title"));
  } else {
    std::printf("%s\n%s", module_record()->file, module_record()->describe_devices(FALSE));
  }
  return 0;
}
