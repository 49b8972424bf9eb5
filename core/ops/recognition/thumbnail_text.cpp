// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/recognition/thumbnail_text.h"

#include <algorithm>

namespace edgewise::recognition {

namespace {

// Limits for reading. Each is well above what learning gives.
constexpr int kMaxPhotoSide = 1 << 30;
constexpr int kMaxOverviewPixels = 1 << 20;
constexpr int kMaxSample = 10'000;

void write_size(std::string& text, std::string_view name, const Rect& area) {
  text.append(name).push_back(' ');
  write_number(text, area.width, ' ');
  write_number(text, area.height, '\n');
}

}  // namespace

void write_sizes(std::string& text, const Rect& photo, const Rect& overview) {
  write_size(text, "photo", photo);
  write_size(text, "overview", overview);
}

void read_sizes(ModelReader& reader, Rect& photo, Rect& overview) {
  reader.expect("photo");
  photo.width = reader.number(1, kMaxPhotoSide);
  photo.height = reader.number(1, kMaxPhotoSide);
  reader.expect("overview");
  overview.width = reader.number(1, std::min(photo.width, kMaxOverviewPixels));
  overview.height = reader.number(1, std::min(photo.height, kMaxOverviewPixels / overview.width));
}

void write_samples(std::string& text, const std::vector<Sample>& samples, const Rect& overview) {
  text.append("samples\n");
  const size_t columns = divide_up(overview.width, kSampleStep);
  for (size_t i = 0; i < samples.size(); ++i) {
    for (const int value : samples[i]) {
      write_number(text, value, ' ');
    }
    text.back() = (i + 1) % columns == 0 ? '\n' : ' ';
  }
}

std::vector<Sample> read_samples(ModelReader& reader, const Rect& overview) {
  std::vector<Sample> samples(reduced(overview, kSampleStep).pixels());
  for (Sample& sample : samples) {
    std::ranges::generate(sample, [&] { return reader.number(-kMaxSample, kMaxSample); });
  }
  return samples;
}

}  // namespace edgewise::recognition
