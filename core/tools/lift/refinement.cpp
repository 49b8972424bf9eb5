// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/refinement.h"

#include <cmath>
#include <optional>
#include <utility>
#include <vector>

#include "image/tiling.h"
#include "ops/resample/tents.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/lift/refinement.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using Grain = lift::Refinement::Grain;

constexpr int kSpacing = lift::Refinement::kSpacing;
constexpr int kLevels = 4;       // of the à-trous transforms; level i takes steps of 2^i pixels
constexpr int kColorLevels = 3;  // the shrinkage has done the coarser colours well enough
// In deviations of the grain.
constexpr float kEdge = 6;           // a neighbour that differs by this much does not count
constexpr float kLargestChange = 3;  // of one proposal, so that no network can spoil an edge
// Over the grain's variance.
constexpr float kLeastPower = 1e-3F;
constexpr float kMostPower = 1e4F;  // the network has seen no more
constexpr float kLeastOfBand = 0.01F;
constexpr float kGrainInBand = 0.25F;  // what the brightness itself is unsure by, from level 1 to 3

template <class Value>
HWY_INLINE Map vector_map(const Rect& area, const Value& value) {
  Map map(area);
  for_each_vector(area, [&](int x, int y) HWY_ATTR { store(value(x, y), map, x, y); });
  return map;
}

Map binomial(const Map& from, int step) {
  return vector_map(
      from.area().grown(-step), [&, down = step * from.stride()](int x, int y) HWY_ATTR {
        const auto row = [&](const float* at) HWY_ATTR {
          return hn::MulAdd(load(at), splat(2), load(at - step) + load(at + step));
        };
        const float* middle = from.at(x, y);
        return hn::MulAdd(row(middle), splat(2), row(middle - down) + row(middle + down)) *
               splat(1.0F / 16);
      });
}

// The map itself, and then ever smoother and smaller ones.
std::vector<Map> smoothed(Map map, int levels) {
  std::vector<Map> all;
  all.push_back(std::move(map));
  for (int level = 0; level < levels; ++level) {
    all.push_back(binomial(all.back(), 1 << level));
  }
  return all;
}

// One level of H. Dammertz et al., "Edge-Avoiding À-Trous Wavelet Transform for Fast Global
// Illumination Filtering", 2010. The brightness gives the weights.
struct Level {
  ColorPlanes values;
  Map support;  // the sum of the weights
  Map spread;   // the weighted mean square of the differences
};

template <int kColors>
Level avoid_edges(const ColorPlanes& from, int step, float variance) {
  const Rect area = from[0].area().grown(-step);
  Level level{ColorPlanes(area, kColors), Map(area), Map(area)};
  const Floats per_edge = splat(1 / (kEdge * kEdge * variance));
  const ptrdiff_t down = step * from[0].stride();
  for_each_vector(area, [&](int x, int y) HWY_ATTR {
    Floats own[kColors];
    Floats sums[kColors];
    for (int c = 0; c < kColors; ++c) {
      own[c] = load(from[c], x, y);
      sums[c] = splat(0);
    }
    Floats support = splat(1);
    Floats spread = splat(0);
    const auto add = [&](ptrdiff_t offset, float share) HWY_ATTR {
      const Floats difference = load(from[0].at(x, y) + offset) - own[0];
      const Floats square = difference * difference;
      const Floats near = hn::Max(hn::NegMulAdd(square, per_edge, splat(1)), splat(0));
      const Floats weight = near * near * splat(share);
      support = support + weight;
      spread = hn::MulAdd(weight, square, spread);
      sums[0] = hn::MulAdd(weight, difference, sums[0]);
      for (int c = 1; c < kColors; ++c) {
        sums[c] = hn::MulAdd(weight, load(from[c].at(x, y) + offset) - own[c], sums[c]);
      }
    };
    for (const ptrdiff_t sign : {-1, 1}) {
      add(sign * step, 0.5F);
      add(sign * down, 0.5F);
      add(sign * (down + step), 0.25F);
      add(sign * (down - step), 0.25F);
    }
    const Floats inverse = splat(1) / support;
    for (int c = 0; c < kColors; ++c) {
      store(hn::MulAdd(sums[c], inverse, own[c]), level.values[c], x, y);
    }
    store(support, level.support, x, y);
    store(spread * inverse, level.spread, x, y);
  });
  return level;
}

