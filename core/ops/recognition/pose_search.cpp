// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/recognition/pose_search.h"

#include <cmath>
#include <numbers>

#include "ops/blur/gaussian.h"
#include "ops/cues/histograms.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"

namespace edgewise::recognition {
namespace {

// The image is reduced to about so many cells, and every other one is compared. With more, the
// steps below would have to be finer.
constexpr double kCells = 800;
constexpr int kGap = 2;
constexpr double kInner = 0.85;  // of each side; a turn leaves filled corners beyond it
// Structure is the difference of two blurs, over its own strength nearby. These are in cells.
constexpr double kFineBlur = 0.9;
constexpr double kCoarseBlur = 2.7;
constexpr double kStrengthBlur = 4;
constexpr float kFaintStructure = 0.3F;  // Lab units; the steps of the samples are about as large
// The image's side over the photo's. A turn or a wider canvas makes it larger than 1.
constexpr double kLargestShare = 1.4;
constexpr double kShareStep = 1.09;
constexpr int kShares = 22;  // down to less than a quarter
constexpr double kAngleStep = 6 * std::numbers::pi / 180;
constexpr int kAngleSteps = 2;  // to either side of each quarter turn
constexpr int kOverhang = 6;    // cells by which the image may stick out of the photo
constexpr size_t kGuesses = 10;
constexpr float kSeen = 0.5F;  // the weight of a pixel that is no transparent border

struct Guess {
  Pose pose;
  float correlation = 0;
};

Map structure_of(const Map& lightness, const Map& weight) {
  const Map fine = blurred_within(lightness, weight, kFineBlur);
  const Map coarse = blurred_within(lightness, weight, kCoarseBlur);
  const Map band = map_of(weight.area(), [&](int x, int y) { return fine(x, y) - coarse(x, y); });
  const Map strength = blurred_within(product(band, band), weight, kStrengthBlur);
  return map_of(weight.area(), [&](int x, int y) {
    return weight(x, y) * band(x, y) / (std::sqrt(strength(x, y)) + kFaintStructure);
  });
}

Rect in_cells(const Rect& area, double cell) {
  return {0, 0, std::max(1, static_cast<int>(std::lround(area.width / cell))),
          std::max(1, static_cast<int>(std::lround(area.height / cell)))};
}

// The image's structure, in cells whose side follows from its visible part.
struct Probe {
  explicit Probe(const Overview& overview) : area(overview.area()) {
    const Map& weight = overview.lab.weight;
    for_each_pixel(area, [&](int x, int y) {
      seen = weight(x, y) >= kSeen && !seen.contains(x, y) ? seen.joined({x, y, 1, 1}) : seen;
    });
    seen = seen.empty() ? area : seen;
    cell = std::max(1.0, std::sqrt(static_cast<double>(seen.pixels()) / kCells));
    const Rect cells = in_cells(area, cell);
    const Map shares = averaged_onto(weight, cells);
    structure = structure_of(
        quotient(averaged_onto(product(overview.lab.color[0], weight), cells), shares), shares);
  }

  [[nodiscard]] Place middle() const {
    return {(seen.x + seen.width / 2.0) / area.width, (seen.y + seen.height / 2.0) / area.height};
  }

  // With the middle at (0, 0), and in cells.
  [[nodiscard]] Pose pose_at(int orientation, double angle) const {
    const Place size{area.width / cell, area.height / cell};
    const Pose upright =
        oriented(orientation, {}, is_turned(orientation) ? Place{size[1], size[0]} : size);
    const auto turn = [&](const Place& p) {
      return Place{p[0] * std::cos(angle) - p[1] * std::sin(angle),
                   p[0] * std::sin(angle) + p[1] * std::cos(angle)};
    };
    Pose pose{{}, turn(upright.across), turn(upright.down)};
    const Place off = pose.to_model(middle());
    pose.origin = {-off[0], -off[1]};
    return pose;
  }

  // Half of the inner part's sides, in cells.
  [[nodiscard]] std::array<int, 2> reach(bool turned) const {
    const auto half = [&](int side) { return static_cast<int>(kInner * side / cell / 2); };
    return {half(turned ? seen.height : seen.width), half(turned ? seen.width : seen.height)};
  }

