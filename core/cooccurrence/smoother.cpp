#include "cooccurrence/smoother.h"

#include <algorithm>
#include <utility>

#include "image/blocks.h"
#include "image/pixels.h"

namespace edgewise::cooccurrence {
namespace {

// Fewer passes leave holes in the gate where a texture has a fleck of another colour.
constexpr int kGatePasses = 3;
constexpr int kPixelsPerBand = 8192;

// Copies the pixels that two planes have in common.
void copy_overlap(const Plane<float>& from, Plane<float>& to) {
  const Rect area = from.area().within(to.area());
  for (int y = area.y; y < area.bottom(); ++y) {
    std::copy_n(from.at(area.x, y), area.width * from.channels(), to.at(area.x, y));
  }
}

}  // namespace

// The work on one block, with the margin that its passes need.
class Smoother::Block {
 public:
  Block(const Smoother& smoother, const Image& input, const Rect& area,
        const ParallelFor& parallel_for)
      : smoother_(smoother),
        parallel_for_(parallel_for),
        area_(area),
        known_(area.grown(smoother.reach_).within(input.bounds())),
        guide_(known_),
        color_(known_, input.colors()),
        original_(area, input.colors() + 1) {
    for_each_band(known_, [&](const Rect& band) {
      Plane<float> packed;
      input.read(band, packed);
      copy_overlap(packed, original_);
      smoother_.labeller_.label(packed, color_, guide_);
      premultiply(color_, guide_.weight, band.y, band.bottom());
    });
  }

  void smooth_into(Image& output) {
    const std::optional<Gate>& gate = smoother_.weights_.gate;
    const ColorPlanes amount = gate ? open_gate(*gate) : ColorPlanes();
    if (gate && is_zero(amount[0])) {
      output.write(original_);
      return;
    }
    iterate(*smoother_.color_averager_, smoother_.iterations_, color_);
    for_each_band(area_, [&](const Rect& band) {
      Plane<float> packed(band, original_.channels());
      copy_overlap(original_, packed);
      blend(color_, guide_.weight, gate ? &amount[0] : nullptr, packed);
      output.write(packed);
    });
  }

 private:
  void for_each_band(const Rect& area, const std::function<void(const Rect&)>& work) const {
    for_each_tile(area, area.width, divide_up(kPixelsPerBand, area.width), parallel_for_, work);
  }

  // Each pass covers only what the remaining ones will read.
  void iterate(const Averager& averager, int passes, ColorPlanes& planes) const {
    ColorPlanes next(known_, planes.count);
    for (int remaining = passes - 1; remaining >= 0; --remaining) {
      averager.run({guide_, planes, next}, area_.grown(remaining * averager.reach()).within(known_),
                   parallel_for_);
      std::swap(planes, next);
    }
  }

  // How much of the filter each pixel gets.
  [[nodiscard]] ColorPlanes open_gate(const Gate& gate) const {
    ColorPlanes plane(known_, 1);
    for_each_band(known_, [&](const Rect& band) {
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
    for_each_band(area_, [&](const Rect& band) {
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
  const ParallelFor& parallel_for_;
  Rect area_;
  Rect known_;
  Guide guide_;
  ColorPlanes color_;
  Plane<float> original_;
};

int reach(const Settings& settings, const Model* model) {
  const bool gated = model != nullptr && model->selection && settings.selectivity > 0;
  return make_averager(Matrix(1), settings.radius, 1)->reach() *
         std::max(settings.iterations, gated ? kGatePasses : 0);
}

Smoother::Smoother(const Model& model, const Settings& settings, ImageFormat format)
    : format_(std::move(format)),
      iterations_(settings.iterations),
      reach_(reach(settings, &model)),
      weights_(derive_weights(model, settings.softness, settings.selectivity)),
      labeller_(model.palette, *format_.space, weights_.distrust),
      color_averager_(make_averager(weights_.affinity, settings.radius, format_.colors)),
      gate_averager_(weights_.gate ? make_averager(weights_.gate->affinity, settings.radius, 1)
                                   : nullptr) {}

void Smoother::run(const Image& input, Image& output, const Rect& area,
                   const ParallelFor& parallel_for) const {
  for_each_block(area, reach_, parallel_for, [&](const Rect& block, const ParallelFor& passes) {
    Block(*this, input, block, passes).smooth_into(output);
  });
}

}  // namespace edgewise::cooccurrence
