// SPDX-License-Identifier: LGPL-3.0-or-later
#include "operations/guided_base.h"

#include <array>

#include "host/messages.h"

namespace edgewise {
namespace {

class GuidedFilter : public Filter {
 public:
  GuidedFilter(GeglOperation* operation, const GuidedProperties& properties)
      : o_(properties), device_(operation) {}

  Needs configure(const Sizes& /*sizes*/) override {
    constexpr std::array kModes{guided::Mode::kColor, guided::Mode::kPerChannel,
                                guided::Mode::kLuminance};
    settings_ = {o_.radius, as_stored(o_.smoothing), kModes.at(o_.guide), o_.subsample};
    const int block_side = device_.choose(o_.device);
    return {guided::reach(settings_), "", block_side};
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    device_.run_guided([&](const guided::Engine& engine) {
      guided::smooth({inputs.main, inputs.aux, output}, area, settings_, engine, host.parallel_for);
    });
  }

 private:
  GuidedProperties o_;
  guided::Settings settings_;
  ComputeDevice device_;
};

}  // namespace

GType guide_choice_get_type() {
  static const std::array<GEnumValue, 4> kValues{
      {{kGuideColor, _("Color"), "color"},
       {kGuidePerChannel, _("Each channel by itself"), "per-channel"},
       {kGuideLuminance, _("Luminance"), "luminance"},
       {}}};
  static const GType kType = g_enum_register_static("EdgewiseGuide", kValues.data());
  return kType;
}

std::unique_ptr<Filter> make_guided_filter(GeglOperation* operation,
                                           const GuidedProperties& properties) {
  return std::make_unique<GuidedFilter>(operation, properties);
}

}  // namespace edgewise
