// SPDX-License-Identifier: LGPL-3.0-or-later
#include "network/sam.h"

#include "host/formats.h"
#include "network/graph_bytes.h"
#include "network/weights.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"

namespace edgewise::network {
namespace {

// As in tools/network/graphs.py.
constexpr Rect kView{0, 0, 1024, 1024};
constexpr Rect kMask{0, 0, 256, 256};
constexpr int kAnswers = 4;
constexpr int kKinds = 4;
// The first answer is for prompts that leave no doubt. Of the other three, this is the largest.
constexpr int kWhole = 1;
constexpr float kGrey = 0.5F;

}  // namespace

Tensor view_of(const Pixels& photo, const ParallelFor& parallel_for) {
  const BufferImage image = photo.image();
  const int factor = reduction_for(image.bounds(), 2 * kView.pixels());
  const Raster small = read_reduced(image, factor, parallel_for);
  std::vector<float> packed(4 * kView.pixels(), 1);
  parallel_for(3, [&](int c) {
    const Map& color = small.color[std::min(c, small.color.count - 1)];
    const Map square = resized_onto(map_of(small.area(),
                                           [&](int x, int y) {
                                             return std::lerp(kGrey, color(x, y),
                                                              std::min(small.weight(x, y), 1.0F));
                                           }),
                                    kView);
    for_each_pixel(kView,
                   [&](int x, int y) { packed[4 * (y * kView.width + x) + c] = square(x, y); });
  });
  std::vector<float> srgb(packed.size());
  babl_process(babl_fish(in_color(photo.format()), babl_format("R'G'B'A float")), packed.data(),
               srgb.data(), kView.pixels());
  Tensor view("photo", {1, 3, kView.height, kView.width});
  for (int c = 0; c < 3; ++c) {
    for (int64_t i = 0; i < kView.pixels(); ++i) {
      const float value = srgb[4 * i + c];
      view.values[c * kView.pixels() + i] = value > 0 ? std::min(value, 1.0F) : 0;
    }
  }
  return view;
}

Graphs Graphs::load() {
  const WeightsFile weights(weights_path());
  return {{kEncoder, weights.bytes()}, {kDecoder, weights.bytes()}};
}

Sam::Sam(Graphs graphs, const Tensor& view, const Interruption& interruption)
    : interruption_(interruption),
      features_{Tensor("coarse", {kMask.pixels() / 16, 256}),
                Tensor("middle", {kMask.pixels() / 4, 64}), Tensor("fine", {kMask.pixels(), 32})},
      decoder_(std::move(graphs.decoder)) {
  graphs.encoder.run(std::array{&view}, features_, interruption);
}

std::vector<cutout::Segment> Sam::segments(std::span<const cutout::Prompt> prompts,
                                           const Map* odds) const {
  Tensor points("points", {std::ssize(prompts), 2});
  Tensor kinds("kinds", {std::ssize(prompts), kKinds});
  for (size_t i = 0; i < prompts.size(); ++i) {
    points.values[2 * i] = prompts[i].x;
    points.values[2 * i + 1] = prompts[i].y;
    kinds.values[kKinds * i + static_cast<size_t>(prompts[i].kind)] = 1;
  }
  Tensor mask("mask", {1, 1, kMask.height, kMask.width});
  Tensor has_mask("has_mask", {1});
  if (odds != nullptr) {
    mask.values = values_of(resized_onto(*odds, kMask));
    has_mask.values = {1};
  }
  const auto& [coarse, middle, fine] = features_;
  std::array results{Tensor("masks", {kAnswers, kMask.height, kMask.width}),
                     Tensor("overlaps", {kAnswers})};
  decoder_.run(
      std::array<const Tensor*, 7>{&coarse, &middle, &fine, &points, &kinds, &mask, &has_mask},
      results, interruption_);
  std::vector<cutout::Segment> segments;
  for (int answer = 0; answer < kAnswers; ++answer) {
    const float* values = &results[0].values[answer * kMask.pixels()];
    segments.push_back({map_of(kMask, [&](int x, int y) { return values[y * kMask.width + x]; }),
                        results[1].values[answer], answer == kWhole});
  }
  return segments;
}

}  // namespace edgewise::network
