// SPDX-License-Identifier: LGPL-3.0-or-later
// JPEG XL (ISO/IEC 18181), as far as the header of its codestream.

#include <array>

#include "procedures/batch/formats/boxes.h"
#include "procedures/batch/formats/format.h"

namespace edgewise::batch {
namespace {

constexpr Bytes kCodestream = "\xFF\x0A";

class Fields {
 public:
  explicit Fields(Bytes bytes) : bytes_(bytes) {}

  unsigned bits(unsigned count) {
    unsigned value = 0;
    for (unsigned i = 0; i < count; ++i, ++next_) {
      value |= (byte_at(bytes_, next_ / 8) >> (next_ % 8) & 1U) << i;
    }
    return value;
  }
  bool flag() { return bits(1) != 0; }

  // Two bits choose a base, and how many more bits are added to it.
  unsigned chosen(const std::array<unsigned, 4>& bases, const std::array<unsigned, 4>& counts) {
    const unsigned choice = bits(2);
    return bases[choice] + bits(counts[choice]);
  }
  unsigned enumerated() { return chosen({0, 1, 2, 18}, {0, 0, 4, 6}); }

  void skip_size(const std::array<unsigned, 4>& small, const std::array<unsigned, 4>& large,
                 bool is_preview) {
    const bool is_small = flag();
    const auto skip_side = [&] {
      return is_small && !is_preview ? bits(5) : chosen({}, is_small ? small : large);
    };
    skip_side();
    if (bits(3) == 0) {  // no ratio
      skip_side();
    }
  }
  void skip_size() { skip_size({}, {9, 13, 18, 30}, false); }

  // In bits.
  unsigned depth() {
    if (!flag()) {
      return chosen({8, 10, 12, 1}, {0, 0, 0, 6});
    }
    chosen({}, {0, 0, 0, 6});
    bits(4);
    return 32;  // floats, which GIMP does not write
  }

 private:
  Bytes bytes_;
  size_t next_ = 0;
};

Bytes codestream_of(Bytes file) {
  if (file.starts_with(kCodestream)) {
    return file;
  }
  const std::vector<Box> boxes = boxes_in(file);
  const Bytes whole = content_of(boxes, "jxlc");
  return whole.empty() ? rest(content_of(boxes, "jxlp"), 4) : whole;
}

void check_extra_fields(Fields& fields) {
  fields.bits(3);  // the orientation, which the loader applies
  if (fields.flag()) {
    fields.skip_size();
  }
  if (fields.flag()) {
    fields.skip_size({0, 0, 5, 9}, {6, 8, 10, 12}, true);
  }
  if (fields.flag()) {
    throw Error(translatable("It is an animation, of which GIMP reads only one frame."));
  }
}

void check_extra_channels(Fields& fields) {
  const unsigned count = fields.chosen({0, 1, 2, 1}, {0, 0, 4, 12});
  if (count == 1 && fields.flag()) {  // plain alpha
    return;
  }
  if (count > 1 || (count == 1 && fields.enumerated() != 0)) {
    throw Error(translatable("It has further channels, which GIMP cannot keep."));
  }
  if (count == 1) {
    fields.depth();
    fields.chosen({}, {0, 0, 0, 3});
    for (unsigned letters = fields.chosen({0, 0, 16, 48}, {0, 4, 5, 10}); letters > 0; --letters) {
      fields.bits(8);
    }
    fields.flag();
  }
}

void set_quality(ExportSettings& settings, int quality) {
  settings["lossless"] = quality == kLossless;
  if (quality != kLossless) {  // the distance that cjxl takes for a quality of 30 and more
    settings["compression"] = 0.1 + 0.09 * (100 - quality);
  }
}

Facts inspect(Bytes file) {
  Fields fields(rest(codestream_of(file), kCodestream.size()));
  fields.skip_size();
  Facts facts;
  facts.leaves_metadata_to_gimp = true;
  facts.quality = kHighQuality;
  unsigned depth = 8;
  if (!fields.flag()) {
    if (fields.flag()) {
      check_extra_fields(fields);
    }
    depth = fields.depth();
    fields.flag();
    check_extra_channels(fields);
    facts.quality = fields.flag() ? kHighQuality : kLossless;  // only lossy files are in XYB
  }
  if (depth > 16) {
    facts.obstacle = translatable("GIMP would write it with fewer bits.");
  }
  facts.settings["save-bit-depth"] = static_cast<int>(std::clamp(depth, 8U, 16U));
  set_quality(facts.settings, facts.quality);
  return facts;
}

}  // namespace

Format jpeg_xl_format() {
  return {
      .title = "JPEG XL",
      .extensions = "jxl",
      .loader = "file-jpegxl-load",
      .exporter = "file-jpegxl-export",
      .holds = {.alpha = true, .metadata = true, .bits = 16},
      .recognises =
          [](Bytes start) { return start.starts_with(kCodestream) || has_at(start, 4, "JXL "); },
      .inspect = inspect,
      .set_quality = set_quality};
}

}  // namespace edgewise::batch
