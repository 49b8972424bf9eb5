// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/formats/tiff_directories.h"

#include <algorithm>
#include <array>
#include <set>

namespace edgewise::batch::tiff {
namespace {

using std::string_view_literals::operator""sv;

// By type, in bytes. A fraction counts as two numbers.
constexpr std::array<size_t, 19> kNumberSizes{0, 1, 1, 2, 4, 4, 1, 1, 2, 4,
                                              4, 4, 8, 4, 0, 0, 8, 8, 8};
constexpr size_t numbers_in_value(unsigned type) { return type == 5 || type == 10 ? 2 : 1; }
constexpr unsigned kLong = 4;
constexpr unsigned kLong8 = 16;
constexpr std::array<unsigned, 3> kDirectoryTags{34665, 34853,
                                                 40965};  // Exif, GPS, and within Exif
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

  // Gives where it starts.
  uint64_t add(const Directory& directory, uint64_t next, int depth = 0) {
    std::string entries = encoded(directory.size(), layout_.counter, layout_.order);
    for (const auto& [id, tag] : directory) {
      entries += encoded(id, 2, layout_.order);
      if (std::ranges::count(kDirectoryTags, id) > 0) {
        if (depth >= 2) {
          refuse_as_damaged();
        }
        const uint64_t inner = add(read_directory(tag.file, tag.number_at(0)), 0, depth + 1);
        entries += entry(layout_.offset == 8 ? kLong8 : kLong, 1, as_offset(inner));
      } else {
        entries += entry(tag.type, tag.count, in_own_order(tag));
      }
    }
    return append(entries + as_offset(next));
  }

  std::string finish(uint64_t first_page) {
    overwrite(bytes_, layout_.offset, as_offset(first_page));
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

std::string with_pages(Bytes file, const std::vector<Directory>& pages) {
  Writer writer(file);
  uint64_t next = 0;
  for (size_t i = pages.size(); i > 0; --i) {
    next = writer.add(pages[i - 1], next);
  }
  return writer.finish(next);
}

}  // namespace edgewise::batch::tiff
