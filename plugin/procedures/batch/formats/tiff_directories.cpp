// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/formats/tiff_directories.h"

#include <algorithm>
#include <array>
#include <set>

#include "procedures/batch/formats/previews.h"

namespace edgewise::batch::tiff {
namespace {

using std::string_view_literals::operator""sv;

// By type, in bytes. A fraction counts as two numbers.
constexpr std::array<size_t, 19> kNumberSizes{0, 1, 1, 2, 4, 4, 1, 1, 2, 4,
                                              4, 4, 8, 4, 0, 0, 8, 8, 8};
constexpr size_t numbers_in_value(unsigned type) { return type == 5 || type == 10 ? 2 : 1; }
constexpr unsigned kLong = 4;
constexpr unsigned kLong8 = 16;
constexpr unsigned kStripOffsets = 273;
constexpr unsigned kStripSizes = 279;
constexpr unsigned kTileOffsets = 324;
constexpr unsigned kTileSizes = 325;
constexpr unsigned kXmp = 700;
constexpr unsigned kIptc = 33723;
constexpr unsigned kResources = 34377;
constexpr unsigned kExif = 34665;
constexpr unsigned kMakerNotes = 37500;
// Exif, GPS, one within Exif, and that of a fax.
constexpr std::array<unsigned, 4> kDirectoryTags{kExif, 34853, 40965, 400};
// Tags may share their values, and could so blow a small file up.
constexpr size_t kMostTagBytes = size_t{1} << 29U;

struct Layout {
  explicit Layout(Bytes file)
      : order(file.starts_with("MM") ? Order::kBig : Order::kLittle),
        offset(number(file, 2, 2, order) == 43 ? 8 : 4),
        counter(offset == 8 ? 8 : 2) {}

  [[nodiscard]] size_t entry() const { return 4 + 2 * offset; }

  Order order;
  size_t offset;   // in bytes, like the rest
  size_t counter;  // of a directory's entries
};

Directory read_directory(Bytes file, uint64_t start) {
  const Layout layout(file);
  Directory directory;
  const uint64_t entries = number(file, start, layout.counter, layout.order);
  for (uint64_t i = 0; i < entries; ++i) {
    const Bytes entry = part(file, start + layout.counter + i * layout.entry(), layout.entry());
    const auto type = static_cast<unsigned>(number(entry, 2, 2, layout.order));
    const uint64_t count = number(entry, 4, layout.offset, layout.order);
    if (type >= kNumberSizes.size() || kNumberSizes[type] == 0) {
      continue;  // as the standard asks of a reader
    }
    const uint64_t size = part(file, 0, count).size() * kNumberSizes[type] * numbers_in_value(type);
    const Bytes field = rest(entry, 4 + layout.offset);
    directory.emplace(
        static_cast<unsigned>(number(entry, 0, 2, layout.order)),
        Tag{type, count,
            size <= layout.offset ? field.substr(0, size)
                                  : part(file, number(field, 0, layout.offset, layout.order), size),
            layout.order, file});
  }
  return directory;
}

class Writer {
 public:
  explicit Writer(Bytes file) : layout_(file), limit_(file.size() + kMostTagBytes), bytes_(file) {}

  // Starts anew. Maker notes stay at their old place in the file, because many hold offsets from
  // its start, in a layout that only their maker knows.
  void keep_only_header(const std::vector<Directory>& pages) {
    bytes_.resize(2 * layout_.offset);
    takes_pixels_along_ = true;
    for (const Directory& page : pages) {
      if (const auto link = page.find(kExif); link != page.end()) {
        const Directory exif = read_directory(link->second.file, link->second.number_at(0));
        const auto notes = exif.find(kMakerNotes);
        if (notes != exif.end() &&
            offset_of(notes->second.values, notes->second.file) >= bytes_.size()) {
          reserved_[offset_of(notes->second.values, notes->second.file)] = notes->second.values;
          limit_ += notes->second.file.size();
        }
      }
    }
  }

  // Gives where it starts.
  uint64_t add(const Directory& directory, uint64_t next, int depth = 0) {
    const auto offset_type = layout_.offset == 8 ? kLong8 : kLong;
    std::string entries = encoded(directory.size(), layout_.counter, layout_.order);
    for (const auto& [id, tag] : directory) {
      entries += encoded(id, 2, layout_.order);
      if (std::ranges::count(kDirectoryTags, id) > 0) {
        if (depth >= 2) {
          refuse_as_damaged();
        }
        const uint64_t inner = add(read_directory(tag.file, tag.number_at(0)), 0, depth + 1);
        entries += entry(offset_type, 1, as_offset(inner));
      } else if (takes_pixels_along_ && depth == 0 && (id == kStripOffsets || id == kTileOffsets)) {
        std::string offsets;
        for (const Bytes piece : pixels_of(directory)) {
          offsets += as_offset(append(piece));
        }
        entries += entry(offset_type, offsets.size() / layout_.offset, offsets);
      } else if (id == kMakerNotes && tag.values.size() > layout_.offset &&
                 reserved_.contains(offset_of(tag.values, tag.file))) {
        entries += encoded(tag.type, 2, layout_.order) + as_offset(tag.count) +
                   as_offset(offset_of(tag.values, tag.file));
      } else if (id == kResources) {
        const std::string resources = resources_without_previews(tag.values);
        entries += entry(kNumberSizes[tag.type] == 1 ? tag.type : 1, resources.size(), resources);
      } else if (id == kXmp || id == kIptc) {  // bytes, even where Photoshop calls them LONG
        entries += entry(tag.type, tag.count, xmp_without_previews(tag.values));
      } else {
        entries += entry(tag.type, tag.count, in_own_order(tag));
      }
    }
    return append(entries + as_offset(next));
  }

