// SPDX-License-Identifier: LGPL-3.0-or-later
// What the weighted median and the weighted mode share.
#pragma once

#include "filters/median/smoother.h"
#include "operations/shared/filter.h"

namespace edgewise {

// XCF files store these numbers.
// NOLINTBEGIN(*-enum-size)
enum ModelsChoice { kModelsUniform = 0, kModelsAdaptive = 1 };
enum WeightsChoice { kWeightsGuided = 0, kWeightsDomainTransform = 1 };
// NOLINTEND(*-enum-size)
GType models_choice_get_type();
GType weights_choice_get_type();

template <median::Statistic kStatistic, class Properties>
class MedianFilter : public Filter {
 public:
  explicit MedianFilter(const Properties& properties) : o_(properties) {}

  Needs configure(const Sizes& /*sizes*/) override {
    settings_ = {kStatistic,
                 o_.radius,
                 as_stored(o_.smoothing),
                 o_.models == kModelsUniform ? median::Models::kUniform : median::Models::kAdaptive,
                 o_.weights == kWeightsGuided ? median::Weighting::kGuided
                                              : median::Weighting::kDomainTransform,
                 o_.model_count};
    return {median::reach(settings_), "range"};
  }

  void study(const Inputs& inputs, const Host& host) override {
    range_ = measure_range(inputs.main, host.parallel_for);
  }

  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) override {
    median::smooth({inputs.main, nullptr, output}, area, settings_, {range_, range_},
                   host.parallel_for);
  }

 private:
  const Properties& o_;
  median::Settings settings_;
  ValueRange range_;
};

template <median::Statistic kStatistic, class Properties>
std::unique_ptr<Filter> make_median_filter(const Properties& properties) {
  return std::make_unique<MedianFilter<kStatistic, Properties>>(properties);
}

}  // namespace edgewise
