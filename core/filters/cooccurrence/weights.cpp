// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/cooccurrence/weights.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <span>

namespace edgewise::cooccurrence {
namespace {

// These are multiplied by the selectivity.
constexpr double kToe = 0.6;  // affinities well below this fade out
constexpr double kSelfAffinity = 0.04;
constexpr double kGateClosed = 0.85;

constexpr double kCeiling = 4;       // affinities level off here
constexpr double kRareShare = 0.15;  // of an average cluster's share
constexpr double kAdoptionRamp = 0.15;
constexpr double kMinDiagonal = 1e-6;
constexpr double kMinAffinity = 1e-9;

// For the departures from the paper that are either right or wrong: they only fade in.
double engagement(double selectivity) { return std::min(1.0, 4 * selectivity); }

double distance(const Cluster& a, const Cluster& b) {
  return std::hypot(double{a.center[0]} - b.center[0], double{a.center[1]} - b.center[1],
                    double{a.center[2]} - b.center[2]);
}

// The size of a step of the quantisation: the median distance from a centre to its neighbour.
// Flat colours, as in a drawing, lie far apart but lose nothing to quantisation, so the clusters'
// own spread bounds it.
double quantization_step(const Palette& palette) {
  std::vector<double> gaps;
  double spreads = 0;
  for (const Cluster& cluster : palette) {
    double gap = std::numeric_limits<double>::max();
    for (const Cluster& other : palette) {
      gap = &other == &cluster ? gap : std::min(gap, distance(cluster, other));
    }
    gaps.push_back(gap);
    spreads += cluster.spread;
  }
  std::ranges::sort(gaps);
  return std::min(gaps[gaps.size() / 2],
                  std::max(4 * spreads / static_cast<double>(palette.size()), 1.0));
}

// Equation 14. Column b holds the chances that a pixel of cluster b belongs to each cluster.
Matrix soft_assignment(const Palette& palette, double sigma) {
  const int size = static_cast<int>(palette.size());
  Matrix kernel(size);
  for (int b = 0; b < size; ++b) {
    double sum = 0;
    for (int a = 0; a < size; ++a) {
      const double z = distance(palette[a], palette[b]) / sigma;
      kernel(a, b) = z < 8 ? std::exp(-z * z / 2) : 0;
      sum += kernel(a, b);
    }
    for (int a = 0; a < size; ++a) {
      kernel(a, b) /= sum;
    }
  }
  return kernel;
}

// (left x right) transposed.
Matrix transposed_product(const Matrix& left, const Matrix& right) {
  const int size = left.size();
  Matrix result(size);
  std::vector<double> row(size);
  for (int a = 0; a < size; ++a) {
    std::ranges::fill(row, 0.0);
    for (int k = 0; k < size; ++k) {
      if (const double factor = left(a, k); factor != 0) {
        for (int b = 0; b < size; ++b) {
          row[b] += factor * right(k, b);
        }
      }
    }
    for (int b = 0; b < size; ++b) {
      result(b, a) = row[b];
    }
  }
  return result;
}

// Equation 15, and the same for h.
Counts soften(const Counts& hard, const Palette& palette, double softness) {
  const double sigma = softness * quantization_step(palette);
  if (sigma <= 0) {
    return hard;
  }
  const Matrix kernel = soft_assignment(palette, sigma);
  Counts soft(kernel.size());
  soft.pairs = transposed_product(kernel, transposed_product(kernel, hard.pairs));
  for (int a = 0; a < kernel.size(); ++a) {
    for (int b = 0; b < kernel.size(); ++b) {
      soft.shares[a] += kernel(a, b) * hard.shares[b];
    }
  }
  return soft;
}

// Pairs that meet less often than chance are mostly across a boundary, so the toe weakens them.
// A cluster's pull towards itself leaves specks of it behind, so high values level off, except
// between rare colours: that pull is what keeps a lone star.
double reshape(double affinity, double relative_share, double selectivity) {
  if (affinity <= 0) {
    return 0;
  }
  affinity *= affinity / (affinity + kToe * selectivity);
  const double square = relative_share * relative_share;
  const double common = square / (square + kRareShare * kRareShare);
  return affinity / (1 + affinity * common * engagement(selectivity) / kCeiling);
}

// Equation 6.
Matrix affinities(const Counts& counts, double selectivity) {
  const int size = counts.pairs.size();
  const std::vector<double>& h = counts.shares;
  Matrix m(size);
  for (int a = 0; a < size; ++a) {
    for (int b = 0; b < size; ++b) {
      m(a, b) = reshape(counts.pairs(a, b) / (h[a] * h[b] + 1e-30), size * std::max(h[a], h[b]),
                        selectivity);
    }
  }
  return m;
}

// Equation 11 is the same for any scale of a row. This one keeps its sums well within floats.
Matrix with_scaled_rows(Matrix m, double selectivity) {
  for (int a = 0; a < m.size(); ++a) {
    const std::span<double> row(&m(a, 0), m.size());
    // A colour that was never counted mixes only with itself.
    row[a] = std::max(
        {row[a], kSelfAffinity * selectivity, kMinDiagonal * std::ranges::max(row), 1e-30});
    const double largest = std::ranges::max(row);
    for (double& value : row) {
      value = value > kMinAffinity * largest ? value / largest : 0;
    }
  }
  return m;
}

// The chance that a pixel of each cluster came from the selection rather than from anywhere in the
// image, relative to that of the selection's own pixels.
std::vector<float> evidence(const Counts& selection, const Counts& image) {
  std::vector<double> chances;
  double mean = 0;
  for (size_t a = 0; a < image.shares.size(); ++a) {
    chances.push_back(selection.shares[a] / (selection.shares[a] + image.shares[a] + 1e-30));
    mean += selection.shares[a] * chances.back();
  }
  std::vector<float> relative(chances.size());
  std::ranges::transform(chances, relative.begin(),
                         [&](double chance) { return static_cast<float>(chance / mean); });
  return relative;
}

// A small selection misses the rarest colours of its texture, and they would stay as specks. The
// whole image shows them up: nearly all of their neighbours are evidence of the selection. Such
// colours mix as they do in the whole image.
void adopt_missed_colors(const Counts& image, const Gate& gate, double selectivity, Matrix& m) {
  std::vector<double> belonging;
  for (int a = 0; a < m.size(); ++a) {
    double evidence = 0;
    double pairs = 1e-30;
    for (int b = 0; b < m.size(); ++b) {
      evidence += image.pairs(a, b) * gate.evidence[b];
      pairs += image.pairs(a, b);
    }
    belonging.push_back(std::clamp((evidence / pairs - gate.open) / kAdoptionRamp + 1, 0.0, 1.0));
  }
  for (int a = 0; a < m.size(); ++a) {
    for (int b = 0; b < m.size(); ++b) {
      const double missed = 1 - std::min({gate.evidence[a], gate.evidence[b], 1.0F});
      m(a, b) +=
          engagement(selectivity) * missed * belonging[a] * belonging[b] * gate.affinity(a, b);
    }
  }
}

}  // namespace

Weights derive_weights(const Model& model, double softness, double selectivity) {
  Weights weights;
  weights.distrust = static_cast<float>(engagement(selectivity));
  const Counts image = soften(model.image, model.palette, softness);
  if (!model.selection) {
    weights.affinity = with_scaled_rows(affinities(image, selectivity), selectivity);
    return weights;
  }

  // A colour that is rare in the selection would get huge weights from its tiny share alone.
  Counts selection = soften(*model.selection, model.palette, softness);
  for (size_t a = 0; a < selection.shares.size(); ++a) {
    selection.shares[a] = std::max(selection.shares[a], selectivity * image.shares[a]);
  }
  Matrix affinity = affinities(selection, selectivity);
  if (selectivity > 0) {
    Gate& gate = weights.gate.emplace(Gate{
        .evidence = evidence(*model.selection, model.image),
        .affinity = affinities(image, selectivity),
        .closed = static_cast<float>(kGateClosed * selectivity),
        .open = static_cast<float>(selectivity * (2 - selectivity)),
    });
    adopt_missed_colors(model.image, gate, selectivity, affinity);
    gate.affinity = with_scaled_rows(gate.affinity, selectivity);
  }
  weights.affinity = with_scaled_rows(affinity, selectivity);
  return weights;
}

}  // namespace edgewise::cooccurrence
