// SPDX-License-Identifier: LGPL-3.0-or-later
// The functions of edgewise.h. What they take no argument for is the GEGL operation's default.

#include <array>
#include <cstdio>
#include <new>
#include <sstream>

#include "base/error.h"
#include "caller.h"
#include "filters/bilateral/smoother.h"
#include "filters/cooccurrence/learn.h"
#include "filters/cooccurrence/smoother.h"
#include "filters/median/smoother.h"
#include "filters/texture/smoother.h"
#include "image/tiling.h"
#include "tools/dust/remover.h"
#include "tools/grain/learning.h"
#include "tools/grain/smoother.h"
#include "tools/lift/learning.h"
#include "tools/lift/lifter.h"

namespace edgewise::library {
namespace {

template <class Number>
Number within(const char* name, Number value, Number lowest, Number highest) {
  if (value >= lowest && value <= highest) {
    return value;
  }
  std::ostringstream text;
  text << "The " << name << " must be from " << lowest << " to " << highest << ", not " << value
       << ".";
  throw Error(text.str());
}

const char* keep_message(const char* text) {
  thread_local std::array<char, 256> message;
  std::snprintf(message.data(), message.size(), "%s", text);
  return message.data();
}

// The barrier that keeps exceptions out of C. `filter` writes to an image of ours, so that the
// output may be the input, and stays as it was after a failure.
template <class Filter>
const char* run(const EdgewiseImage* input, const EdgewiseImage* output,
                const EdgewiseThreads* threads, const Filter& filter) noexcept {
  try {
    try {
      const ViewImage from(input, "input");
      ViewImage to(output, "output");
      if (to.bounds() != from.bounds() || to.channels() != from.channels()) {
        throw Error("The output must have the size and the channels of the input.");
      }
      const Host host = host_of(threads);
      ViewImage result(from.bounds(), from.colors());
      filter(from, result, host);
      Plane<float> row;
      for (int y = 0; y < to.bounds().height; ++y) {
        result.read({0, y, to.bounds().width, 1}, row);
        to.write(row);
      }
      return nullptr;
    } catch (const Error& error) {
      return keep_message(error.format(error.what()).c_str());
    }
  } catch (const std::bad_alloc&) {
    return "There is not enough memory.";
  } catch (const std::exception& failure) {
    return keep_message(failure.what());
  }
}

// White all over. read_patch() cuts the rectangle out of it.
class PatchMask : public ReadOnlyImage {
 public:
  explicit PatchMask(const Image& like) : ReadOnlyImage(like.bounds(), {1, like.format().space}) {}

 private:
  void fill(Plane<float>& packed) const override {
    for (int y = packed.area().y; y < packed.area().bottom(); ++y) {
      std::fill_n(packed.row(y), 2 * packed.area().width, 1.0F);
    }
  }
};

Map marked(const Image& image, const EdgewiseRect& patch, const Host& host) {
  const Rect& bounds = image.bounds();
  const Rect area{within("patch's x", patch.x, 0, bounds.width - 1),
                  within("patch's y", patch.y, 0, bounds.height - 1),
                  within("patch's width", patch.width, 1, bounds.width - patch.x),
                  within("patch's height", patch.height, 1, bounds.height - patch.y)};
  return read_patch(PatchMask(image), area, host.parallel_for);
}

std::optional<region::Model> learn_patch(const Image& image, const EdgewiseRect& patch,
                                         const Host& host) {
  const StudyCopy copy(image, host.parallel_for);
  Marks marks(copy.pixels.area());
  marks.patch = marked(image, patch, host);
  if (grain::marks_everything(copy, marks)) {
    return std::nullopt;
  }
  return grain::learn(region::Finder(copy, host.parallel_for), marks, host.parallel_for).model();
}

}  // namespace
}  // namespace edgewise::library

using namespace edgewise;           // NOLINT(google-build-using-namespace)
using namespace edgewise::library;  // NOLINT(google-build-using-namespace)

const char* edgewise_smooth_texture(const EdgewiseImage* input, const EdgewiseImage* output,
                                    const EdgewiseRect* patch, double size, double amount,
                                    const EdgewiseThreads* threads) {
  return run(input, output, threads, [&](const Image& from, Image& to, const Host& host) {
    constexpr double kTolerance = 0.5;
    const grain::Settings settings{within("size", size, 0.0, 1000.0),
                                   static_cast<float>(within("amount", amount, -2.0, 1.0))};
    const auto model = patch != nullptr ? learn_patch(from, *patch, host) : std::nullopt;
    grain::Smoother(from, model ? &*model : nullptr, kTolerance, host)
        .run(from, to, from.bounds(), settings, host.parallel_for);
  });
}

