// SPDX-License-Identifier: LGPL-3.0-or-later
#include "region/jury.h"

#include <cmath>

#include "ops/maps/maps.h"

namespace edgewise::region {
namespace {

// The weights of this file were fitted together: see docs/finding-textures.md.
constexpr float kFirmestTie = 7.2F;  // against 1 for a cell's own evidence
// Each unit of a Border's measure loosens its tie by e to these powers.
constexpr float kCutOfStrangers = 3.5F;
constexpr float kCutOfEdge = 0.31F;
constexpr float kCutOfColor = 0.78F;
constexpr float kCutOfGrain = 0.77F;
constexpr float kCutOfWideGrain = 0.95F;
constexpr float kCutOfShape = 0.95F;
constexpr float kCutOfDirection = 2.6F;
// The last round loosens them, so that an eye can part from a face.
constexpr float kLastTies = 0.49F;

// The weight of each cue's log odds. They overlap, so these add up to about 1.
constexpr float kSayOfColor = 0.83F;
constexpr float kSayOfTint = 0.096F;
constexpr float kSayOfGrain = 0.15F;
constexpr float kSayOfShape = 0.22F;
constexpr float kSayOfDirection = 0.088F;
constexpr float kSayOfLookalikes = 1.3F;  // log odds, if they all agree
constexpr float kRareShare = 0.0037F;     // a bin with a lower share is simply rare
constexpr float kPinWeight = 23;          // against 1 for a cell's own evidence
constexpr float kResolve = 9.2F;          // turns an evened-out verdict into log odds

constexpr int kRounds = 4;  // more let the guess drift from the patch
constexpr int kSweeps = 6;  // of Gauss-Seidel in a round, which starts from the last round's result

void add_known(const Values& known, float trust, Values& shares) {
  if (!known.empty()) {
    add_scaled(known, trust, shares);
    scale_to_one(shares);
  }
}

float vote_of(const std::vector<int>& cells, const Values& chosen) {
  float sum = 0;
  for (const int cell : cells) {
    sum += 2 * chosen[cell] - 1;
  }
  return cells.empty() ? 0 : sum / static_cast<float>(cells.size());
}

// Each verdict moves to the weighted mean of its evidence, its pin and its neighbours.
void even_out(const Links& ties, float firmness, const Values& evidence, const Values& pins,
              Values& verdicts) {
  const size_t count = verdicts.size();
  for (int sweep = 0; sweep < kSweeps; ++sweep) {
    for (size_t i = 0; i < count; ++i) {
      const size_t cell = sweep % 2 == 0 ? i : count - 1 - i;
      const float pull = kPinWeight * std::abs(pins[cell]);
      float sum = evidence[cell] + pull * pins[cell];
      float total = 1 + pull * std::abs(pins[cell]);
      for (const auto& [to, tie] : ties[cell]) {
        sum += firmness * tie * verdicts[to];
        total += firmness * tie;
      }
      verdicts[cell] = sum / total;
    }
  }
}

}  // namespace

Jury::Jury(const Scene& scene, float cohesion)
    : scene_(scene), ties_(links_of(scene, [&](const Border& border) {
        const float cut = kCutOfStrangers * border.strangers + kCutOfEdge * border.edge +
                          kCutOfColor * border.color_gap + kCutOfGrain * border.grain_gap +
                          kCutOfWideGrain * border.wide_gap[kGrain] +
                          kCutOfShape * border.wide_gap[kShape] +
                          kCutOfDirection * border.wide_gap[kDirection];
        return cohesion * kFirmestTie * border.length * std::exp(-cut);
      })) {}

Values Jury::odds_by(const PerCue<Sides>& sides) const {
  const PerCue<float> say{kSayOfColor, kSayOfTint, kSayOfGrain, kSayOfShape, kSayOfDirection};
  Values odds(scene_.count());
  for (int cue = 0; cue < kCues; ++cue) {
    Values of_bins(sides[cue].inside.size());
    std::ranges::transform(sides[cue].inside, sides[cue].outside, of_bins.begin(),
                           [](float inside, float outside) {
                             return std::log((inside + kRareShare) / (outside + kRareShare));
                           });
    if (!of_bins.empty()) {
      add_scaled(scene_.shares[cue].times(of_bins), say[cue], odds);
    }
  }
  return odds;
}

PerCue<Sides> Jury::sides_of(const Values& chosen) const {
  Values inside(chosen.size());
  Values outside(chosen.size());
  std::ranges::transform(chosen, scene_.cells.areas, inside.begin(), std::multiplies{});
  std::ranges::transform(scene_.cells.areas, inside, outside.begin(), std::minus{});
  PerCue<Sides> sides;
  for (int cue = 0; cue < kCues; ++cue) {
    sides[cue] = {{}, scene_.shares[cue].mixed(inside), scene_.shares[cue].mixed(outside)};
  }
  return sides;
}

Values Jury::decide(const Brief& brief, float leniency) const {
  Values chosen = brief.guess;
  Values verdicts(chosen.size());
  for (int round = 0; round < kRounds; ++round) {
    PerCue<Sides> sides = sides_of(chosen);
    for (int cue = 0; cue < kCues; ++cue) {
      add_known(brief.known[cue].inside, brief.trust_in_known, sides[cue].inside);
      add_known(brief.known[cue].outside, brief.trust_in_known, sides[cue].outside);
    }
    Values evidence = odds_by(sides);
    for (int cell = 0; cell < scene_.count(); ++cell) {
      const float odds = evidence[cell] + brief.prior[cell] + leniency +
                         kSayOfLookalikes * vote_of(scene_.lookalikes[cell], chosen);
      evidence[cell] = odds / std::sqrt(1 + odds * odds);  // no cell may shout down its neighbours
    }
    even_out(ties_, round + 1 < kRounds ? 1 : kLastTies, evidence, brief.pins, verdicts);
    std::ranges::transform(verdicts, brief.pins, chosen.begin(), [](float verdict, float pin) {
      return std::abs(pin) > 0.5F ? static_cast<float>(pin > 0) : logistic(kResolve * verdict);
    });
  }
  return chosen;
}

}  // namespace edgewise::region
