// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/cooccurrence/smoother.h"

#include <algorithm>
#include <utility>

#include "image/block.h"
#include "image/pixels.h"
#include "image/tiling.h"

namespace edgewise::cooccurrence {
namespace {

// Fewer passes leave holes in the gate where a texture has a fleck of another colour.
constexpr int kGatePasses = 3;

}  // namespace

// The work on one block, with the margin that its passes need.
class Smoother::Job {
 public:
  Job(const Smoother& smoother, Block& block)
      : smoother_(smoother),
        block_(block),
        area_(block.area()),
        known_(block.known()),
        guide_(known_),
        color_(known_, smoother.format_.colors) {
    block.read([&](const Plane<float>& packed) {
      smoother_.labeller_.label(packed, color_, guide_);
      premultiply(color_, guide_.weight, packed.area().y, packed.area().bottom());
    });
  }

  void smooth_into(Image& output) {
    const std::optional<Gate>& gate = smoother_.weights_.gate;
    const ColorPlanes amount = gate ? open_gate(*gate) : ColorPlanes();
    if (gate && is_zero(amount[0])) {
      block_.write_unchanged(output);
      return;
    }
    iterate(*smoother_.color_averager_, smoother_.iterations_, color_);
    block_.write({color_, guide_.weight, true, gate ? &amount[0] : nullptr}, output);
  }

 private:
  // Each pass covers only what the remaining ones will read.
  void iterate(const Averager& averager, int passes, ColorPlanes& planes) const {
    ColorPlanes next(known_, planes.count);
    for (int remaining = passes - 1; remaining >= 0; --remaining) {
      averager.run({guide_, planes, next}, area_.grown(remaining * averager.reach()).within(known_),
                   block_.parallel_for());
      std::swap(planes, next);
    }
  }

  // How much of the filter each pixel gets.
  [[nodiscard]] ColorPlanes open_gate(const Gate& gate) const {
    ColorPlanes plane(known_, 1);
    block_.for_each_band(known_, [&](const Rect& band) {
      for (int y = band.y; y < band.bottom(); ++y) {
        const int32_t* labels = guide_.labels.row(y);
        const float* weights = guide_.weight.row(y);
        float* evidence = plane[0].row(y);
        for (int i = 0; i < round_up(band.width, kMaxLanes); ++i) {
          evidence[i] = gate.evidence[labels[i]] * weights[i];
        }
      }
    });
    iterate(*smoother_.gate_averager_, kGatePasses, plane);
    const float closed = gate.closed;
    const float slope = 1 / std::max(gate.open - gate.closed, 1e-6F);
    block_.for_each_band(area_, [&](const Rect& band) {
      for (int y = band.y; y < band.bottom(); ++y) {
        const float* weights = guide_.weight.at(band.x, y);
        float* values = plane[0].at(band.x, y);
        for (int i = 0; i < band.width; ++i) {
          const float evidence = values[i] / std::max(weights[i], kMinWeight);
          const float t = std::min(std::max((evidence - closed) * slope, 0.0F), 1.0F);
          values[i] = t * t * (3 - 2 * t);
        }
      }
    });
    return plane;
  }

  [[nodiscard]] bool is_zero(const Plane<float>& plane) const {
    for (int y = area_.y; y < area_.bottom(); ++y) {
      const float* row = plane.at(area_.x, y);
      if (std::any_of(row, row + area_.width, [](float value) { return value > 0; })) {
        return false;
      }
    }
    return true;
  }

  const Smoother& smoother_;
  const Block& block_;
  Rect area_;
  Rect known_;
  Guide guide_;
  ColorPlanes color_;
};

int reach(const Settings& settings, const Model* model) {
  const bool gated = model != nullptr && model->selection && settings.selectivity > 0;
  return make_averager(Matrix(1), settings.radius, 1, settings.prefers_grid)->reach() *
         std::max(settings.iterations, gated ? kGatePasses : 0);
}

Smoother::Smoother(const Model& model, const Settings& settings, ImageFormat format)
    : format_(std::move(format)),
      iterations_(settings.iterations),
      reach_(reach(settings, &model)),
      weights_(derive_weights(model, settings.softness, settings.selectivity)),
      labeller_(model.palette, *format_.space, weights_.distrust),
      color_averager_(
          make_averager(weights_.affinity, settings.radius, format_.colors, settings.prefers_grid)),
      gate_averager_(weights_.gate ? make_averager(weights_.gate->affinity, settings.radius, 1,
                                                   settings.prefers_grid)
                                   : nullptr) {}

void Smoother::run(const Image& input, Image& output, const Rect& area,
                   const ParallelFor& parallel_for) const {
  for_each_block(area, reach_, parallel_for, [&](const Rect& part, const ParallelFor& passes) {
    Block block(input, part, reach_, passes);
    Job(*this, block).smooth_into(output);
  });
}

}  // namespace edgewise::cooccurrence
