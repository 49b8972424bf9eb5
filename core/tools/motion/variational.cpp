// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/motion/variational.h"

#include <algorithm>
#include <utility>

#include "tools/motion/constancy.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "tools/motion/variational.cpp"
#include <hwy/foreach_target.h>

#include "image/simd-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using motion::Tensor;

constexpr float kColorShare = 0.15F;  // against 1 for its gradient, which outlasts changes of light

// Planes have a border of zeros, so that every pixel has four neighbours.
class Solver {
 public:
  Solver(const Raster& guide, const Flow& flow, const ParallelFor& parallel_for)
      : area_(guide.area()), parallel_for_(parallel_for) {
    for (int c = 0; c < 2; ++c) {
      for (Flow* planes : {&flow_, &next_, &edges_, &links_, &offsets_}) {
        (*planes)[c] = Map(area_.grown(1), 1, 0);
      }
      for (int y = 0; y < area_.height; ++y) {
        std::copy_n(flow[c].row(y), area_.width, flow_[c].at(0, y));
      }
      find_edges(guide, c);
    }
    for (Map& map : inverse_) {
      map.reset(area_);
    }
  }

  // Solves for the errors linearised at `start`, and puts the result there.
  void solve(const std::array<Tensor, 2>& tensors, Flow& start) {
    for (int round = 0; round < 3; ++round) {
      weigh_links();
      set_up(tensors, start);
      relax();
    }
    for (int c = 0; c < 2; ++c) {
      // The linearisation holds no farther than this.
      for_each_vector(area_, [&](int x, int y) HWY_ATTR {
        const Floats step = hn::Clamp(load(flow_[c], x, y) - load(start[c], x, y),
                                      splat(-kLongestStep), splat(kLongestStep));
        store(load(start[c], x, y) + step, start[c], x, y);
        store(load(start[c], x, y), flow_[c], x, y);
      });
    }
  }

 private:
  static constexpr int kSweeps = 8;
  static constexpr float kLongestStep = 2;
  static constexpr float kEdgeContrast = 0.15F;  // which halves the link between two pixels
  static constexpr float kLeastLink = 0.05F;
  static constexpr float kInertia = 1e-3F;  // keeps a pixel with no data and no neighbour still
  static constexpr float kOverRelaxation = 1.8F;

  // How freely motion passes to the right, or down.
  void find_edges(const Raster& guide, int axis) {
    const int dx = 1 - axis;
    for_each_pixel({0, 0, area_.width - dx, area_.height - axis}, [&](int x, int y) {
      float change = 0;
      for (const Map& channel : guide.color.all()) {
        change = std::max(change, std::abs(channel(x + dx, y + axis) - channel(x, y)));
      }
      edges_[axis](x, y) = kLeastLink + 1 / (1 + change / kEdgeContrast);
    });
  }

  // Ψ' of the paper, for a squared error.
  static HWY_INLINE Floats robust(Floats squares, float epsilon) {
    return splat(1) / hn::Sqrt(hn::Max(squares, splat(0)) + splat(epsilon * epsilon));
  }

  void weigh_links() {
    const float epsilon = 0.03F;
    for_each_vector(area_, parallel_for_, [&](int x, int y) HWY_ATTR {
      for (int axis = 0; axis < 2; ++axis) {
        const Floats du = load(flow_[0], x + 1 - axis, y + axis) - load(flow_[0], x, y);
        const Floats dv = load(flow_[1], x + 1 - axis, y + axis) - load(flow_[1], x, y);
        store(load(edges_[axis], x, y) * robust(du * du + dv * dv, epsilon), links_[axis], x, y);
      }
    });
  }

  // A pixel's flow is inverse_ x (offsets_ + the linked sum of its neighbours).
  void set_up(const std::array<Tensor, 2>& tensors, const Flow& start) {
    const float shares[2] = {kColorShare, 1};
    const float epsilon = 0.02F;
    for_each_vector(area_, parallel_for_, [&](int x, int y) HWY_ATTR {
      const Floats u = load(start[0], x, y);
      const Floats v = load(start[1], x, y);
      const Floats du = load(flow_[0], x, y) - u;
      const Floats dv = load(flow_[1], x, y) - v;
      Floats a[5] = {splat(kInertia), splat(0), splat(0), splat(kInertia), splat(0)};
      for (int term = 0; term < 2; ++term) {
        Floats j[6];
        for (int k = 0; k < 6; ++k) {
          j[k] = load(tensors[term][k], x, y);
        }
        const Floats squares = du * (du * j[0] + splat(2) * (dv * j[1] + j[2])) +
                               dv * (dv * j[3] + splat(2) * j[4]) + j[5];
        const Floats weight = splat(shares[term]) * robust(squares, epsilon);
        for (int k = 0; k < 5; ++k) {
          a[k] = hn::MulAdd(weight, j[k], a[k]);
        }
      }
      store(a[0] * u + a[1] * v - a[2], offsets_[0], x, y);
      store(a[1] * u + a[3] * v - a[4], offsets_[1], x, y);
      const Floats linked = load(links_[0], x, y) + load(links_[0], x - 1, y) +
                            load(links_[1], x, y) + load(links_[1], x, y - 1);
      const Floats scale = inverse_or_zero((a[0] + linked) * (a[3] + linked) - a[1] * a[1]);
      store((a[3] + linked) * scale, inverse_[0], x, y);
      store(hn::Neg(a[1]) * scale, inverse_[1], x, y);
      store((a[0] + linked) * scale, inverse_[2], x, y);
    });
  }

