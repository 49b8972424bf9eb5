// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/region/distances.h"

#include <cmath>
#include <map>
#include <queue>
#include <utility>

#include "tools/region/links.h"

namespace edgewise::region {
namespace {

constexpr float kUsualCells = 12;  // the size of a region whose cost merge_size_power leaves alone

class Merger {
 public:
  Merger(const CellGraph& graph, const std::vector<bool>& chosen, const Weights& weights)
      : weights_(weights),
        root_(static_cast<int>(std::ranges::find(chosen, true) - chosen.begin())),
        cell_area_(static_cast<float>(graph.cells.side * graph.cells.side)),
        regions_(graph.count()) {
    const auto region_of = [&](int cell) { return chosen[cell] ? root_ : cell; };
    const std::array of_cues{weights.merge_color, weights.merge_tint, weights.merge_grain,
                             weights.merge_shape};
    for (int cell = 0; cell < graph.count(); ++cell) {
      Region alone;
      alone.cells = {cell};
      alone.area = graph.cells.areas[cell];
      for (size_t cue = 0; cue < of_cues.size(); ++cue) {
        for (const float share : graph.shares[cue][cell]) {
          alone.counts.push_back(of_cues[cue] * alone.area * share);
        }
      }
      regions_[region_of(cell)].take_in(alone);
    }
    for (const Border& border : graph.borders) {
      const float cost = weights.boundary_pair_rarity * border.pair_rarity +
                         weights.boundary_edge * border.edge +
                         weights.boundary_color * border.wide_gap[kColorCue] +
                         weights.boundary_grain * border.wide_gap[kGrainCue] +
                         weights.boundary_direction * border.wide_gap[kDirectionCue];
      add_boundary(region_of(border.a), region_of(border.b), {border.length, border.length * cost});
    }
  }

  Values run() && {
    Values costs(regions_.size(), 1);
    for (int a = 0; a < std::ssize(regions_); ++a) {
      queue_merges(a, a);
    }
    float highest = 0;
    const auto admit = [&](int region) {
      for (const int cell : regions_[region].cells) {
        costs[cell] = highest;
      }
    };
    admit(root_);
    while (!candidates_.empty() && candidates_.top().cost < 1) {
      auto [cost, a, b, time] = candidates_.top();
      candidates_.pop();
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
  struct Boundary {
    float length = 0;
    float total_cost = 0;  // length times the cost for each unit of it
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
    std::map<int, Boundary> boundaries;
    int changed = 0;  // when; older offers are void
  };

  struct Candidate {
    float cost;
    int a;
    int b;
    int time;

    auto operator<=>(const Candidate&) const = default;
  };

  void add_boundary(int a, int b, const Boundary& more) {
    if (a != b) {
      Boundary& boundary = regions_[a].boundaries[b];
      regions_[b].boundaries[a] =
          boundary = {boundary.length + more.length, boundary.total_cost + more.total_cost};
    }
  }

  void queue_merges(int a, int first_partner) {
    const Region& own = regions_[a];
    for (const auto& [b, boundary] : own.boundaries) {
      if (b >= first_partner) {
        const float gap = weights_.merge_color + weights_.merge_tint + weights_.merge_grain +
                          weights_.merge_shape - dot(own.roots, regions_[b].roots);
        const float cells = std::min(own.area, regions_[b].area) / cell_area_;
        candidates_.push({(boundary.total_cost / boundary.length + gap) *
                              std::pow(cells / kUsualCells, weights_.merge_size_power),
                          a, b, time_});
      }
    }
  }

  void merge(int a, int b) {
    regions_[a].changed = regions_[b].changed = ++time_;
    regions_[a].take_in(regions_[b]);
    for (const auto& [other, boundary] : std::exchange(regions_[b].boundaries, {})) {
      regions_[other].boundaries.erase(b);
      add_boundary(a, other, boundary);
    }
    queue_merges(a, 0);
  }

  const Weights& weights_;
  int root_;
  float cell_area_;
  std::vector<Region> regions_;
  std::priority_queue<Candidate, std::vector<Candidate>, std::greater<>> candidates_;
  int time_ = 0;
};

}  // namespace

Values path_costs(const CellGraph& graph, Values costs, const Weights& weights) {
  const Links steps = links_of(graph, [&](const Border& border) {
    return weights.least_step + weights.step_edge * border.edge +
           weights.step_color * border.wide_gap[kColorCue] +
           weights.step_tint * border.wide_gap[kTintCue] +
           weights.step_shape * border.wide_gap[kShapeCue] +
           weights.step_grain * border.wide_gap[kGrainCue];
  });
  using Stop = std::pair<float, int>;
  std::priority_queue<Stop, std::vector<Stop>, std::greater<>> open;
  for (int cell = 0; cell < graph.count(); ++cell) {
    open.emplace(costs[cell], cell);
  }
  while (!open.empty()) {
    const auto [cost, cell] = open.top();
    open.pop();
    for (const auto& [to, step] : steps[cell]) {
      if (cost + step < costs[to]) {
        costs[to] = cost + step;
        open.emplace(costs[to], to);
      }
    }
  }
  return costs;
}

Values merging_costs(const CellGraph& graph, const std::vector<bool>& chosen,
                     const Weights& weights) {
  return Merger(graph, chosen, weights).run();
}

}  // namespace edgewise::region
