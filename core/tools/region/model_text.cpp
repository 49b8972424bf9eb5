// SPDX-License-Identifier: LGPL-3.0-or-later
#include "region/model_text.h"

#include <numeric>

#include "filters/cooccurrence/model_text.h"
#include "base/model_words.h"

namespace edgewise::region {
namespace {

constexpr int kVersion = 2;
constexpr std::array<std::string_view, kDirection> kCueNames{"color", "tint", "grain", "shape"};
// Limits for reading. Each is well above what learning gives.
constexpr int kMaxPhotoSide = 1 << 30;
constexpr int kMaxOverviewPixels = 1 << 20;
constexpr float kMaxSize = 1e10F;
constexpr int kMaxBands = 40;
constexpr float kMaxContrast = 1e13F;
constexpr float kMaxCue = 1e4F;
constexpr int kMaxSample = 10'000;

void write_size(std::string& text, std::string_view name, const Rect& area) {
  text.append(name).push_back(' ');
  write_number(text, area.width, ' ');
  write_number(text, area.height, '\n');
}

void write_sides(std::string& text, std::string_view name, const Sides& sides) {
  text.append(name).push_back(' ');
  write_number(text, sides.bins.size(), '\n');
  for (size_t i = 0; i < sides.bins.size(); ++i) {
    const auto& [center, spread] = sides.bins[i];
    for (const float value : {center[0], center[1], center[2], spread, sides.inside[i]}) {
      write_number(text, value, ' ');
    }
    write_number(text, sides.outside[i], '\n');
  }
}

void write_keepsake(std::string& text, const Keepsake& keepsake, const Rect& overview) {
  write_samples(text, keepsake.samples, overview);
  text.append("ranks\n");
  write_runs(text, keepsake.ranks, overview.width);
}

Sides read_sides(ModelReader& reader, std::string_view name) {
  reader.expect(name);
  Sides sides;
  sides.bins.resize(reader.number(1, cooccurrence::kMaxClusters));
  for (cooccurrence::Cluster& bin : sides.bins) {
    std::ranges::generate(bin.center, [&] { return reader.number(-kMaxCue, kMaxCue); });
    bin.spread = reader.number(0.0F, kMaxCue);
    sides.inside.push_back(reader.number(0.0F, 1.0F));
    sides.outside.push_back(reader.number(0.0F, 1.0F));
  }
  reader.expect_sum_of_one(std::accumulate(sides.inside.begin(), sides.inside.end(), 0.0));
  // A swatch has no outside.
  if (const double sum = std::accumulate(sides.outside.begin(), sides.outside.end(), 0.0);
      sum > 0) {
    reader.expect_sum_of_one(sum);
  }
  return sides;
}

Keepsake read_keepsake(ModelReader& reader, const Rect& overview) {
  Keepsake keepsake;
  keepsake.samples = read_samples(reader, overview);
  reader.expect("ranks");
  keepsake.ranks = reader.runs(overview.width, overview.height, kAdded);
  return keepsake;
}

Model read_model(ModelReader& reader) {
  Model model;
  model.settings = reader.version_and_settings(kVersion);
  read_sizes(reader, model.photo, model.overview);
  reader.expect("size");
  model.grain.size = reader.number(0.0F, kMaxSize);
  reader.expect("bands");
  model.grain.bands.resize(reader.number(0, kMaxBands));
  float finer = kMinWeight;
  for (Band& band : model.grain.bands) {
    finer = band.size = reader.number(finer, kMaxSize);
    band.contrast = reader.number(0.0F, kMaxContrast);
  }
  for (size_t cue = 0; cue < model.cues.size(); ++cue) {
    model.cues[cue] = read_sides(reader, kCueNames[cue]);
  }
  if (reader.accept("samples")) {
    model.keepsake = read_keepsake(reader, model.overview);
  }
  reader.expect_end();
  return model;
}

// It has counts of the patch and of the whole photo. The rest of the photo is what remains of the
// latter when as much of the patch's mixture is taken out as it can hold.
std::optional<Model> from_version_1(const cooccurrence::Model& old) {
  if (!old.selection) {
    return std::nullopt;
  }
  const std::vector<double>& patch = old.selection->shares;
  const std::vector<double>& all = old.image.shares;
  double room = 0;
  for (size_t i = 0; i < patch.size(); ++i) {
    room += patch[i] * std::min(all[i] / std::max<double>(patch[i], kMinWeight), 1.0);
  }
  Model model;
  Sides& colors = model.cues[kColor];
  for (size_t i = 0; i < patch.size(); ++i) {
    Lab center = old.palette[i].center;
    std::ranges::transform(center, center.begin(), within_far_lab);
    colors.bins.push_back({color_cue(center), within_far_lab(old.palette[i].spread)});
    colors.inside.push_back(static_cast<float>(patch[i]));
    colors.outside.push_back(static_cast<float>(std::max(all[i] - room * patch[i], 0.0)));
  }
  scale_to_one(colors.outside);
  return model;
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

std::string format_model(const Model& model) {
  std::string text = model_head(kTextureMagic, kVersion, model.settings);
  write_sizes(text, model.photo, model.overview);
  text.append("size ");
  write_number(text, model.grain.size, '\n');
  text.append("bands ");
  write_number(text, model.grain.bands.size(), '\n');
  for (const Band& band : model.grain.bands) {
    write_number(text, band.size, ' ');
    write_number(text, band.contrast, '\n');
  }
  for (size_t cue = 0; cue < model.cues.size(); ++cue) {
    write_sides(text, kCueNames[cue], model.cues[cue]);
  }
  if (model.keepsake) {
    write_keepsake(text, *model.keepsake, model.overview);
  }
  return text.append("end\n");
}

std::optional<Model> parse_model(std::string_view bytes) {
  ModelReader reader(bytes);
  if (reader.accept(kTextureMagic)) {
    return read_model(reader);
  }
  return from_version_1(cooccurrence::parse_model(bytes));
}

std::string tidied_model(std::string_view bytes) {
  ModelReader reader(bytes);
  return reader.accept(kTextureMagic)
             ? format_model(read_model(reader))
             : cooccurrence::format_model(cooccurrence::parse_model(bytes));
}

}  // namespace edgewise::region
