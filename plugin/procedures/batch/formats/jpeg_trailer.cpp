// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/batch/formats/jpeg_trailer.h"

#include <algorithm>

#include "procedures/batch/formats/jpeg_segments.h"
#include "procedures/batch/formats/previews.h"

namespace edgewise::batch::jpeg {
namespace {

using std::string_view_literals::operator""sv;

// From the TIFF header on. Empty if there is none.
Bytes directories_of(const Jpeg& jpeg, unsigned marker, Bytes name) {
  const auto found = std::ranges::find_if(
      jpeg.segments, [&](const Segment& each) { return each.is(marker, name); });
  return found != jpeg.segments.end() ? found->content().substr(name.size()) : Bytes();
}
Bytes list_of(const Jpeg& jpeg) { return directories_of(jpeg, 0xE2, "MPF\0"sv); }
Bytes exif_of(const Jpeg& jpeg) { return directories_of(jpeg, 0xE1, "Exif\0\0"sv); }
Order order_of(Bytes directories) {
  return directories.starts_with("MM") ? Order::kBig : Order::kLittle;
}

constexpr size_t kListEntry = 16;  // bytes

struct PictureList {
  struct Entry {
    Bytes whole;
    uint64_t kind;
    uint64_t size;
    uint64_t start;  // from the list's own; 0 for the main picture

    [[nodiscard]] bool is_preview() const { return kind == 1 && start != 0; }
    [[nodiscard]] bool is_frame() const { return kind == 2; }  // of a panorama, a pair or a series
  };

  explicit PictureList(Bytes list) {
    const auto read = [&](uint64_t at, size_t size = 4) {
      return number(list, at, size, order_of(list));
    };
    for (size_t i = 0; !list.empty() && i < read(read(4), 2); ++i) {
      const size_t tag = read(4) + 2 + 12 * i;
      if (read(tag, 2) == 0xB001) {
        count_field = tag + 8;
      } else if (read(tag, 2) == 0xB002 && entries.empty()) {
        size_field = tag + 4;
        for (uint64_t at = read(tag + 8); at + kListEntry <= read(tag + 8) + read(size_field);
             at += kListEntry) {
          entries.push_back(
              {part(list, at, kListEntry), read(at) >> 16U & 0xFFU, read(at + 4), read(at + 8)});
        }
      }
    }
  }

  std::vector<Entry> entries;
  size_t count_field = 0;
  size_t size_field = 0;
};

bool mentions(Bytes data, std::initializer_list<Bytes> words) {
  return std::ranges::any_of(words, [&](Bytes word) { return data.find(word) != Bytes::npos; });
}

bool has_video(Bytes trailer) {
  return mentions(trailer, {"ftypmp4", "ftypisom", "ftypqt", "ftypiso6"});
}

// Google's cameras name what they append in the XMP: a depth map, or the photo without its blur.
bool names_its_pictures(Bytes file, const Jpeg& jpeg) {
  return mentions(file.substr(0, offset_of(jpeg.trailer, file)), {"Container:Directory"});
}

// All places are counted from the start of the original, unless they are called new.
class Move {
 public:
  Move(std::string picture, Bytes original)
      : original_(original),
        before_(original),
        start_(offset_of(before_.trailer, original)),
        result_(std::move(picture)),
        new_start_(result_.size()) {
    const Jpeg after(result_);
    new_list_ = list_of(after).empty() ? 0 : offset_of(list_of(after), result_);
    new_exif_ = exif_of(after).empty() ? 0 : offset_of(exif_of(after), result_);
  }

  std::string finish() {
    find_pointers_of_maker();
    result_ += before_.trailer;
    take_out_previews();
    const Bytes exif = exif_of(before_);
    for (const Pointer& pointer : pointers_) {
      const uint64_t origin =
          pointer.origin == 0 ? 0 : pointer.origin - offset_of(exif, original_) + new_exif_;
      overwrite(result_, new_exif_ + pointer.field,
                encoded(moved(pointer.target) - origin, 4, order_of(exif)));
    }
    move_list();
    move_afcp();
    return std::move(result_);
  }

 private:
  struct Pointer {
    size_t field;  // within the Exif data
    uint64_t origin;
    uint64_t target;
  };

  [[nodiscard]] uint64_t moved(uint64_t place) const {
    uint64_t result = place - start_ + new_start_;
    for (const Bytes cut : cuts_) {
      result -= offset_of(cut, original_) < place ? cut.size() : 0;
    }
    return result;
  }

  // Each maker has a layout of its own. But a number that gives just the place where something
  // starts in the trailer is its offset, and so is that of a tag whose long value lies there.
  void find_pointers_of_maker() {
    constexpr uint64_t kLeastLongValue = 1024;  // bytes
    const Bytes exif = exif_of(before_);
    const Bytes notes = maker_notes_in(exif);
    if (notes.empty() || before_.trailer.empty() || new_exif_ == 0) {
      return;
    }
    std::vector<uint64_t> starts{start_, original_.find("CANON OPTIONAL DATA", start_)};
    for (const Bytes picture : embedded_in(before_.trailer)) {
      starts.push_back(offset_of(picture, original_));
    }
    for (size_t at = 6; at + 4 <= notes.size(); at += 2) {
      const auto read = [&](size_t place, size_t size) {
        return number(notes, place, size, order_of(exif));
      };
      const uint64_t type = read(at - 6, 2);
      const uint64_t count = read(at - 4, 4);
      for (const uint64_t origin :
           {offset_of(exif, original_), offset_of(notes, original_), size_t{0}}) {
        const uint64_t target = origin + read(at, 4);
        // A small number could be anything, unless it stands in a tag of its own.
        const bool is_offset = (type == 4 && count == 1) || read(at, 4) > 0xFFFF;
        if ((is_offset && std::ranges::count(starts, target) > 0) ||
            (type == 7 && count >= kLeastLongValue && target >= start_ &&
             target + count <= original_.size())) {
          pointers_.push_back({offset_of(notes, exif) + at, origin, target});
          break;
        }
      }
    }
  }