  Rect area;
  Rect seen;
  double cell = 1;  // in the overview's pixels
  Map structure;
};

// Correlates probes with the photo at one size.
class Correlator {
 public:
  Correlator(const Map& structure, const std::array<int, 2>& reach)
      : taps_{-reach[0], -reach[1], 2 * reach[0] / kGap + 1, 2 * reach[1] / kGap + 1},
        middles_(Rect::between(reach[0] - kOverhang, reach[1] - kOverhang,
                               structure.area().width - reach[0] + kOverhang,
                               structure.area().height - reach[1] + kOverhang)) {
    if (middles_.empty()) {
      return;
    }
    const Rect& area = structure.area();
    padded_ = map_of(area.grown(kOverhang),
                     [&](int x, int y) { return area.contains(x, y) ? structure(x, y) : 0; });
    energies_ = sums_of(product(padded_, padded_), Values(taps_.pixels(), 1));
  }

  // The best place for the probe, in cells.
  [[nodiscard]] Guess place(const Probe& probe, Pose pose) const {
    if (middles_.empty()) {
      return {};
    }
    Values kernel;
    for_each_tap([&](int dx, int dy) {
      kernel.push_back(value_at(probe.structure, pose.to_image({1.0 * dx, 1.0 * dy})));
    });
    const Map sums = sums_of(padded_, kernel);
    const float energy = dot(kernel, kernel);
    Guess best{pose};
    for_each_pixel(middles_, [&](int x, int y) {
      if (const float correlation = sums(x, y) / std::sqrt(energy * energies_(x, y) + 1);
          correlation > best.correlation) {
        best.correlation = correlation;
        best.pose.origin = {pose.origin[0] + x + 0.5, pose.origin[1] + y + 0.5};
      }
    });
    return best;
  }

 private:
  template <class Visit>
  void for_each_tap(const Visit& visit) const {
    for_each_pixel({0, 0, taps_.width, taps_.height},
                   [&](int i, int j) { visit(taps_.x + kGap * i, taps_.y + kGap * j); });
  }

  // The sums have the source's stride, so that one long run serves each tap.
  [[nodiscard]] Map sums_of(const Map& source, const Values& kernel) const {
    Map sums({middles_.x, middles_.y, source.area().width, middles_.height}, 1, 0);
    const auto length = static_cast<size_t>((middles_.height - 1) * sums.stride() + middles_.width);
    const float* weight = kernel.data();
    for_each_tap([&](int dx, int dy) {
      add_scaled({source.at(middles_.x + dx, middles_.y + dy), length}, *weight++,
                 {sums.row(middles_.y), length});
    });
    return sums;
  }

  Rect taps_;  // the first one, and their numbers
  Rect middles_;
  Map padded_;
  Map energies_;
};

// The best for each orientation, if the image covers this share of the photo's side.
std::array<Guess, kOrientations> guesses_at(double share, const Thumbnail& known,
                                            const Probe& probe) {
  const Rect cells = in_cells(
      known.overview, share * std::sqrt(static_cast<double>(known.overview.pixels()) / kCells));
  const Map structure = structure_of(resized_onto(known.channel(0), cells), Map(cells, 1, 1));
  const std::array correlators{Correlator(structure, probe.reach(false)),
                               Correlator(structure, probe.reach(true))};
  std::array<Guess, kOrientations> best;
  for (int i = 0; i < kOrientations; ++i) {
    for (int step = -kAngleSteps; step <= kAngleSteps; ++step) {
      const Guess guess =
          correlators[is_turned(i) ? 1 : 0].place(probe, probe.pose_at(i, step * kAngleStep));
      best[i] = guess.correlation > best[i].correlation ? guess : best[i];
    }
    best[i].pose = best[i].pose.scaled(
        {1.0 * known.overview.width / cells.width, 1.0 * known.overview.height / cells.height});
  }
  return best;
}

}  // namespace

std::vector<Pose> guess_poses(const Thumbnail& known, const Overview& overview,
                              const ParallelFor& parallel_for) {
  const Probe probe(overview);
  std::vector<Guess> guesses(size_t{kShares} * kOrientations);
  parallel_for(kShares, [&](int i) {
    std::ranges::copy(guesses_at(kLargestShare / std::pow(kShareStep, i), known, probe),
                      guesses.begin() + ptrdiff_t{i} * kOrientations);
  });
  std::ranges::stable_sort(guesses, std::greater{}, &Guess::correlation);
  std::vector<Pose> poses;
  for (size_t i = 0; i < kGuesses && guesses[i].correlation > 0; ++i) {
    poses.push_back(guesses[i].pose);
  }
  return poses;
}

}  // namespace edgewise::recognition
