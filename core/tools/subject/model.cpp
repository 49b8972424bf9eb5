// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/subject/model.h"

#include <charconv>

#include "filters/cooccurrence/model_text.h"
#include "ops/recognition/thumbnail_text.h"

namespace edgewise::subject {
namespace {

constexpr int kVersion = 3;
constexpr std::string_view kVersionWithMargin = "6";
constexpr std::string_view kVersionWithGrainByTone = "8";
constexpr std::string_view kLetters = "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ";
static_assert(kLetters.size() == Outline::kLevels);
// Limits for reading. Each is well above what learning gives.
constexpr int kMaxLandmarks = 256;
constexpr int kMaxStep = 1024;

void write_outline(std::string& text, std::string_view name, const Outline& outline) {
  text.append(name).append(" ");
  write_number(text, outline.step, '\n');
  for (const std::vector<Outline::Run>& row : outline.rows) {
    int start = 0;
    for (const auto& [end, level] : row) {
      text.push_back(kLetters[level]);
      text.append(end - start > 1 ? std::to_string(end - start) : "");
      start = end;
    }
    text.push_back('\n');
  }
}

std::vector<Outline::Run> read_row(ModelReader& reader, int width) {
  std::vector<Outline::Run> row;
  int end = 0;
  for (std::string_view rest = reader.take_word(); !rest.empty();) {
    const size_t level = kLetters.find(rest[0]);
    int length = 1;
    const auto [after, error] = std::from_chars(rest.data() + 1, rest.data() + rest.size(), length);
    if (level == std::string_view::npos || error == std::errc::result_out_of_range || length < 1 ||
        length > width - end) {
      reader.reject_last_word();
    }
    end += length;
    row.push_back({end, static_cast<uint8_t>(level)});
    rest.remove_prefix(after - rest.data());
  }
  if (end != width) {
    reader.reject_last_word();
  }
  return row;
}

Outline read_outline(ModelReader& reader, const Rect& photo) {
  Outline outline;
  outline.step = reader.number(1, kMaxStep);
  const Rect grid = reduced(photo, outline.step);
  for (int y = 0; y < grid.height; ++y) {
    outline.rows.push_back(read_row(reader, grid.width));
  }
  return outline;
}

// The oldest version that holds it, so that an earlier Edgewise can read what it can draw.
std::string head_of(const Model& model) {
  if (!model.has_margin && !model.blur_shares && !model.has_grain_by_tone) {
    return model_head(kSubjectMagic, kVersion, model.settings);
  }
  const auto version = model.has_grain_by_tone ? kVersionWithGrainByTone : kVersionWithMargin;
  std::string text = std::string(kSubjectMagic).append(" ").append(version) + '\n';
  write_settings(text, model.settings);
  return text.append(model.has_margin ? "margin 1\n" : "margin 0\n");
}

}  // namespace

std::string format_model(const Model& model) {
  std::string text = head_of(model);
  recognition::write_sizes(text, model.photo, model.overview);
  if (model.blur_shares) {
    write_outline(text, "blur", *model.blur_shares);
  }
  recognition::write_samples(text, model.samples, model.overview);
  if (model.statistics) {
    return text + cooccurrence::format_model(*model.statistics);
  }
  text.append("landmarks ");
  write_number(text, model.landmarks.size(), '\n');
  for (const Landmark& landmark : model.landmarks) {
    write_number(text, landmark.x, ' ');
    write_number(text, landmark.y, ' ');
    for (const int grey : landmark.greys) {
      write_number(text, grey, ' ');
    }
    text.back() = '\n';
  }
  if (model.outline) {
    write_outline(text, "outline", *model.outline);
  }
  return text.append("end\n");
}

Model read_model(ModelReader& reader) {
  Model model;
  model.has_grain_by_tone = reader.accept(kVersionWithGrainByTone);
  const bool is_extended = model.has_grain_by_tone || reader.accept(kVersionWithMargin);
  model.settings = is_extended ? reader.settings() : reader.version_and_settings(kVersion);
  if (is_extended) {
    reader.expect("margin");
    model.has_margin = reader.number(0, 1) == 1;
  }
  recognition::read_sizes(reader, model.photo, model.overview);
  if (is_extended && !model.photo.empty() && reader.accept("blur")) {
    model.blur_shares = read_outline(reader, model.photo);
  }
  reader.expect("samples");
  model.samples = recognition::read_samples(reader, model.overview);
  if (!reader.accept("landmarks")) {
    reader.expect(kCoOccurrenceMagic);
    model.statistics = cooccurrence::read_model(reader);
    return model;
  }
  model.landmarks.resize(reader.number(0, kMaxLandmarks));
  for (Landmark& landmark : model.landmarks) {
    landmark.x = reader.number(0, model.photo.width - Landmark::kSide);
    landmark.y = reader.number(0, model.photo.height - Landmark::kSide);
    std::ranges::generate(landmark.greys, [&] { return reader.number(0, 255); });
  }
  reader.expect("outline");
  model.outline = read_outline(reader, model.photo);
  reader.expect_end();
  return model;
}

}  // namespace edgewise::subject
