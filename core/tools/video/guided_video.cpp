// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/video/guided_video.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>
#include <vector>

#include "image/block.h"
#include "image/tiling.h"
#include "ops/resample/enlarge.h"
#include "ops/resample/reduce.h"
#include "ops/resample/warp.h"
#include "tools/motion/flow.h"
#include "tools/video/stack_filter.h"

namespace edgewise::video {
namespace {

constexpr int64_t kFlowPixels = 120'000;
constexpr int kSidesPerMove = 16;     // what moves by more than this part of a side is not followed
constexpr float kFarthestRead = 512;  // pixels around a tile, which bounds the memory

// A frame of the box, and the motion to it from the middle one, on the small rasters.
struct Neighbor {
  const Image* image;
  Flow flow;
};

// The open frames, and the motions between them.
class SlidingWindow {
 public:
  SlidingWindow(const Clip& clip, const ParallelFor& parallel_for)
      : clip_(clip), parallel_for_(parallel_for) {}

  const Image& image(int time) { return *frame(time).image; }
  int factor(int time) { return frame(time).small.factor; }

  // Lets go of the frames before those.
  std::vector<Neighbor> neighbors(int time, int radius) {
    frames_.erase(frames_.begin(), frames_.lower_bound(time - radius));
    std::vector<Neighbor> found;
    for (const int direction : {-1, 1}) {
      for (int step = 1; step <= radius; ++step) {
        const int other = time + direction * step;
        if (other >= 0 && other < clip_.frames) {
          const Flow& last = flow(other - direction, direction);
          found.push_back({&image(other), step == 1 ? Flow{last[0].copy(), last[1].copy()}
                                                    : motion::chained(found.back().flow, last)});
        }
      }
    }
    return found;
  }

 private:
  struct Frame {
    std::unique_ptr<const Image> image;
    Raster small;
    std::map<int, Flow> flows;  // by direction
  };

  Frame& frame(int time) {
    Frame& found = frames_[time];
    if (!found.image) {
      found.image = clip_.open(time);
      found.small = read_reduced(*found.image, reduction_for(found.image->bounds(), kFlowPixels),
                                 parallel_for_);
    }
    return found;
  }

  const Flow& flow(int time, int direction) {
    Frame& from = frame(time);
    if (!from.flows.contains(direction)) {
      from.flows[direction] = motion::find_flow(from.small, frame(time + direction).small,
                                                from.small.longer_side() / kSidesPerMove + 1,
                                                {.parallel_for = parallel_for_});
    }
    return from.flows[direction];
  }

  const Clip& clip_;
  const ParallelFor& parallel_for_;
  std::map<int, Frame> frames_;
};

Raster aligned(const Neighbor& neighbor, int factor, const Rect& area) {
  Flow flow{enlarged(neighbor.flow[0], area, factor), enlarged(neighbor.flow[1], area, factor)};
  float farthest = 0;
  for (Map& map : flow) {
    for_each_pixel(area, [&](int x, int y) {
      map(x, y) *= static_cast<float>(factor);
      farthest = std::max(farthest, std::abs(map(x, y)));
    });
  }
  const Rect source = area.grown(static_cast<int>(std::min(farthest, kFarthestRead)) + 3)
                          .within(neighbor.image->bounds());
  return warp(read_area(*neighbor.image, source), flow, area);
}

}  // namespace

void smooth(const Clip& clip, int first, int end, const GuidedSettings& settings,
            const Host& host) {
  SlidingWindow window(clip, host.parallel_for);
  for (int time = first; time < end; ++time) {
    const std::vector<Neighbor> neighbors = window.neighbors(time, settings.frame_radius);
    const Image& image = window.image(time);
    const int factor = window.factor(time);
    const std::unique_ptr<Image> output = clip.open_output(time);
    for_each_tile(image.bounds(), 256, 256, host.parallel_for, [&](const Rect& tile) {
      Block block(image, tile, 2 * settings.radius + 1, kSerial);
      Raster middle;
      block.read(middle.color, middle.weight);
      StackFilter stack(middle, static_cast<float>(settings.smoothing));
      for (const Neighbor& neighbor : neighbors) {
        stack.add(aligned(neighbor, factor, block.known()));
      }
      block.write({stack.result(settings.radius, tile), middle.weight}, *output);
    });
    host.progress((time + 1.0 - first) / (end - first));
  }
}

}  // namespace edgewise::video
