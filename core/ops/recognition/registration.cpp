// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/recognition/registration.h"

#include <cmath>
#include <limits>
#include <numeric>

#include "ops/blur/gaussian.h"
#include "ops/cues/histograms.h"
#include "ops/maps/maps.h"
#include "ops/resample/reduce.h"

namespace edgewise::recognition {
namespace {

// Lengths are in samples, and tones in Lab units.
constexpr std::array kBlurs{2.0, 1.0, 0.0};  // of the rough fit's stages
constexpr int kStepsInStage = 4;
constexpr int kFineSteps = 8;
constexpr double kDamping = 0.8;  // differences of samples underrate the slope, so steps overshoot
constexpr double kLongestStep = 4;     // a longer one shows a guess that leads nowhere
constexpr double kRoughPixel = 2;      // the model's overview's pixels in one of the image's planes
constexpr double kBorder = 0.9;        // nearer to the image's border, a crop has changed a sample
constexpr float kSeen = 0.97F;         // likewise, with less weight around it
constexpr int kKnots = 9;              // of the tone curve
constexpr float kMadsOfOutlier = 3;    // a residual of so many times their median counts half
constexpr float kRounding = 0.1F;      // of the samples
constexpr size_t kLeastCompared = 60;  // fewer would fit by chance

// A sample agrees if, around it, the fit leaves at most this share of the energy of the detail.
constexpr float kUnexplained = 0.25F;
constexpr double kDetailBlur = 1.5;
constexpr float kFaintestDetail = 0.2F;
// Of the samples that have detail. Another photo stays below a tenth.
constexpr double kLeastAgreement = 0.45;

constexpr size_t kPoseUnknowns = 6;

// Weighted least squares, by the normal equations. `columns` have a value for each equation.
std::vector<double> solve(const std::vector<Values>& columns, const Values& weights,
                          const Values& targets) {
  constexpr double kRidge = 1e-7;  // of each column's own energy; some may be equal, or empty
  const size_t n = columns.size();
  std::vector<std::vector<double>> rows(n, std::vector<double>(n + 1));
  std::vector<double> weighted(weights.size());
  for (size_t i = 0; i < n; ++i) {
    std::ranges::transform(columns[i], weights, weighted.begin(), std::multiplies<double>{});
    for (size_t j = i; j <= n; ++j) {
      const Values& other = j < n ? columns[j] : targets;
      rows[i][j] = std::inner_product(weighted.begin(), weighted.end(), other.begin(), 0.0);
      if (j < n) {
        rows[j][i] = rows[i][j];
      }
    }
    rows[i][i] += kRidge * (rows[i][i] + 1);
  }
  for (size_t i = 0; i < n; ++i) {
    for (size_t j = 0; j < n; ++j) {
      const double factor = j == i ? 0 : rows[j][i] / rows[i][i];
      for (size_t k = i; k <= n; ++k) {
        rows[j][k] -= factor * rows[i][k];
      }
    }
  }
  std::vector<double> unknowns(n);
  for (size_t i = 0; i < n; ++i) {
    unknowns[i] = rows[i][n] / rows[i][i];
  }
  return unknowns;
}

// The thumbnail's lightness is taken as a weighted sum of these. With `has_curve`, that is any
// curve of the image's lightness, with a share of its colours and its hidden contrast.
std::vector<Map> terms_of(const Overview& overview, bool has_curve) {
  const Map& lightness = overview.lab.color[0];
  std::vector<Map> terms;
  if (!has_curve) {
    terms.push_back(lightness.copy());
    terms.emplace_back(overview.area(), 1, 1);
    return terms;
  }
  const std::vector<float> values = values_of(lightness);
  const float darkest = quantile(values, 0);
  const float step = std::max(quantile(values, 1) - darkest, 1.0F) / (kKnots - 1);
  for (int knot = 0; knot < kKnots; ++knot) {
    terms.push_back(map_of(overview.area(), [&](int x, int y) {
      return std::max(1 - std::abs((lightness(x, y) - darkest) / step - static_cast<float>(knot)),
                      0.0F);
    }));
  }
  terms.push_back(overview.lab.color[1].copy());
  terms.push_back(overview.lab.color[2].copy());
  terms.push_back(overview.finer.copy());
  terms.push_back(product(overview.finer, lightness));
  return terms;
}

class Fit {
 public:
  // The image is blurred as the thumbnail was, for poses of about the size of `start`. The planes
  // have a pixel for `coarseness` of the model's overview.
  Fit(const Thumbnail& known, const Overview& overview, const Pose& start, bool has_curve,
      double coarseness)
      : known_(known), target_(known.channel(0)), pose_(start), trust_(known.grid(), 1, 1) {
    const Rect whole = overview.area();
    const auto side = [&](const Place& along, int most) {
      return static_cast<int>(
          std::clamp(std::round(std::hypot(along[0], along[1]) / coarseness), 1.0, 1.0 * most));
    };
    const Rect area{0, 0, side(start.across, whole.width), side(start.down, whole.height)};
    const double pixel =
        std::sqrt(std::abs(start.signed_area()) / static_cast<double>(area.pixels()));
    const auto blur = [&](const Map& map) {
      return blurred(averaged_onto(map, area), kSampleBlur / pixel);
    };
    const Map& weight = overview.lab.weight;
    seen_ = blur(weight);
    fullest_ = quantile(values_of(seen_), 1);
    for (const Map& term : terms_of(overview, has_curve)) {
      planes_.push_back(quotient(blur(product(term, weight)), seen_));
    }
  }