  // A listed preview is cut out. One that something else may point to keeps its place, blank.
  void take_out_previews() {
    const Bytes list = list_of(before_);
    const std::vector<PictureList::Entry> entries = PictureList(list).entries;
    const bool are_named = names_its_pictures(original_, before_);
    for (const Bytes picture : embedded_in(before_.trailer)) {
      const uint64_t place = offset_of(picture, original_);
      const auto entry =
          std::ranges::find(entries, list.empty() ? 0 : place - offset_of(list, original_),
                            &PictureList::Entry::start);
      const bool is_listed = entry != entries.end();
      if (is_listed ? !entry->is_preview() : are_named || Jpeg(picture).is_grey()) {
        continue;
      }
      if (is_listed && pointers_.empty()) {
        result_.erase(moved(place), picture.size());
        cuts_.push_back(picture);
      } else {
        blank_jpeg(result_, Bytes(result_).substr(moved(place), picture.size()));
      }
    }
  }

  void move_list() {
    const Bytes list = list_of(before_);
    const PictureList old(list);
    if (old.entries.empty() || new_list_ == 0) {
      return;
    }
    const auto field = [&](uint64_t value) { return encoded(value, 4, order_of(list)); };
    const bool drops = std::ranges::any_of(old.entries, &PictureList::Entry::is_preview);
    std::string kept;
    for (const PictureList::Entry& entry : old.entries) {
      if (!entry.is_preview()) {
        kept += entry.whole.substr(0, 4);
        kept += entry.start == 0
                    ? field(new_start_) + field(0)
                    : field(entry.size) +
                          field(moved(offset_of(list, original_) + entry.start) - new_list_);
        kept += drops ? "\0\0\0\0"sv : entry.whole.substr(12);  // the pictures that depend on it
      }
    }
    overwrite(result_, new_list_ + old.size_field, field(kept.size()));
    if (old.count_field != 0) {
      overwrite(result_, new_list_ + old.count_field, field(kept.size() / kListEntry));
    }
    kept.resize(old.entries.size() * kListEntry);
    overwrite(result_, new_list_ + offset_of(old.entries[0].whole, list), kept);
  }

  // Its footer points to its header, and that to each of its parts.
  void move_afcp() {
    constexpr size_t kRecord = 12;
    for (size_t at = start_;
         (at = original_.find("AXS", at)) != Bytes::npos && at + kRecord <= original_.size();
         ++at) {
      const Order order = original_[at + 3] == '!' ? Order::kBig : Order::kLittle;
      const uint64_t header = number(original_, at + 4, 4, order);
      if (header < start_ || header + kRecord > at ||
          !has_at(original_, header, original_.substr(at, 4))) {
        continue;
      }
      const auto move = [&](size_t field) {
        overwrite(result_, moved(field),
                  encoded(moved(number(original_, field, 4, order)), 4, order));
      };
      move(at + 4);
      for (size_t i = 1; i <= number(original_, header + 6, 2, order) && header + kRecord * i < at;
           ++i) {
        move(header + kRecord * i + 8);
      }
    }
  }

  Bytes original_;
  Jpeg before_;
  size_t start_;  // of the trailer
  std::string result_;
  size_t new_start_;
  size_t new_list_ = 0;
  size_t new_exif_ = 0;
  std::vector<Pointer> pointers_;
  std::vector<Bytes> cuts_;
};

}  // namespace

void inspect_trailer(Bytes file, FileInfo& info) {
  const Jpeg jpeg(file);
  bool has_picture = false;
  for (const PictureList::Entry& entry : PictureList(list_of(jpeg)).entries) {
    if (entry.is_frame()) {
      throw Error(translatable("It holds several pictures, and GIMP reads only one."));
    }
    // Editors leave stale lists, so only a picture that does start there can be cut short.
    if (const uint64_t start = offset_of(list_of(jpeg), file) + entry.start;
        entry.start != 0 && !entry.is_preview() && has_at(file, start, kSignature) &&
        start + entry.size > file.size() && !file.ends_with(kEndMarker)) {
      refuse_as_damaged();
    }
    has_picture = has_picture || (entry.start != 0 && !entry.is_preview() && !jpeg.trailer.empty());
  }
  if (mentions(jpeg.trailer, {"AXS!\0\1"sv, "AXS*\1\0"sv}) ||  // AFCP
      jpeg.trailer.ends_with(kSamsungsTrailer)) {
    info.lost_in_conversion.insert(kLosesMetadata);
  }
  // Adobe's and Google's, the standard's, and Apple's.
  const bool has_gain_map = mentions(
      jpeg.trailer, {"hdr-gain-map", "urn:iso:std:iso:ts:21496", "HDRGainMap", "hdrgainmap"});
  if (has_gain_map) {
    info.lost_in_conversion.insert(kLosesGainMap);
  }
  if (has_video(jpeg.trailer) ||
      (!has_gain_map &&
       (has_picture || (!jpeg.trailer.empty() && names_its_pictures(file, jpeg))))) {
    info.lost_in_conversion.insert(kLosesFurtherData);
  }
}

std::string with_trailer(std::string picture, Bytes original) {
  return Move(std::move(picture), original).finish();
}

}  // namespace edgewise::batch::jpeg
