// SPDX-License-Identifier: LGPL-3.0-or-later
// Photoshop's format. GIMP keeps its pixel layers, groups and masks, but nothing that stays
// editable.

#include <algorithm>
#include <array>
#include <cstdlib>

#include "procedures/batch/formats/format.h"

namespace edgewise::batch {
namespace {

// The keys of text, effects, smart objects, shapes, fills and adjustments.
constexpr std::array<Bytes, 29> kEditable{
    "TySh", "tySh", "lfx2", "lmfx", "SoLd", "SoLE", "PlLd", "vmsk", "vsms", "SoCo",
    "GdFl", "PtFl", "brit", "levl", "curv", "expA", "vibA", "hue2", "blnc", "blwh",
    "phfl", "mixr", "clrL", "nvrt", "post", "thrs", "grdm", "selc", "artb"};

// Past the palette and the resources.
uint64_t start_of_layers(Bytes file) {
  const uint64_t resources = 30 + big(file, 26, 4);
  return resources + 4 + big(file, resources, 4);
}

// Of each layer: its mask, name and tagged blocks. Their size stands before them.
std::vector<Bytes> layer_extras(Bytes file) {
  const uint64_t section = start_of_layers(file);
  Bytes list =
      big(file, section, 4) == 0 ? Bytes() : part(file, section + 8, big(file, section + 4, 4));
  if (const size_t deep = file.find("8BIMLr16", section); list.empty() && deep != Bytes::npos) {
    list = rest(file, deep + 12);
  }
  std::vector<Bytes> extras(list.empty() ? 0 : std::abs(static_cast<int16_t>(big(list, 0, 2))));
  uint64_t at = 2;
  for (Bytes& extra : extras) {
    at += 18 + 6 * big(list, at + 16, 2) + 12;
    extra = part(list, at + 4, big(list, at, 4));
    at += 4 + extra.size();
  }
  return extras;
}

// GIMP reads and writes no lock but that of the alpha.
std::string restore(Bytes original, std::span<const std::string> exports) {
  constexpr Bytes kLocks = "8BIMlspf";
  const std::vector<Bytes> before = layer_extras(original);
  const std::vector<Bytes> after = layer_extras(exports[0]);
  if (!before.empty() && after.size() != before.size()) {
    throw Error(translatable("GIMP did not keep all of its frames or pages."));
  }
  std::string result = exports[0];
  const uint64_t section = start_of_layers(result);
  for (size_t i = before.size(); i-- > 0 && big(result, section + 4, 4) != 0;) {
    const size_t locks = before[i].find(kLocks);
    if (locks == Bytes::npos || after[i].find(kLocks) != Bytes::npos) {
      continue;
    }
    const uint64_t start = after[i].data() - exports[0].data();
    const Bytes block = part(before[i], locks, 12 + big(before[i], locks + 8, 4));
    result.insert(start + after[i].size(), block);
    for (const uint64_t size : {section, section + 4, start - 4}) {
      overwrite(result, size, encoded(big(result, size, 4) + block.size(), 4, Order::kBig));
    }
  }
  return result;
}

// The merged picture comes last: plain, or as runs after a table of the rows' sizes.
void check_whole(Bytes file) {
  const size_t wide = big(file, 4, 2) == 1 ? 1 : 2;  // a large document has longer numbers
  const uint64_t layers = start_of_layers(file);
  const Bytes merged = rest(rest(file, layers + 4 * wide), big(file, layers, 4 * wide));
  const uint64_t rows = big(file, 12, 2) * big(file, 14, 4);
  uint64_t size = 0;
  if (big(merged, 0, 2) == 0) {
    size = rows * ((big(file, 18, 4) * big(file, 22, 2) + 7) / 8);
  }
  for (uint64_t row = 0; big(merged, 0, 2) == 1 && row < rows; ++row) {
    size += 2 * wide + big(merged, 2 + 2 * wide * row, 2 * wide);
  }
  part(merged, 2, size);
}

FileInfo inspect(Bytes file) {
  check_size(file, big(file, 18, 4), big(file, 14, 4));
  check_whole(file);
  const uint64_t mode = big(file, 24, 2);
  if (mode == 4 || mode == 9) {
    refuse_color_model(mode == 4 ? "CMYK" : "Lab");
  }
  if (mode < 1 || mode > 3) {  // grey, indexed and RGB
    refuse_values();
  }
  FileInfo info;
  info.frames = 0;
  info.leaves_metadata_to_gimp = true;
  if (big(file, 4, 2) != 1) {
    info.obstacle = translatable("GIMP cannot write that format.");  // a large document
  } else if (big(file, 22, 2) > 16) {
    info.obstacle = translatable("GIMP would write it with fewer bits.");
  }
  const Bytes layers = rest(file, start_of_layers(file));
  for (size_t key = layers.find("8BIM"); key != Bytes::npos; key = layers.find("8BIM", key + 4)) {
    if (std::ranges::count(kEditable, layers.substr(key + 4, 4)) > 0) {
      throw Error(translatable("It has layers or effects from Photoshop, which GIMP cannot keep."));
    }
  }
  return info;
}

}  // namespace

Format psd_format() {
  return {.title = "PSD",
          .extensions = "psd psb",
          .loader = "file-psd-load",
          .exporter = "file-psd-export",
          .holds = {.alpha = true, .palette = true, .layers = true, .metadata = true, .bits = 16},
          .recognises = [](Bytes start) { return start.starts_with("8BPS"); },
          .inspect = inspect,
          .check_whole = check_whole,
          .restore = restore};
}

}  // namespace edgewise::batch