// What the proposals of a block are made from. Grey has colours of 0.
struct Sources {
  std::array<Level, kLevels + 1> edges;    // the first has the shrinkage's result
  std::vector<Map> luma;                   // of that result
  std::array<std::vector<Map>, 2> colors;  // of the scan, without its pattern
  std::array<Map, 3> taken;
  Map smooth_taken;
  const Map& earlier;
};

Sources sources_of(const lift::Parts& parts, const lift::Taken& taken, const Rect& area,
                   const Grain& grain) {
  const ColorPlanes& texture = taken.texture;
  Sources sources{{}, {}, {}, {}, {}, taken.earlier};
  ColorPlanes& result = sources.edges[0].values;
  result.count = 3;
  for (int c = 0; c < 3; ++c) {
    const bool is_there = c < texture.count;
    Map scan = vector_map(area, [&](int x, int y) HWY_ATTR {
      return is_there ? load(parts.shading[c], x, y) + load(parts.detail[c], x, y) : splat(0);
    });
    sources.taken[c] = vector_map(
        area, [&](int x, int y) HWY_ATTR { return is_there ? load(texture[c], x, y) : splat(0); });
    result[c] = vector_map(area, [&](int x, int y) HWY_ATTR {
      return load(scan, x, y) - load(sources.taken[c], x, y);
    });
    if (c > 0) {
      sources.colors[c - 1] = smoothed(std::move(scan), kLevels);
    }
  }
  sources.luma = smoothed(result[0].copy(), kLevels);
  sources.smooth_taken = std::move(smoothed(sources.taken[0].copy(), 2).back());
  for (int level = 0; level < kLevels; ++level) {
    sources.edges[level + 1] =
        (level < kColorLevels ? avoid_edges<3> : avoid_edges<1>)(sources.edges[level].values,
                                                                 1 << level, grain.luma);
  }
  return sources;
}

HWY_INLINE Floats band(const std::vector<Map>& levels, int fine, int coarse, int x, int y) {
  return load(levels[fine], x, y) - load(levels[coarse], x, y);
}

// What follows from a grain's variance. It is passed by value: a store of a vector may change any
// memory, so the compiler would work it out anew after each.
struct Scale {
  explicit Scale(float variance)
      : inverse(1 / variance), largest_change(kLargestChange * std::sqrt(variance)) {}

  float inverse;
  float largest_change;
};

HWY_INLINE Floats as_feature(Floats power, Scale scale) {
  return rough_log(
      hn::Min(hn::MulAdd(power, splat(scale.inverse), splat(kLeastPower)), splat(kMostPower)));
}

// How the picture looks around each pixel.
enum Trait : uint8_t {
  // The brightness that the colours suggest, less the result's, is a sum of the three by these.
  kOfFirstColor,
  kOfSecondColor,
  kOfLuma,
  // How much each colour changes with the brightness.
  kFirstPerLuma,
  kSecondPerLuma,
  // Of twice the angle of the slopes.
  kCosine,
  kSine,
  // The rest are features.
  kCoherence,
  kSlopePower,
  kBandPower,
  kTrustInColors,
  kTakenPower,
  kTraits,
};
using Traits = std::array<Map, kTraits>;

template <class Value>
HWY_INLINE Map local_means(const Rect& nodes, const Value& value) {
  return tent_sums(vector_map(windows_of(nodes, kSpacing),
                              [&](int x, int y) HWY_ATTR {
                                return value(x, y) * splat(1.0F / (kSpacing * kSpacing));
                              }),
                   kSpacing, nodes);
}

