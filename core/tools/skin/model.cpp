// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/skin/model.h"

#include "ops/maps/maps.h"
#include "ops/recognition/thumbnail_text.h"

namespace edgewise::skin {
namespace {

constexpr int kVersion = 7;
// Limits for reading. Each is well above what learning gives.
constexpr int kMaxMaskPixels = 1 << 22;
constexpr int kMaxClicks = 1 << 20;
constexpr float kMaxLength = 2e9F;
constexpr float kMaxLogarithm = 40;
constexpr float kLeastLevel = 1e-3F;
constexpr float kMaxLevel = 1e5F;

void write_line(std::string& text, std::string_view name, const std::vector<float>& numbers) {
  text.append(name);
  for (const float number : numbers) {
    write_number(text, number, ' ');
  }
  text.back() = '\n';
}

}  // namespace

std::string format_model(const Model& model) {
  const Skin& skin = model.skin;
  const Tone& tone = skin.complexion.tone;
  std::string text = std::string(kSkinMagic) + ' ';
  write_number(text, kVersion, '\n');
  write_settings(text, model.settings);
  recognition::write_sizes(text, model.photo, model.overview);
  write_line(text, "face ", {static_cast<float>(skin.face)});
  write_line(text, "complexion ",
             {skin.level, tone.light, tone.red, tone.yellow, skin.complexion.roughness});
  write_line(text, "likeness ", {skin.likeness.shares.begin(), skin.likeness.shares.end()});
  text.append("clicks ");
  write_number(text, skin.clicks.size(), '\n');
  for (const Click& click : skin.clicks) {
    write_line(text, "", {click.x, click.y, click.radius});
  }
  recognition::write_samples(text, model.samples, model.overview);
  const Rect area = skin.mask.area();
  text.append("mask ");
  write_number(text, area.width, ' ');
  write_number(text, area.height, '\n');
  std::vector<uint8_t> values;
  for_each_pixel(area, [&](int x, int y) { values.push_back(skin.mask(x, y) > 0 ? 1 : 0); });
  write_runs(text, values, area.width);
  return text.append("end\n");
}

Model read_model(ModelReader& reader) {
  Model model;
  Skin& skin = model.skin;
  reader.expect_version(kVersion);
  model.settings = reader.settings();
  recognition::read_sizes(reader, model.photo, model.overview);
  reader.expect("face");
  skin.face = reader.number(0.0F, kMaxLength);
  reader.expect("complexion");
  skin.level = reader.number(kLeastLevel, kMaxLevel);
  Tone& tone = skin.complexion.tone;
  for (float* value : {&tone.light, &tone.red, &tone.yellow, &skin.complexion.roughness}) {
    *value = reader.number(-kMaxLogarithm, kMaxLogarithm);
  }
  reader.expect("likeness");
  std::ranges::generate(skin.likeness.shares, [&] { return reader.number(0.0F, 1.0F); });
  reader.expect("clicks");
  for (int left = reader.number(0, kMaxClicks); left > 0; --left) {
    Click& click = skin.clicks.emplace_back();
    for (float* value : {&click.x, &click.y, &click.radius}) {
      *value = reader.number(0.0F, kMaxLength);
    }
  }
  reader.expect("samples");
  model.samples = recognition::read_samples(reader, model.overview);
  reader.expect("mask");
  const int width = reader.number(1, kMaxMaskPixels);
  const int height = reader.number(1, kMaxMaskPixels / round_up(width, kMaxLanes));
  const std::vector<uint8_t> values = reader.runs(width, height, 1);
  skin.mask = map_of({0, 0, width, height}, [&](int x, int y) { return values[y * width + x]; });
  reader.expect_end();
  return model;
}

}  // namespace edgewise::skin
