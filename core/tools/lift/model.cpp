// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/model.h"

#include <algorithm>

namespace edgewise::lift {
namespace {

constexpr int kVersion = 5;
constexpr std::array<std::string_view, 2> kPartNames{"brightness", "color"};
constexpr float kLongestPeriod = 1000;  // for reading; it is well above what learning gives

}  // namespace

std::string format_model(const Model& model) {
  std::string text = model_head(kOverlayMagic, kVersion, {});
  if (!model.settings.empty()) {
    write_settings(text, model.settings);
  }
  text.append("period ");
  write_number(text, model.period, '\n');
  text.append("tone ");
  write_number(text, model.tone, '\n');
  for (size_t part = 0; part < kPartNames.size(); ++part) {
    text.append(kPartNames[part]).push_back(' ');
    for (const float variance : model.grain[part]) {
      write_number(text, variance, ' ');
    }
    text.back() = '\n';
  }
  return text.append("end\n");
}

Model read_model(ModelReader& reader) {
  Model model;
  reader.expect_version(kVersion);
  if (!reader.accept("period")) {
    model.settings = reader.settings();
    reader.expect("period");
  }
  model.period = reader.number(0.0F, kLongestPeriod);
  reader.expect("tone");
  model.tone = reader.number(0.0F, 1.0F);
  for (size_t part = 0; part < kPartNames.size(); ++part) {
    reader.expect(kPartNames[part]);
    std::ranges::generate(model.grain[part], [&] { return reader.number(0.0F, kLargestVariance); });
  }
  reader.expect_end();
  return model;
}

}  // namespace edgewise::lift