  std::string finish(const std::vector<Directory>& pages) {
    uint64_t next = 0;
    for (size_t i = pages.size(); i > 0; --i) {
      next = add(pages[i - 1], next);
    }
    overwrite(bytes_, layout_.offset, as_offset(next));
    for (const auto& [start, notes] : reserved_) {
      bytes_.resize(std::max(bytes_.size(), start + notes.size()));
      overwrite(bytes_, start, maker_notes_without_previews(notes));
    }
    return std::move(bytes_);
  }

 private:
  [[nodiscard]] std::string as_offset(uint64_t value) const {
    return encoded(value, layout_.offset, layout_.order);
  }

  [[nodiscard]] std::string in_own_order(const Tag& tag) const {
    std::string values(tag.values);
    const auto size = static_cast<ptrdiff_t>(kNumberSizes[tag.type]);
    for (auto at = values.begin(); tag.order != layout_.order && at != values.end(); at += size) {
      std::reverse(at, at + size);
    }
    return values;
  }

  std::string entry(unsigned type, uint64_t count, std::string values) {
    if (values.size() > layout_.offset) {
      values = as_offset(append(values));
    }
    values.resize(layout_.offset);
    return encoded(type, 2, layout_.order) + as_offset(count) + values;
  }

  uint64_t append(Bytes more) {
    bytes_.resize(bytes_.size() + bytes_.size() % 2);
    for (const auto& [start, notes] : reserved_) {
      if (const size_t end = start + notes.size();
          bytes_.size() < end && bytes_.size() + more.size() > start) {
        bytes_.resize(end + end % 2);
      }
    }
    if (bytes_.size() + more.size() >
        (layout_.offset == 4 ? std::min<uint64_t>(limit_, UINT32_MAX) : limit_)) {
      throw Error(translatable("The result is too large for its format."));
    }
    bytes_ += more;
    return bytes_.size() - more.size();
  }

  Layout layout_;
  size_t limit_;
  std::string bytes_;
  bool takes_pixels_along_ = false;
  std::map<size_t, Bytes> reserved_;
};

}  // namespace

uint64_t Tag::number_at(uint64_t index) const {
  return number(values, index * kNumberSizes[type], kNumberSizes[type], order);
}

bool is_tiff(Bytes start) {
  return std::ranges::count(std::array{"II*\0"sv, "MM\0*"sv, "II+\0"sv, "MM\0+"sv},
                            start.substr(0, 4)) > 0;
}

bool is_big_tiff(Bytes file) { return Layout(file).offset == 8; }

std::vector<Directory> read_pages(Bytes file) {
  const Layout layout(file);
  std::vector<Directory> pages;
  std::set<uint64_t> seen;
  for (uint64_t at = number(file, layout.offset, layout.offset, layout.order); at != 0;) {
    if (!seen.insert(at).second) {
      refuse_as_damaged();
    }
    pages.push_back(read_directory(file, at));
    at += layout.counter + number(file, at, layout.counter, layout.order) * layout.entry();
    at = number(file, at, layout.offset, layout.order);
  }
  return pages;
}

uint64_t number_in(const Directory& directory, unsigned tag, uint64_t fallback) {
  const auto found = directory.find(tag);
  return found != directory.end() && found->second.count > 0 ? found->second.number_at(0)
                                                             : fallback;
}

std::vector<Bytes> pixels_of(const Directory& page) {
  const bool has_tiles = page.contains(kTileOffsets);
  const auto offsets = page.find(has_tiles ? kTileOffsets : kStripOffsets);
  const auto sizes = page.find(has_tiles ? kTileSizes : kStripSizes);
  if (offsets == page.end() || offsets->second.count == 0) {
    refuse_as_damaged();
  }
  std::vector<Bytes> pieces;
  for (uint64_t i = 0; i < offsets->second.count; ++i) {
    const Bytes all = rest(offsets->second.file, offsets->second.number_at(i));
    pieces.push_back(sizes != page.end() ? part(all, 0, sizes->second.number_at(i)) : all);
    if (pieces.back().empty()) {
      refuse_as_damaged();
    }
  }
  return pieces;
}

std::string with_pages(Bytes file, const std::vector<Directory>& pages) {
  return Writer(file).finish(pages);
}

std::string file_of(const std::vector<Directory>& pages, Bytes like) {
  Writer writer(like);
  writer.keep_only_header(pages);
  return writer.finish(pages);
}

}  // namespace edgewise::batch::tiff