// A surface's colour changes along with its light, and has far less grain. Each colour is regressed
// on the brightness, and the three are then combined by the inverses of their variances.
void describe_colors(const Sources& sources, const Grain& grain, Traits& traits) {
  const Rect nodes = traits[0].area();
  const auto moment = [&](const std::vector<Map>& a, const std::vector<Map>& b) HWY_ATTR {
    return local_means(
        nodes, [&](int x, int y) HWY_ATTR { return band(a, 1, 3, x, y) * band(b, 1, 3, x, y); });
  };
  const Map of_luma = moment(sources.luma, sources.luma);
  const std::array shared{moment(sources.colors[0], sources.luma),
                          moment(sources.colors[1], sources.luma)};
  const std::array own{moment(sources.colors[0], sources.colors[0]),
                       moment(sources.colors[1], sources.colors[1])};
  for_each_vector(nodes, [&](int x, int y) HWY_ATTR {
    const Floats power = load(of_luma, x, y) + splat(kLeastOfBand * grain.luma);
    Floats weights[2];
    Floats trust = splat(0);
    for (int c = 0; c < 2; ++c) {
      const Floats factor = load(shared[c], x, y) / power;
      const Floats rest =
          hn::Max(hn::NegMulAdd(factor, load(shared[c], x, y), load(own[c], x, y)), splat(0));
      weights[c] = factor * splat(kGrainInBand * grain.luma) /
                   hn::MulAdd(load(own[c], x, y), splat(kLeastPower),
                              rest + splat(kLeastPower * kLeastOfBand * grain.luma));
      store(factor, traits[kFirstPerLuma + c], x, y);
      trust = hn::MulAdd(weights[c], factor, trust);
    }
    const Floats total = trust + splat(1);
    store(weights[0] / total, traits[kOfFirstColor], x, y);
    store(weights[1] / total, traits[kOfSecondColor], x, y);
    store(trust / total, traits[kOfLuma], x, y);
    store(as_feature(total, Scale(1)), traits[kTrustInColors], x, y);
    store(as_feature(power, Scale(grain.luma)), traits[kBandPower], x, y);
  });
}

// By the structure tensor.
void describe_slopes(const Map& luma, const Grain& grain, Traits& traits) {
  const Rect nodes = traits[0].area();
  const auto across = [&](int x, int y)
                          HWY_ATTR { return load(luma, x + 1, y) - load(luma, x - 1, y); };
  const auto down = [&](int x, int y)
                        HWY_ATTR { return load(luma, x, y + 1) - load(luma, x, y - 1); };
  const auto moment = [&](const auto& a, const auto& b) HWY_ATTR {
    return local_means(nodes, [&](int x, int y) HWY_ATTR { return a(x, y) * b(x, y); });
  };
  const Map xx = moment(across, across);
  const Map xy = moment(across, down);
  const Map yy = moment(down, down);
  for_each_vector(nodes, [&](int x, int y) HWY_ATTR {
    const Floats trace = load(xx, x, y) + load(yy, x, y) + splat(kLeastPower * grain.luma);
    const Floats cosine = (load(xx, x, y) - load(yy, x, y)) / trace;
    const Floats sine = splat(2) * load(xy, x, y) / trace;
    const Floats coherence = hn::Sqrt(hn::MulAdd(cosine, cosine, sine * sine));
    const Floats length = hn::Max(coherence, splat(0.1F));
    store(cosine / length, traits[kCosine], x, y);
    store(sine / length, traits[kSine], x, y);
    store(coherence, traits[kCoherence], x, y);
    store(as_feature(trace, Scale(grain.luma)), traits[kSlopePower], x, y);
  });
}

Traits traits_of(const Sources& sources, const Rect& area, const Grain& grain) {
  const Rect nodes = nodes_over(area, kSpacing);
  Traits traits;
  for (Map& trait : traits) {
    trait.reset(nodes);
  }
  describe_colors(sources, grain, traits);
  describe_slopes(sources.luma[2], grain, traits);
  const Map taken = local_means(nodes, [&](int x, int y) HWY_ATTR {
    return load(sources.taken[0], x, y) * load(sources.taken[0], x, y);
  });
  traits[kTakenPower] = vector_map(nodes, [&](int x, int y) HWY_ATTR {
    return as_feature(load(taken, x, y), Scale(grain.luma));
  });
  for (Map& trait : traits) {
    trait = between_nodes(trait, kSpacing, area);
  }
  return traits;
}

// What a binomial filter along the edge would change.
HWY_INLINE Floats along_edge(const Map& luma, int step, Floats cosine, Floats sine, int x, int y) {
  const float* middle = luma.at(x, y);
  const ptrdiff_t down = step * luma.stride();
  const auto pair = [&](ptrdiff_t offset)
                        HWY_ATTR { return load(middle - offset) + load(middle + offset); };
  const Floats sum = hn::NegMulAdd(splat(4), load(middle), pair(step) + pair(down));
  const Floats turned = hn::MulAdd(cosine, pair(step) - pair(down),
                                   sine * splat(0.5F) * (pair(down + step) - pair(down - step)));
  return (sum - turned) * splat(0.125F);
}