  [[nodiscard]] const Pose& pose() const { return pose_; }

  // Fits the tones at the present pose. Gives false if too little of the image lies on the photo.
  bool fit_tones(double blur) {
    const std::vector<Map> terms = sample_terms();
    if (values_in(inside_).size() < kLeastCompared) {
      return false;
    }
    const auto smooth = [&](const Map& map) {
      return blur > 0 ? blurred_within(map, inside_, blur) : map.copy();
    };
    wanted_ = smooth(target_);
    std::vector<Map> smoothed;
    columns_.clear();
    for (const Map& term : terms) {
      columns_.push_back(values_in(smoothed.emplace_back(smooth(term))));
    }
    const std::vector<double> shares = solve(columns_, values_in(trust_), values_in(wanted_));
    residual_ = map_of(target_.area(), [&](int x, int y) {
      double sum = -wanted_(x, y);
      for (size_t k = 0; k < shares.size(); ++k) {
        sum += shares[k] * smoothed[k](x, y);
      }
      return inside_(x, y) * sum;
    });
    const float outlier = kMadsOfOutlier * quantile(misses(), 0.5) + kRounding;
    trust_ = map_of(target_.area(), [&](int x, int y) {
      return 1 / (1 + residual_(x, y) * residual_(x, y) / (outlier * outlier));
    });
    return true;
  }

  // Moves the pose towards a better fit. Gives false if it has lost the photo.
  bool step(double blur) {
    if (!fit_tones(blur)) {
      return false;
    }
    // Where the fitted image shows the thumbnail moved by d, it differs from it by the slope times
    // d. Here d is linear in the place within the image.
    const Rect grid = target_.area();
    std::vector<Values> columns(kPoseUnknowns);
    for_each_pixel(grid, [&](int x, int y) {
      if (inside_(x, y) > 0) {
        const Place part = pose_.to_image(known_.place_of(x, y));
        const std::array slopes{slope(x, y, 1, 0), slope(x, y, 0, 1)};
        const std::array levers{1.0, part[0], part[1]};
        for (size_t k = 0; k < kPoseUnknowns; ++k) {
          columns[k].push_back(static_cast<float>(slopes[k % 2] * levers[k / 2]));
        }
      }
    });
    columns.insert(columns.end(), columns_.begin(), columns_.end());
    const std::vector<double> d = solve(columns, values_in(trust_), values_in(residual_));
    const std::array moved{&pose_.origin, &pose_.across, &pose_.down};
    const double area = pose_.signed_area();
    for (size_t k = 0; k < kPoseUnknowns; ++k) {
      (*moved[k / 2])[k % 2] += kDamping * d[k] * known_.pitch()[k % 2];
    }
    const double growth = pose_.signed_area() / area;
    return std::hypot(d[0] + (d[2] + d[4]) / 2, d[1] + (d[3] + d[5]) / 2) < kLongestStep &&
           growth > 0.5 && growth < 2;
  }

  // The rest is about the last fit of the tones.
  [[nodiscard]] std::vector<float> misses() const {
    Values sizes = values_in(residual_);
    std::ranges::transform(sizes, sizes.begin(), [](float value) { return std::abs(value); });
    return sizes;
  }

  struct Assessment {
    Match match;
    double agreement = 0;
    size_t agreeing = 0;
  };

  [[nodiscard]] Assessment assessment() const {
    const Map detail = detail_energy(target_);
    const Map unexplained = detail_energy(residual_);
    Assessment assessment{{pose_, Map(target_.area(), 1, 0)}};
    size_t detailed = 0;
    for_each_pixel(target_.area(), [&](int x, int y) {
      const bool agrees = unexplained(x, y) < kUnexplained * detail(x, y) + kRounding * kRounding;
      if (inside_(x, y) > 0 && detail(x, y) > kFaintestDetail * kFaintestDetail) {
        ++detailed;
        assessment.agreeing += agrees ? 1 : 0;
      }
      assessment.match.differs(x, y) = !agrees && std::abs(residual_(x, y)) > kSameSample ? 1 : 0;
    });
    assessment.match.differing_share = mean_of(values_in(assessment.match.differs));
    assessment.agreement = static_cast<double>(assessment.agreeing) /
                           static_cast<double>(std::max<size_t>(detailed, 1));
    return assessment;
  }

