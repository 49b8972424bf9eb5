// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/blur/local_mean.h"

#include "ops/blur/gaussian.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"

namespace edgewise {
namespace {

constexpr double kLeastSigma = 2;  // of a reduced copy's pixels; a smaller one would show its grid

}  // namespace

LocalMean::LocalMean(const Map& weight, double sigma)
    : weight_(weight),
      factor_(std::max(1, static_cast<int>(sigma / kLeastSigma))),
      sigma_(sigma / factor_),
      totals_(sums_of(weight)) {}

Map LocalMean::sums_of(const Map& weighted) const {
  return factor_ == 1 ? blurred(weighted, sigma_)
                      : blurred(averaged_onto(weighted, reduced(weighted.area(), factor_)), sigma_);
}

Map LocalMean::operator()(const Map& map) const {
  Map means = quotient(sums_of(product(map, weight_)), totals_);
  return factor_ == 1 ? std::move(means) : stretched_onto(means, map.area());
}

}  // namespace edgewise
