// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/median/weights.h"

#include "filters/guided/subsampling.h"
#include "filters/median/domain_transform.h"

namespace edgewise::median {
namespace {

class GuidedWeights : public Weights {
 public:
  GuidedWeights(const guided::Guide& guide, const ParallelFor& parallel_for)
      : subsampling_(
            guided::make_subsampling_engine(guided::cpu_engine(), cell_side(guide.radius))),
        prepared_((cell_side(guide.radius) > 1 ? *subsampling_ : guided::cpu_engine())
                      .prepare(guide, parallel_for)) {}

  void average(const Plane<float>& values, Plane<float>& mean) override {
    prepared_->filter(values, guided::Output::kValues, {&mean, 1});
  }

 private:
  std::unique_ptr<guided::Engine> subsampling_;
  std::unique_ptr<guided::PreparedGuide> prepared_;
};

}  // namespace

int reach(Weighting weighting, int radius) {
  return weighting == Weighting::kGuided ? guided::reach(radius, cell_side(radius))
                                         : domain_transform_reach(radius);
}

std::unique_ptr<Weights> make_weights(Weighting weighting, const guided::Guide& guide,
                                      const ParallelFor& parallel_for) {
  if (weighting == Weighting::kGuided) {
    return std::make_unique<GuidedWeights>(guide, parallel_for);
  }
  return make_domain_transform(guide, parallel_for);
}

}  // namespace edgewise::median