 private:
  [[nodiscard]] Values values_in(const Map& map) const {
    return values_where(map, [&](int x, int y) { return inside_(x, y) > 0; });
  }

  std::vector<Map> sample_terms() {
    const Rect grid = target_.area();
    const Place border{kBorder * kSampleStep / std::hypot(pose_.across[0], pose_.across[1]),
                       kBorder * kSampleStep / std::hypot(pose_.down[0], pose_.down[1])};
    inside_ = Map(grid, 1, 0);
    std::vector<Map> terms(planes_.size());
    std::ranges::generate(terms, [&] { return Map(grid, 1, 0); });
    for_each_pixel(grid.grown(-1), [&](int x, int y) {
      const Place part = pose_.to_image(known_.place_of(x, y));
      if (std::abs(part[0] - 0.5) < 0.5 - border[0] && std::abs(part[1] - 0.5) < 0.5 - border[1] &&
          value_at(seen_, part) > kSeen * fullest_) {
        inside_(x, y) = 1;
        for (size_t k = 0; k < terms.size(); ++k) {
          terms[k](x, y) = value_at(planes_[k], part);
        }
      }
    });
    return terms;
  }

  // Of the thumbnail and the fitted image together, which converges faster than either alone.
  [[nodiscard]] float slope(int x, int y, int dx, int dy) const {
    const auto at = [&](int i, int j) { return wanted_(i, j) + residual_(i, j) / 2; };
    return (at(x + dx, y + dy) - at(x - dx, y - dy)) / 2;
  }

  [[nodiscard]] Map detail_energy(const Map& map) const {
    const Map mean = blurred_within(map, inside_, kDetailBlur);
    const Map detail = map_of(map.area(), [&](int x, int y) { return map(x, y) - mean(x, y); });
    return blurred_within(product(detail, detail), inside_, kDetailBlur);
  }

  const Thumbnail& known_;
  Map target_;
  Pose pose_;
  std::vector<Map> planes_;
  Map seen_;
  float fullest_ = 1;
  // These lie on the thumbnail's grid.
  Map trust_;
  Map inside_;  // 1 for the samples that are compared
  Map wanted_;
  Map residual_;
  std::vector<Values> columns_;  // the terms, at those samples
};

// With a straight tone curve. The agreement is 0 if the guess leads nowhere.
Fit::Assessment rough_fit(const Thumbnail& known, const Overview& overview, const Pose& guess) {
  Fit fit(known, overview, guess, false, kRoughPixel);
  for (const double blur : kBlurs) {
    for (int i = 0; i < kStepsInStage; ++i) {
      if (!fit.step(blur)) {
        return {};
      }
    }
  }
  return fit.fit_tones(0) ? fit.assessment() : Fit::Assessment{};
}

}  // namespace

std::optional<Match> register_image(const Thumbnail& known, const Overview& overview,
                                    std::span<const Pose> guesses,
                                    const ParallelFor& parallel_for) {
  std::vector<Fit::Assessment> rough(guesses.size());
  parallel_for(static_cast<int>(guesses.size()),
               [&](int i) { rough[i] = rough_fit(known, overview, guesses[i]); });
  const auto best = std::ranges::max_element(rough, {}, &Fit::Assessment::agreement);
  if (best == rough.end() || best->agreement == 0) {
    return std::nullopt;
  }
  Fit fit(known, overview, best->match.pose, true, 1);
  for (int i = 0; i < kFineSteps; ++i) {
    if (!fit.step(0)) {
      return std::nullopt;
    }
  }
  if (!fit.fit_tones(0)) {
    return std::nullopt;
  }
  Fit::Assessment assessment = fit.assessment();
  if (assessment.agreement < kLeastAgreement || assessment.agreeing < kLeastCompared) {
    return std::nullopt;
  }
  return std::move(assessment.match);
}

double misfit_at(const Thumbnail& known, const Overview& overview, const Pose& pose) {
  Fit fit(known, overview, pose, true, 1);
  // The second fit knows the outliers of the first.
  for (int i = 0; i < 2; ++i) {
    if (!fit.fit_tones(0)) {
      return std::numeric_limits<double>::infinity();
    }
  }
  Values misses = fit.misses();
  // They level off, so that a place that was painted over does not decide.
  std::ranges::transform(misses, misses.begin(), [](float miss) { return std::min(miss, 1.0F); });
  return mean_of(misses);
}

}  // namespace edgewise::recognition
