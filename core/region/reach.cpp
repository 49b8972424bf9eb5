// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/distances.h"

#include <cmath>
#include <map>
#include <queue>
#include <utility>

#include "tools/region/links.h"

namespace edgewise::region {
namespace {

// The weights of this file were fitted together: see docs/finding-textures.md.
// The toll of a step, for each unit of a Border's measure.
constexpr float kTollOfColor = 0.22F;
constexpr float kTollOfTint = 0.3F;
constexpr float kTollOfGrain = 0.72F;
constexpr float kTollOfShape = 0.14F;
constexpr float kTollOfEdge = 0.03F;
constexpr float kLeastToll = 0.002F;  // so that distance counts a little, even in one texture

// The cost of merging across a border, likewise.
constexpr float kWallOfStrangers = 0.074F;
constexpr float kWallOfEdge = 0.12F;
constexpr float kWallOfColor = 0.33F;
constexpr float kWallOfGrain = 0.25F;
constexpr float kWallOfDirection = 1.7F;
// And for each unit of the gap between the two regions as wholes.
constexpr float kGapOfColor = 0.13F;
constexpr float kGapOfTint = 0.046F;
constexpr float kGapOfGrain = 0.099F;
constexpr float kGapOfShape = 0.18F;
constexpr float kSizePower = 0.18F;  // a small region's statistics are noisy, so it merges sooner
constexpr float kUsualCells = 12;    // the size of a region whose cost that power leaves alone

class Merger {
 public:
  Merger(const Scene& scene, const std::vector<bool>& chosen)
      : root_(static_cast<int>(std::ranges::find(chosen, true) - chosen.begin())),
        cell_area_(static_cast<float>(scene.cells.side * scene.cells.side)),
        regions_(scene.count()) {
    const auto region_of = [&](int cell) { return chosen[cell] ? root_ : cell; };
    const std::array weights{kGapOfColor, kGapOfTint, kGapOfGrain, kGapOfShape};
    for (int cell = 0; cell < scene.count(); ++cell) {
      Region alone;
      alone.cells = {cell};
      alone.area = scene.cells.areas[cell];
      for (size_t cue = 0; cue < weights.size(); ++cue) {
        for (const float share : scene.shares[cue][cell]) {
          alone.counts.push_back(weights[cue] * alone.area * share);
        }
      }
      regions_[region_of(cell)].take_in(alone);
    }
    for (const Border& border : scene.borders) {
      const float height = kWallOfStrangers * border.strangers + kWallOfEdge * border.edge +
                           kWallOfColor * border.wide_gap[kColor] +
                           kWallOfGrain * border.wide_gap[kGrain] +
                           kWallOfDirection * border.wide_gap[kDirection];
      add_wall(region_of(border.a), region_of(border.b), {border.length, border.length * height});
    }
  }

  Values run() && {
    Values costs(regions_.size(), 1);
    for (int a = 0; a < std::ssize(regions_); ++a) {
      offer_merges(a, a);
    }
    float highest = 0;
    const auto admit = [&](int region) {
      for (const int cell : regions_[region].cells) {
        costs[cell] = highest;
      }
    };
    admit(root_);
    while (!offers_.empty() && offers_.top().cost < 1) {
      auto [cost, a, b, time] = offers_.top();
      offers_.pop();
      if (regions_[a].changed > time || regions_[b].changed > time) {
        continue;
      }
      if (b == root_ || (a != root_ && regions_[b].area > regions_[a].area)) {
        std::swap(a, b);
      }
      if (a == root_) {
        highest = std::max(highest, cost);
        admit(b);
      }
      merge(a, b);
    }
    return costs;
  }

 private:
  struct Wall {
    float length = 0;
    float face = 0;  // length times height
  };

  struct Region {
    void take_in(const Region& other) {
      cells.insert(cells.end(), other.cells.begin(), other.cells.end());
      area += other.area;
      counts.resize(other.counts.size());
      add_scaled(other.counts, 1, counts);
      roots.resize(counts.size());
      std::ranges::transform(counts, roots.begin(),
                             [scale = 1 / area](float count) { return std::sqrt(count * scale); });
    }

    std::vector<int> cells;
    float area = 0;
    Values counts;  // of each cue in turn, times its weight
    Values roots;
    std::map<int, Wall> walls;
    int changed = 0;  // when; older offers are void
  };

  struct Offer {
    float cost;
    int a;
    int b;
    int time;

    auto operator<=>(const Offer&) const = default;
  };

  void add_wall(int a, int b, const Wall& more) {
    if (a != b) {
      Wall& wall = regions_[a].walls[b];
      regions_[b].walls[a] = wall = {wall.length + more.length, wall.face + more.face};
    }
  }

  void offer_merges(int a, int first_partner) {
    const Region& own = regions_[a];
    for (const auto& [b, wall] : own.walls) {
      if (b >= first_partner) {
        const float gap = kGapOfColor + kGapOfTint + kGapOfGrain + kGapOfShape -
                          dot(own.roots, regions_[b].roots);
        const float cells = std::min(own.area, regions_[b].area) / cell_area_;
        offers_.push({(wall.face / wall.length + gap) * std::pow(cells / kUsualCells, kSizePower),
                      a, b, time_});
      }
    }
  }

  void merge(int a, int b) {
    regions_[a].changed = regions_[b].changed = ++time_;
    regions_[a].take_in(regions_[b]);
    for (const auto& [other, wall] : std::exchange(regions_[b].walls, {})) {
      regions_[other].walls.erase(b);
      add_wall(a, other, wall);
    }
    offer_merges(a, 0);
  }

  int root_;
  float cell_area_;
  std::vector<Region> regions_;
  std::priority_queue<Offer, std::vector<Offer>, std::greater<>> offers_;
  int time_ = 0;
};

}  // namespace

Values path_costs(const Scene& scene, Values fares) {
  const Links tolls = links_of(scene, [](const Border& border) {
    return kLeastToll + kTollOfEdge * border.edge + kTollOfColor * border.wide_gap[kColor] +
           kTollOfTint * border.wide_gap[kTint] + kTollOfShape * border.wide_gap[kShape] +
           kTollOfGrain * border.wide_gap[kGrain];
  });
  using Stop = std::pair<float, int>;
  std::priority_queue<Stop, std::vector<Stop>, std::greater<>> open;
  for (int cell = 0; cell < scene.count(); ++cell) {
    open.emplace(fares[cell], cell);
  }
  while (!open.empty()) {
    const auto [cost, cell] = open.top();
    open.pop();
    for (const auto& [to, toll] : tolls[cell]) {
      if (cost + toll < fares[to]) {
        fares[to] = cost + toll;
        open.emplace(fares[to], to);
      }
    }
  }
  return fares;
}

Values merging_costs(const Scene& scene, const std::vector<bool>& chosen) {
  return Merger(scene, chosen).run();
}

}  // namespace edgewise::region