// Fills one row of a plane after the other, for a row of pixels. A loop for each reads few planes,
// so their addresses stay in registers, and the processor can fetch ahead.
class RowWriter {
 public:
  RowWriter(Plane<float>& plane, const Rect& pixels) : plane_(plane), pixels_(pixels) {}

  template <class Value>
  HWY_INLINE void put(const Value& value) {
    float* to = plane_.row(next_++);
    for (int i = 0, left = pixels_.x, width = pixels_.width; i < width; i += kLanes) {
      store(value(left + i), to + i);
    }
  }

 private:
  Plane<float>& plane_;
  Rect pixels_;
  int next_ = 0;
};

// Gives the vector at any x of a row.
class RowReader {
 public:
  RowReader(const Map& map, int y) : row_(map.row(y)), left_(map.area().x) {}
  HWY_INLINE Floats operator()(int x) const { return load(row_ + (x - left_)); }

 private:
  const float* row_;
  ptrdiff_t left_;
};

class RowDifference {
 public:
  RowDifference(const Map& a, const Map& b, int y) : a_(a, y), b_(b, y) {}
  HWY_INLINE Floats operator()(int x) const { return a_(x) - b_(x); }

 private:
  RowReader a_;
  RowReader b_;
};

void propose(const Sources& sources, const Traits& traits, const Scale luma, const Scale color,
             int y, RowWriter features, RowWriter proposals) {
  const auto trait = [&](int which) { return RowReader(traits[which], y); };
  const auto offer = [&](const auto change, Scale scale) HWY_ATTR {
    proposals.put([=](int x) HWY_ATTR {
      const Floats most = splat(scale.largest_change);
      return hn::Min(hn::Max(change(x), hn::Neg(most)), most);
    });
  };
  const auto offer_and_describe = [&](const auto change) HWY_ATTR {
    offer(change, luma);
    features.put([=](int x) HWY_ATTR { return as_feature(change(x) * change(x), luma); });
  };
  const auto evened = [&](int c, int level) {
    return RowDifference(sources.edges[level + 1].values[c], sources.edges[level].values[c], y);
  };
  const auto band_of = [&](const std::vector<Map>& levels, int fine, int coarse) {
    return RowDifference(levels[fine], levels[coarse], y);
  };
  features.put([own = RowReader(sources.luma[0], y)](int x)
                   HWY_ATTR { return clamp_to_unit(own(x)); });
  for (int which = kCoherence; which < kTraits; ++which) {
    features.put(trait(which));
  }
  offer_and_describe(RowReader(sources.taken[0], y));
  offer(RowReader(sources.smooth_taken, y), luma);
  offer_and_describe(RowDifference(sources.taken[0], sources.earlier, y));
  offer(band_of(sources.luma, 0, 1), luma);
  offer(band_of(sources.luma, 1, 3), luma);
  for (int level = 0; level < kLevels; ++level) {
    offer_and_describe(evened(0, level));
    features.put(RowReader(sources.edges[level + 1].support, y));
    features.put([=, spread = RowReader(sources.edges[level + 1].spread, y)](int x)
                     HWY_ATTR { return as_feature(spread(x), luma); });
  }
  for (int level = 1; level <= 2; ++level) {
    offer_and_describe(
        [=, &smooth = sources.luma[level], cosine = trait(kCosine), sine = trait(kSine)](int x)
            HWY_ATTR { return along_edge(smooth, 1 << level, cosine(x), sine(x), x, y); });
  }
  const std::array factors{trait(kOfLuma), trait(kOfFirstColor), trait(kOfSecondColor)};
  for (const auto& [fine, coarse] : {std::pair(0, 2), std::pair(2, 3), std::pair(3, 4)}) {
    const std::array bands{band_of(sources.luma, fine, coarse),
                           band_of(sources.colors[0], fine, coarse),
                           band_of(sources.colors[1], fine, coarse)};
    offer(
        [=](int x) HWY_ATTR {
          return hn::NegMulAdd(factors[0](x), bands[0](x),
                               hn::MulAdd(factors[1](x), bands[1](x), factors[2](x) * bands[2](x)));
        },
        luma);
  }
  const std::array of_luma{evened(0, 0), evened(0, 1), evened(0, 2)};
  for (int c = 1; c < 3; ++c) {
    offer(RowReader(sources.taken[c], y), color);
    for (int level = 0; level < kColorLevels; ++level) {
      offer(evened(c, level), color);
    }
    const RowReader per_luma = trait(kFirstPerLuma + c - 1);
    offer([=](int x) HWY_ATTR { return per_luma(x) * of_luma[0](x); }, color);
    offer([=](int x) HWY_ATTR { return per_luma(x) * (of_luma[1](x) + of_luma[2](x)); }, color);
  }
  for (int level = 0; level < kColorLevels; ++level) {
    features.put([=, a = evened(1, level), b = evened(2, level)](int x)
                     HWY_ATTR { return as_feature(hn::MulAdd(a(x), a(x), b(x) * b(x)), color); });
  }
}

