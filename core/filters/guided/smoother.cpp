// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/guided/smoother.h"

#include <utility>

#include "filters/guided/channels.h"
#include "filters/guided/subsampling.h"
#include "image/block.h"
#include "image/tiling.h"

namespace edgewise::guided {
namespace {

// The work on one block.
class Job {
 public:
  Job(const Images& images, const Settings& settings, const Engine& engine, Block& block)
      : images_(images), settings_(settings), engine_(engine), block_(block) {}

  void run() {
    block_.read(input_, weight_);
    result_.reset(block_.known(), input_.count);
    if (images_.guide != nullptr) {
      block_.read_guide(*images_.guide, guide_, weight_);
    }
    const bool joint = images_.guide != nullptr;
    const bool by_luminance = (joint ? guide_ : input_).count == 3 &&
                              (settings_.mode == Mode::kLuminance ||
                               (settings_.mode == Mode::kPerChannel && input_.count == 1));
    if (by_luminance) {
      reduce_guide_to_luminance(joint ? *images_.guide : images_.input, joint ? guide_ : input_);
    }

    const Basis guide_basis = settings_.mode == Mode::kColor ? Basis::kOpponent : Basis::kAsGiven;
    const Basis input_basis = guides_itself() ? guide_basis : Basis::kAsGiven;
    const Center center = center_on_typical(input_, weight_, input_basis, block_.parallel_for());
    if (!guides_itself()) {
      center_on_typical(guide_, weight_, guide_basis, block_.parallel_for());
    }
    filter();
    block_.for_each_band(
        block_.area(), [&](const Rect& band) { restore_from(center, input_basis, result_, band); });
    block_.write({result_, weight_}, images_.output);
  }

 private:
  [[nodiscard]] bool guides_itself() const { return guide_.count == 0; }

  void reduce_guide_to_luminance(const Image& image, const ColorPlanes& color) {
    ColorPlanes luminance(block_.known(), 1);
    block_.for_each_band(block_.known(), [&](const Rect& band) {
      mix_channels(color, image.space().luminance(), luminance[0], band);
    });
    guide_ = std::move(luminance);
  }

  void filter() {
    const std::span<const Plane<float>> guide = (guides_itself() ? input_ : guide_).all();
    if (settings_.mode == Mode::kPerChannel && guide.size() == 3) {
      for (size_t c = 0; c < 3; ++c) {
        filter_through(guide.subspan(c, 1), input_.all().subspan(c, 1),
                       result_.all().subspan(c, 1));
      }
    } else {
      filter_through(guide, input_.all(), result_.all());
    }
  }

  void filter_through(std::span<const Plane<float>> channels, std::span<const Plane<float>> inputs,
                      std::span<Plane<float>> results) const {
    const Guide guide{channels, weight_, settings_.radius,
                      static_cast<float>(settings_.smoothing * settings_.smoothing), block_.area()};
    if (guides_itself()) {
      engine_.filter_itself(guide, Output::kValues, results, block_.parallel_for());
      return;
    }
    const std::unique_ptr<PreparedGuide> prepared = engine_.prepare(guide, block_.parallel_for());
    for (size_t c = 0; c < inputs.size(); ++c) {
      prepared->filter(inputs[c], Output::kValues, results.subspan(c, 1));
    }
  }

  const Images& images_;
  const Settings& settings_;
  const Engine& engine_;
  Block& block_;
  ColorPlanes input_;
  ColorPlanes guide_;  // stays empty if the input is its own guide
  ColorPlanes result_;
  Plane<float> weight_;
};

}  // namespace

int reach(const Settings& settings) { return reach(settings.radius, settings.subsample); }

void smooth(const Images& images, const Rect& area, const Settings& settings, const Engine& engine,
            const ParallelFor& parallel_for) {
  const std::unique_ptr<Engine> subsampling =
      settings.subsample > 1 ? make_subsampling_engine(engine, settings.subsample) : nullptr;
  const Engine& used = subsampling ? *subsampling : engine;
  const auto smooth_block = [&](const Rect& part, const ParallelFor& passes) {
    Block block(images.input, part, reach(settings), passes);
    Job(images, settings, used, block).run();
  };
  for_each_block(area, reach(settings), parallel_for, smooth_block, used.limits());
}

}  // namespace edgewise::guided
