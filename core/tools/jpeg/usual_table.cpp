// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/jpeg/usual_table.h"

#include <algorithm>
#include <span>

namespace edgewise::jpeg {
namespace {

// A photo has its values in the frequencies with fine steps. Clipped writing has them in all, but
// keeps only the coarse steps. So the two kinds are tried apart.
constexpr float kLeastCoarseStep = 30;  // at quality 50
constexpr int kBestQuality = 88;        // beyond it, the steps are too small to outlast anything
constexpr int kBinsPerLevel = 2;
constexpr int kMostMultiples = 6;
// A drawing repeats its values too, so the fit must be close as well as unlikely.
constexpr double kLeastEvidence = 9;
constexpr double kLeastCloseness = 0.2;

// Over the values, the cosine of each one's place between two multiples of its step.
struct Phases {
  void add(std::span<const int> histogram, int step) {
    static const auto kCosines = [] {
      std::vector<std::vector<float>> cosines(kLargestStep + 1);
      for (int size = 1; size <= kLargestStep; ++size) {
        for (int bin = 0; bin < size * kBinsPerLevel; ++bin) {
          cosines[size].push_back(
              static_cast<float>(std::cos(2 * std::numbers::pi * bin / (size * kBinsPerLevel))));
        }
      }
      return cosines;
    }();
    // It starts between two multiples, so that values which only fall off count against the step.
    const int period = step * kBinsPerLevel;
    for (int bin = period / 2;
         bin < std::min(static_cast<int>(histogram.size()), kMostMultiples * period + period / 2);
         ++bin) {
      if (histogram[bin] > 0) {
        sum += histogram[bin] * static_cast<double>(kCosines[step][bin % period]);
        count += histogram[bin];
      }
    }
  }

  [[nodiscard]] double evidence() const { return sum * std::sqrt(2 / std::max(count, 1.0)); }

  double sum = 0;
  double count = 0;
};

}  // namespace

BlockValues usual_steps(float coarseness) {
  BlockValues steps{};
  std::ranges::transform(kUsualSteps, steps.begin(), [&](float step) {
    return std::clamp<float>(std::floor(coarseness * step + 0.501F), 1, kLargestStep);
  });
  return steps;
}

TableFit fit_usual_table(std::vector<BlockValues> blocks, float finest) {
  std::vector<std::vector<int>> histograms(kBlockPixels);
  // Equal blocks, as of one letter or along one line, are one piece of evidence.
  std::ranges::sort(blocks);
  blocks.erase(std::ranges::unique(blocks).begin(), blocks.end());
  for (const BlockValues& block : blocks) {
    for (int k = 1; k < kBlockPixels; ++k) {
      const auto bin = static_cast<size_t>(std::lrint(std::abs(block[k]) * kBinsPerLevel));
      histograms[k].resize(std::max(histograms[k].size(), bin + 1));
      ++histograms[k][bin];
    }
  }
  TableFit best;
  for (int quality = 2; quality <= kBestQuality; ++quality) {
    const int percent = quality < 50 ? 5000 / quality : 200 - 2 * quality;  // as libjpeg has it
    const float coarseness = static_cast<float>(percent) / 100;
    const BlockValues steps = usual_steps(coarseness);
    std::array<std::array<Phases, 2>, 2> phases;  // by kind, and by the direction of the wave
    for (int k = 1; k < kBlockPixels && coarseness > finest; ++k) {
      phases[kUsualSteps[k] >= kLeastCoarseStep ? 1 : 0][k % kBlockSide > k / kBlockSide ? 0 : 1]
          .add(histograms[k], static_cast<int>(steps[k]));
    }
    for (const auto& [across, down] : phases) {
      const Phases all{across.sum + down.sum, across.count + down.count};
      if (all.evidence() > std::max(best.evidence, kLeastEvidence) &&
          all.sum > kLeastCloseness * all.count &&
          std::min(across.evidence(), down.evidence()) > kLeastEvidence / 2) {
        best = {coarseness, all.evidence()};
      }
    }
  }
  return best;
}

}  // namespace edgewise::jpeg