const char* edgewise_lift_texture(const EdgewiseImage* input, const EdgewiseImage* output,
                                  const EdgewiseRect* patch, double pattern, double grain,
                                  const EdgewiseThreads* threads) {
  return run(input, output, threads, [&](const Image& from, Image& to, const Host& host) {
    const lift::Settings settings{static_cast<float>(within("pattern", pattern, 0.0, 1.0)),
                                  static_cast<float>(within("grain", grain, 0.0, 1.0))};
    std::optional<lift::Model> model;
    if (patch != nullptr) {
      model = lift::Learner(from, host.parallel_for)
                  .learn(from, marked(from, *patch, host), host.parallel_for);
    }
    lift::Lifter(from, model ? &*model : nullptr, host.parallel_for)
        .run(from, to, from.bounds(), settings, host.parallel_for);
  });
}

const char* edgewise_remove_dust(const EdgewiseImage* input, const EdgewiseImage* output,
                                 double sensitivity, double size, const EdgewiseThreads* threads) {
  return run(input, output, threads, [&](const Image& from, Image& to, const Host& host) {
    const dust::Settings settings{static_cast<float>(within("sensitivity", sensitivity, 0.0, 1.0))};
    const dust::Search search{within<double>("size", size, 0, dust::Remover::kLargestSize),
                              std::nullopt};
    dust::Remover(from, search, host.parallel_for)
        .run(from, to, from.bounds(), settings, host.parallel_for);
  });
}

const char* edgewise_co_occurrence(const EdgewiseImage* input, const EdgewiseImage* output,
                                   int radius, int iterations, const EdgewiseThreads* threads) {
  return run(input, output, threads, [&](const Image& from, Image& to, const Host& host) {
    constexpr int kClusters = 32;
    const cooccurrence::Settings settings{
        .radius = within("radius", radius, 1, 128),
        .iterations = within("iterations", iterations, 1, 10),
        .softness = 0.4,
        .selectivity = 0.5,
        .prefers_grid = cooccurrence::suits_grid(from.bounds(), kClusters)};
    if (const auto model = cooccurrence::learn(from, nullptr, {kClusters, radius}, host)) {
      cooccurrence::Smoother(*model, settings, from.format())
          .run(from, to, from.bounds(), host.parallel_for);
    } else {
      copy_pixels(from, to, from.bounds(), host.parallel_for);
    }
  });
}

const char* edgewise_guided_filter(const EdgewiseImage* input, const EdgewiseImage* guide,
                                   const EdgewiseImage* output, int radius, double smoothing,
                                   const EdgewiseThreads* threads) {
  return run(input, output, threads, [&](const Image& from, Image& to, const Host& host) {
    const auto edges = guide != nullptr ? std::make_unique<ViewImage>(guide, "guide") : nullptr;
    if (edges && edges->bounds() != from.bounds()) {
      throw Error("The guide must have the size of the input.");
    }
    guided::smooth({from, edges.get(), to}, from.bounds(),
                   {within("radius", radius, 1, 256), within("smoothing", smoothing, 0.001, 10.0)},
                   guided::cpu_engine(), host.parallel_for);
  });
}

const char* edgewise_texture_filter(const EdgewiseImage* input, const EdgewiseImage* output,
                                    double threshold, const EdgewiseThreads* threads) {
  return run(input, output, threads, [&](const Image& from, Image& to, const Host& host) {
    const texture::Settings settings{.threshold = within("threshold", threshold, 0.0, 255.0),
                                     .window_long = 8,
                                     .window_short = 4,
                                     .pre_blur = 0.5};
    texture::smooth(from, to, from.bounds(), settings, texture::cpu_engine(), host.parallel_for);
  });
}

const char* edgewise_bilateral(const EdgewiseImage* input, const EdgewiseImage* output,
                               double spatial_sigma, double range_sigma,
                               const EdgewiseThreads* threads) {
  return run(input, output, threads, [&](const Image& from, Image& to, const Host& host) {
    const bilateral::Settings settings{within("spatial sigma", spatial_sigma, 0.1, 100.0),
                                       within("range sigma", range_sigma, 0.1, 1000.0), 1};
    if (bilateral::reach(settings) > bilateral::kMaxReachOfBlock) {
      copy_pixels(*bilateral::smooth_whole(from, settings, host), to, from.bounds(),
                  host.parallel_for);
    } else {
      bilateral::smooth(from, to, from.bounds(), settings, host.parallel_for);
    }
  });
}

const char* edgewise_weighted_median(const EdgewiseImage* input, const EdgewiseImage* output,
                                     int radius, double smoothing, const EdgewiseThreads* threads) {
  return run(input, output, threads, [&](const Image& from, Image& to, const Host& host) {
    const median::Settings settings{median::Statistic::kMedian, within("radius", radius, 1, 64),
                                    within("smoothing", smoothing, 0.001, 10.0)};
    const ValueRange range = measure_range(from, host.parallel_for);
    median::smooth({from, nullptr, to}, from.bounds(), settings, {range, range}, host.parallel_for);
  });
}
