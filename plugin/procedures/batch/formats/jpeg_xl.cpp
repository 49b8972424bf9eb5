// SPDX-License-Identifier: LGPL-3.0-or-later
// JPEG XL (ISO/IEC 18181), as far as the header of its first frame.

#include <array>
#include <utility>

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

  // The width and the height.
  std::pair<uint64_t, uint64_t> size() {
    constexpr std::array<uint64_t, 8> kWidths{0,   180, 216, 240,
                                              270, 320, 225, 360};  // for 180 high
    const bool is_small = flag();
    const auto side = [&] {
      return is_small ? 8 * (bits(5) + 1) : chosen({1, 1, 1, 1}, {9, 13, 18, 30});
    };
    const uint64_t height = side();
    const unsigned ratio = bits(3);
    return {ratio == 0 ? side() : height * kWidths[ratio] / 180, height};
  }

  void skip_size_of_preview() {
    const std::array<unsigned, 4> counts =
        flag() ? std::array{0U, 0U, 5U, 9U} : std::array{6U, 8U, 10U, 12U};
    chosen({}, counts);
    if (bits(3) == 0) {  // no ratio
      chosen({}, counts);
    }
  }

  void skip_to_byte() { next_ = (next_ + 7) / 8 * 8; }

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

// Its start. cjxl may put only the first header into the first part.
std::string codestream_of(Bytes file) {
  constexpr size_t kHeaderBytes = 4096;
  if (file.starts_with(kCodestream)) {
    return std::string(file.substr(0, kHeaderBytes));
  }
  std::string start;
  for (const Box& box : boxes_in(file)) {
    if ((box.type == "jxlc" || box.type == "jxlp") && start.size() < kHeaderBytes) {
      start += rest(box.content, box.type == "jxlp" ? 4 : 0).substr(0, kHeaderBytes);
    }
  }
  return start;
}

void check_extra_fields(Fields& fields) {
  fields.bits(3);  // the orientation, which the loader applies
  if (fields.flag()) {
    fields.size();
  }
  if (fields.flag()) {
    fields.skip_size_of_preview();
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

// Its numbers are those of H.273. Gives false for a profile, of which nothing is known.
bool read_colors(Fields& fields, CodedSpace& space) {
  constexpr unsigned kGrey = 1;
  constexpr unsigned kXyb = 2;
  constexpr unsigned kOwn = 2;  // a white or primaries that follow as coordinates
  const auto choice = [&](int points) {
    const unsigned value = fields.enumerated();
    for (int i = 0; value == kOwn && i < 2 * points; ++i) {
      fields.chosen({}, {19, 19, 20, 21});
    }
    return value;
  };
  if (fields.flag()) {
    return true;
  }
  const bool has_profile = fields.flag();
  const unsigned model = fields.enumerated();
  if (has_profile) {
    space.primaries = model == kGrey ? CodedSpace::kSrgbPrimaries : kOwn;
    return false;
  }
  if (model != kXyb) {
    const bool is_d65 = choice(1) == 1;
    const unsigned primaries = model == kGrey ? CodedSpace::kSrgbPrimaries : choice(3);
    space.primaries = primaries == 11 && is_d65 ? 12 : primaries;  // P3 with a display's white
    const bool is_power = fields.flag();
    const unsigned curve = is_power ? fields.bits(24) : fields.enumerated();
    space.curve = is_power ? 0 : curve;
  }
  fields.enumerated();
  return true;
}

// What cjxl makes of a JPEG is not in XYB, but has a frame of cosines. The answer is no where rare
// fields stand before the frame.
bool has_cosines(Fields& fields, bool has_extra_fields) {
  if (has_extra_fields && !fields.flag()) {  // the tone mapping
    fields.bits(32);
    fields.bits(17);
  }
  if (fields.bits(2) != 0 || !fields.flag()) {
    return false;
  }
  fields.skip_to_byte();
  return fields.flag() || fields.bits(3) == 0;
}

// GIMP loads XYB as floats in sRGB. It takes other values for sRGB if their curve is sRGB's or
// none.
void note_colors(CodedSpace space, bool is_xyb, bool is_coded, FileInfo& info) {
  constexpr unsigned kLinear = 8;
  if (space.is_hdr()) {
    refuse_hdr();
  }
  if (space.primaries != CodedSpace::kSrgbPrimaries && is_xyb) {
    info.space = {space.primaries == 12 ? 12 : CodedSpace::kWidestPrimaries, CodedSpace::kSrgbCurve,
                  true};
  } else if (space.primaries != CodedSpace::kSrgbPrimaries && is_coded &&
             (space.curve == CodedSpace::kSrgbCurve || space.curve == kLinear)) {
    info.space = space;
  }
}

// A bare codestream does not tell its size. GIMP writes boxes whenever it has metadata.
void check_whole(Bytes file) {
  if (!file.starts_with(kCodestream) && std::ranges::none_of(boxes_in(file), [](const Box& box) {
        return box.type == "jxlc" || (box.type == "jxlp" && byte_at(box.content, 0) >= 0x80);
      })) {
    refuse_as_damaged();
  }
}

FileInfo inspect(Bytes file) {
  const std::string start = codestream_of(file);
  Fields fields(rest(start, kCodestream.size()));
  const auto [width, height] = fields.size();
  check_size(file, width, height);
  const std::vector<Box> boxes =
      file.starts_with(kCodestream) ? std::vector<Box>() : boxes_in(file);
  FileInfo info;
  info.leaves_metadata_to_gimp = true;
  info.quality = kHighQuality;
  unsigned depth = 8;
  if (!fields.flag()) {
    const bool has_extra_fields = fields.flag();
    if (has_extra_fields) {
      check_extra_fields(fields);
    }
    depth = fields.depth();
    fields.flag();
    check_extra_channels(fields);
    const bool is_xyb = fields.flag();
    CodedSpace space;
    const bool is_coded = read_colors(fields, space);
    note_colors(space, is_xyb, is_coded, info);
    const bool was_jpeg = !content_of(boxes, "jbrd").empty() ||
                          (is_coded && !is_xyb && has_cosines(fields, has_extra_fields));
    info.quality = is_xyb || was_jpeg ? kHighQuality : kLossless;
  }
  if (has_credentials(boxes)) {
    info.lost.insert(kLosesCredentials);
  }
  if (!content_of(boxes, "jhgm").empty()) {
    info.obstacle = translatable("It holds further data, which GIMP cannot write.");
    info.lost_in_conversion.insert(kLosesGainMap);
  }
  if (depth > 16) {
    info.obstacle = translatable("GIMP would write it with fewer bits.");
  }
  info.settings["save-bit-depth"] = static_cast<int>(std::clamp(depth, 8U, 16U));
  set_quality(info.settings, info.quality);
  return info;
}

}  // namespace

Format jpeg_xl_format() {
  return {
      .title = "JPEG XL",
      .extensions = "jxl",
      .loader = "file-jpegxl-load",
      .exporter = "file-jpegxl-export",
      .holds = {.alpha = true, .metadata = true, .lossy_wide_gamut = false, .bits = 16},
      .recognises =
          [](Bytes start) { return start.starts_with(kCodestream) || has_at(start, 4, "JXL "); },
      .inspect = inspect,
      .check_whole = check_whole,
      .set_quality = set_quality};
}

}  // namespace edgewise::batch