  // Each half of a sweep over-relaxes one colour of a checkerboard. They follow each other down a
  // slab a row apart, while the rows are in the cache. Each leaves one more row at a seam for
  // later.
  void relax() {
    constexpr int kHalves = 2 * kSweeps;
    const int slabs = std::clamp(area_.height / (4 * kHalves), 1, 2 * parallel_for_.threads());
    const auto seam = [&](int slab) { return area_.height * slab / slabs; };
    parallel_for_(slabs, [&](int slab) HWY_ATTR {
      const int top = seam(slab);
      const int bottom = seam(slab + 1);
      for (int front = top; front < bottom + kHalves; ++front) {
        for (int half = 0, y = front; half < kHalves; ++half, --y) {
          if (y >= (slab > 0 ? top + half : top) &&
              y < (slab + 1 < slabs ? bottom - half : bottom)) {
            relax_row(y, half % 2);
          }
        }
      }
    });
    parallel_for_(slabs - 1, [&](int slab) HWY_ATTR {
      for (int half = 1, middle = seam(slab + 1); half < kHalves; ++half) {
        for (int y = middle - half; y < middle + half; ++y) {
          relax_row(y, half % 2);
        }
      }
    });
  }

  // The first colour goes from flow_ to next_, and the second back.
  void relax_row(int y, int parity) {
    const Floats rate = (y + parity) % 2 == 0 ? hn::OddEven(splat(kOverRelaxation), splat(0))
                                              : hn::OddEven(splat(0), splat(kOverRelaxation));
    const Flow& from = parity == 0 ? flow_ : next_;
    Flow& to = parity == 0 ? next_ : flow_;
    const ptrdiff_t below = flow_[0].stride();
    const float* across = links_[0].at(0, y);
    const float* down = links_[1].at(0, y);
    const float* flow[2] = {from[0].at(0, y), from[1].at(0, y)};
    const float* offsets[2] = {offsets_[0].at(0, y), offsets_[1].at(0, y)};
    const float* inverse[3] = {inverse_[0].row(y), inverse_[1].row(y), inverse_[2].row(y)};
    float* next[2] = {to[0].at(0, y), to[1].at(0, y)};
    for (int x = 0, width = area_.width; x < width; x += kLanes) {
      Floats sums[2];
      for (int c = 0; c < 2; ++c) {
        const float* own = flow[c] + x;
        sums[c] = load(offsets[c] + x) + load(across + x) * load(own + 1) +
                  load(across + x - 1) * load(own - 1) + load(down + x) * load(own + below) +
                  load(down + x - below) * load(own - below);
      }
      for (int c = 0; c < 2; ++c) {
        const Floats solved = load(inverse[c] + x) * sums[0] + load(inverse[c + 1] + x) * sums[1];
        store(mix(load(flow[c] + x), solved, rate), next[c] + x);
      }
    }
  }

  Rect area_;
  const ParallelFor& parallel_for_;
  Flow flow_;
  Flow next_;
  Flow edges_;
  Flow links_;
  Flow offsets_;
  std::array<Map, 3> inverse_;
};

void solve_flow(const Raster& from, const Raster& to, Flow& flow, const ParallelFor& parallel_for) {
  Solver solver(from, flow, parallel_for);
  for (int warp = 0; warp < 2; ++warp) {
    solver.solve(motion::constancy_tensors(from, to, flow, parallel_for), flow);
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(solve_flow);

void motion::refine_flow(const Raster& from, const Raster& to, Flow& flow,
                         const ParallelFor& parallel_for) {
  HWY_DYNAMIC_DISPATCH(solve_flow)(from, to, flow, parallel_for);
}

}  // namespace edgewise
#endif
