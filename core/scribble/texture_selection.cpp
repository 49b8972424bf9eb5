#include "scribble/texture_selection.h"

#include <array>
#include <cmath>
#include <numeric>

#include "cooccurrence/averager.h"
#include "cooccurrence/learn.h"
#include "cooccurrence/weights.h"
#include "error.h"
#include "image/maps.h"
#include "image/tiling.h"
#include "scribble/color_models.h"

namespace edgewise::scribble {
namespace {

using cooccurrence::Guide;
using cooccurrence::Matrix;

constexpr int64_t kWorkingPixels = 2'500'000;
constexpr int kRounds = 3;  // each learns from all that the last one found
constexpr double kPriorPairs = 50;
constexpr std::array<std::pair<int, int>, 6> kOffsets{
    {{1, 0}, {0, 1}, {2, 2}, {-2, 2}, {4, 0}, {0, 4}}};

class Grower {
 public:
  Grower(const Raster& photo, const ImageFormat& format, const cooccurrence::Model& model,
         int radius, const ParallelFor& parallel_for)
      : area_(photo.area()),
        size_(static_cast<int>(model.palette.size())),
        parallel_for_(parallel_for),
        clusters_(find_clusters(photo, cooccurrence::Labeller(model.palette, *format.space),
                                parallel_for)),
        averager_(cooccurrence::make_averager(
            cooccurrence::derive_weights({model.palette, model.image}, 0.4F, 0.25F).affinity,
            radius, 1)) {}

  // From 0 to 1: how much more the pairs around each pixel are like `wanted` than like `other`.
  [[nodiscard]] Map evidence(const Map& wanted, const Map& other, int passes) const {
    std::array<Matrix, kOffsets.size()> tables;
    parallel_for_(static_cast<int>(kOffsets.size()), [&](int i) {
      tables[i] = count(wanted, i);
      const Matrix rest = count(other, i);
      std::ranges::transform(tables[i].values(), rest.values(), tables[i].values().begin(),
                             [](double a, double b) { return std::log(a / (a + b)); });
    });
    ColorPlanes planes(area_, 1);
    planes[0] = Map(area_, 1, 0);
    for_each_band(area_, parallel_for_, [&](const Rect& band) {
      for_each_pixel(band, [&](int x, int y) {
        planes[0](x, y) = clusters_.weight(x, y) * typicality(tables, x, y);
      });
    });
    ColorPlanes next(area_, 1);
    for (int pass = 0; pass < passes; ++pass) {
      averager_->run({clusters_, planes, next}, area_, parallel_for_);
      std::swap(planes, next);
    }
    return map_of(area_, [&](int x, int y) {
      return clusters_.weight(x, y) > 0 ? planes[0](x, y) / clusters_.weight(x, y) : 0;
    });
  }

 private:
  // A geometric mean, so that one direction that does not fit rules a pixel out.
  [[nodiscard]] float typicality(const std::array<Matrix, kOffsets.size()>& tables, int x,
                                 int y) const {
    const int own = clusters_.labels(x, y);
    double sum = 0;
    double total = kMinWeight;
    for (size_t i = 0; i < 2 * kOffsets.size(); ++i) {
      const int side = i % 2 == 0 ? 1 : -1;
      const int other_x = x + side * kOffsets[i / 2].first;
      const int other_y = y + side * kOffsets[i / 2].second;
      if (area_.contains(other_x, other_y)) {
        sum += clusters_.weight(other_x, other_y) *
               tables[i / 2](own, clusters_.labels(other_x, other_y));
        total += clusters_.weight(other_x, other_y);
      }
    }
    return std::exp(static_cast<float>(sum / total));
  }

  // The shares of the pairs at one offset. A small sample leans on what its colours alone predict.
  [[nodiscard]] Matrix count(const Map& mask, int offset) const {
    const auto [dx, dy] = kOffsets[offset];
    Matrix pairs(size_);
    std::vector<double> colors(size_, 0.01);
    for_each_pixel(area_, [&](int x, int y) {
      if (const float weight = mask(x, y) * clusters_.weight(x, y); weight > 0) {
        const int own = clusters_.labels(x, y);
        colors[own] += weight;
        if (area_.contains(x + dx, y + dy)) {
          const float both = weight * mask(x + dx, y + dy) * clusters_.weight(x + dx, y + dy);
          pairs(own, clusters_.labels(x + dx, y + dy)) += both;
          pairs(clusters_.labels(x + dx, y + dy), own) += both;
        }
      }
    });
    const double pixels = std::reduce(colors.begin(), colors.end());
    const double total = std::reduce(pairs.values().begin(), pairs.values().end()) + kPriorPairs;
    for_each_pixel({0, 0, size_, size_}, [&](int a, int b) {
      pairs(a, b) = (pairs(a, b) + kPriorPairs * colors[a] * colors[b] / (pixels * pixels)) / total;
    });
    return pairs;
  }

  Rect area_;
  int size_;
  const ParallelFor& parallel_for_;
  Guide clusters_;
  std::unique_ptr<cooccurrence::Averager> averager_;
};

}  // namespace

Cutout select_texture(const Image& photo, const Image& sample, const TextureSettings& settings,
                      const Host& host) {
  Raster small =
      read_reduced(photo, reduction_for(photo.bounds(), kWorkingPixels), host.parallel_for);
  const Rect area = small.area();
  const Map marked = read_mask_seeds(sample, small.factor, host.parallel_for).labels;
  const int radius = settings.radius;
  const RasterView selected(small, photo.format(), &marked);
  const cooccurrence::Selection selection{selected, area};
  const auto model = cooccurrence::learn(RasterView(small, photo.format()), &selection,
                                         {16, radius}, {.parallel_for = host.parallel_for});
  if (!model) {
    throw Error(translatable("Only transparent pixels are selected. Select a visible patch."));
  }
  const Grower grower(small, photo.format(), *model, radius, host.parallel_for);

  Map found = marked.copy();
  for (int round = 0; round < kRounds; ++round) {
    host.progress(static_cast<double>(round) / (kRounds + 1));
    const Map evidence =
        grower.evidence(found, map_of(area, [&](int x, int y) { return 1 - found(x, y); }), 3);
    const float least = static_cast<float>(1 - settings.tolerance) *
                        mean_of(values_where(evidence, [&](int x, int y) {
                          return marked(x, y) > 0 && small.weight(x, y) > 0;
                        }));
    found = map_of(area, [&](int x, int y) { return marked(x, y) > 0 || evidence(x, y) >= least; });
  }

  // That stops short of the outline, which lies halfway down to what is just outside.
  const Map outer = dilated(found, 2 * radius);
  const Map near = dilated(found, radius);
  const Map ring = map_of(area, [&](int x, int y) { return outer(x, y) - near(x, y); });
  const Map evidence = grower.evidence(found, ring, 1);
  const auto level_of = [&](const Map& mask) {
    return quantile(
        values_where(evidence, [&](int x, int y) { return mask(x, y) * small.weight(x, y) > 0; }),
        0.5);
  };
  const float halfway = std::lerp(level_of(ring), level_of(found), 0.42F);
  const Map labels = map_of(area, [&](int x, int y) {
    return found(x, y) > 0 || (near(x, y) > 0 && evidence(x, y) > halfway);
  });
  return {std::move(small), labels, host.parallel_for};
}

}  // namespace edgewise::scribble
