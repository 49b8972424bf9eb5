// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/model_text.h"

#include <numeric>

#include "ops/recognition/thumbnail_text.h"

namespace edgewise::region {
namespace {

constexpr int kVersion = 2;
constexpr std::array<std::string_view, kDirectionCue> kCueNames{"color", "tint", "grain", "shape"};
// Limits for reading. Each is well above what learning gives.
constexpr float kMaxSize = 1e10F;
constexpr int kMaxBands = 40;
constexpr float kMaxContrast = 1e13F;
constexpr float kMaxCue = 1e4F;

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

void write_saved_region(std::string& text, const SavedRegion& saved_region, const Rect& overview) {
  recognition::write_samples(text, saved_region.samples, overview);
  text.append("ranks\n");
  write_runs(text, saved_region.ranks, overview.width);
}

Sides read_sides(ModelReader& reader, std::string_view name) {
  reader.expect(name);
  Sides sides;
  sides.bins.resize(reader.number(1, kMaxClusters));
  for (Cluster& bin : sides.bins) {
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

SavedRegion read_saved_region(ModelReader& reader, const Rect& overview) {
  SavedRegion saved_region;
  saved_region.samples = recognition::read_samples(reader, overview);
  reader.expect("ranks");
  saved_region.ranks = reader.runs(overview.width, overview.height, kAdded);
  return saved_region;
}

}  // namespace

std::string format_model(const Model& model) {
  std::string text = model_head(kTextureMagic, kVersion, model.settings);
  recognition::write_sizes(text, model.photo, model.overview);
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
  if (model.saved_region) {
    write_saved_region(text, *model.saved_region, model.overview);
  }
  return text.append("end\n");
}

Model read_model(ModelReader& reader) {
  Model model;
  model.settings = reader.version_and_settings(kVersion);
  recognition::read_sizes(reader, model.photo, model.overview);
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
    model.saved_region = read_saved_region(reader, model.overview);
  }
  reader.expect_end();
  return model;
}

}  // namespace edgewise::region