void refine_block(const lift::Parts& parts, const lift::Taken& taken, const Rect& block,
                  const Grain& grain,
                  const std::function<void(const lift::RowExample&, Plane<float>&)>& decide,
                  ColorPlanes& refined) {
  const Sources sources = sources_of(parts, taken, lift::Refinement::read_for(block), grain);
  const Traits traits = traits_of(sources, block, grain);
  const int width = round_up(block.width, Perceptron::kBatch);
  Plane<float> features({0, 0, width, lift::kPixelFeatures}, 1, 0);
  Plane<float> proposals({0, 0, width, lift::kLumaProposals + 2 * lift::kColorProposals});
  Plane<float> shares;
  const Scale luma(grain.luma);
  const Scale color(grain.color);
  for (int y = block.y; y < block.bottom(); ++y) {
    const Rect row{block.x, y, block.width, 1};
    propose(sources, traits, luma, color, y, {features, row}, {proposals, row});
    decide({row, features, grain.features, proposals}, shares);
    for (int c = 0; c < refined.count; ++c) {
      const int first_share = c == 0 ? 0 : lift::kLumaProposals;
      const int first = first_share + (c == 2 ? lift::kColorProposals : 0);
      for (int i = 0; i < block.width; i += kLanes) {
        Floats goes = load(sources.taken[c], block.x + i, y);
        for (int k = 0; k < (c == 0 ? lift::kLumaProposals : lift::kColorProposals); ++k) {
          const Floats share =
              hn::Min(hn::Max(load(shares, i, first_share + k), splat(-2)), splat(2));
          goes = hn::NegMulAdd(share, load(proposals, i, first + k), goes);
        }
        store(goes, refined[c], block.x + i, y);
      }
    }
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {
HWY_EXPORT(refine_block);
}  // namespace edgewise

namespace edgewise::lift {
namespace {

constexpr int kBlockSide = 128;  // pixels; its fifty planes stay in the last cache
constexpr float kLeastVariance = 1e-8F;
constexpr float kUsualVariance = 1e-3F;

}  // namespace

Refinement::Refinement(const Bands& grain, std::span<const float> weights) : weights_(weights) {
  grain_.luma = total(grain[0]) + kLeastVariance;
  grain_.color = total(grain[1]) + kLeastVariance;
  const float luma = grain_.luma;
  grain_.features = {luma / kUsualVariance,      grain[0][0] / luma,        grain[0][1] / luma,
                     grain[0][2] / luma,         grain[0][3] / luma,        grain_.color / luma,
                     grain[1][0] / grain_.color, grain[1][1] / grain_.color};
  for (float& feature : grain_.features) {
    feature = std::log(std::clamp(feature, 1e-3F, 10.0F));
  }
}

ColorPlanes Refinement::texture_in(const Parts& parts, const Taken& taken, const Rect& area,
                                   const std::function<void(const RowExample&)>& observe) const {
  std::optional<Perceptron> network;
  if (!weights_.empty()) {
    network.emplace(kRefinementLayers, weights_);
  }
  const auto decide = [&](const RowExample& example, Plane<float>& shares) {
    if (observe) {
      observe(example);
    }
    if (network) {
      network->run(example.features, example.of_grain, {}, shares);
    } else {
      shares = Plane<float>({0, 0, example.row.width, kRefinementLayers.back()}, 1, 0);
    }
  };
  ColorPlanes refined(area, taken.texture.count);
  for (const Rect& block : split(area, kBlockSide, kBlockSide)) {
    HWY_DYNAMIC_DISPATCH(refine_block)(parts, taken, block, grain_, decide, refined);
  }
  return refined;
}

}  // namespace edgewise::lift
#endif
