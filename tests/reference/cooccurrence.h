// SPDX-License-Identifier: LGPL-3.0-or-later
// Jevnisek and Avidan, "Co-occurrence Filter", CVPR 2017, as printed. Only pixels inside the image
// count, each by its alpha.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <vector>

#include "reference/picture.h"

namespace edgewise::reference {

using Labels = std::vector<int>;  // T, by Picture::index
using Table = std::vector<std::vector<double>>;

struct Statistics {
  explicit Statistics(int k) : c(k, std::vector<double>(k)), h(k) {}

  Table c;
  std::vector<double> h;
};

// Calls visit(qx, qy, G(p, q) x alpha(q)) over the window of p. Equation 2.
template <class Visit>
void for_each_neighbour(const Picture& image, int x, int y, int radius, const Visit& visit) {
  const double sigma = 0.4225 * radius;
  for (int qy = std::max(0, y - radius); qy <= std::min(image.height - 1, y + radius); ++qy) {
    for (int qx = std::max(0, x - radius); qx <= std::min(image.width - 1, x + radius); ++qx) {
      const double d2 = (qx - x) * (qx - x) + (qy - y) * (qy - y);
      visit(qx, qy, std::exp(-d2 / (2 * sigma * sigma)) * image.alpha(qx, qy));
    }
  }
}

// Equations 7, 8 and 12.
inline Statistics count(const Picture& image, const Labels& t, int k, int radius) {
  Statistics s(k);
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      const int a = t[image.index(x, y)];
      s.h[a] += image.alpha(x, y);
      for_each_neighbour(image, x, y, radius, [&](int qx, int qy, double g) {
        s.c[a][t[image.index(qx, qy)]] += g * image.alpha(x, y);
      });
    }
  }
  return s;
}

// Equations 14 and 15.
inline Statistics soften(const Statistics& hard, const std::vector<std::array<float, 3>>& centers,
                         double sigma) {
  const int k = static_cast<int>(centers.size());
  Table kernel = hard.c;
  for (int from = 0; from < k; ++from) {
    double z = 0;
    for (int to = 0; to < k; ++to) {
      const double d =
          std::hypot(centers[to][0] - centers[from][0], centers[to][1] - centers[from][1],
                     centers[to][2] - centers[from][2]);
      z += kernel[to][from] = std::exp(-d * d / (2 * sigma * sigma));
    }
    for (int to = 0; to < k; ++to) {
      kernel[to][from] /= z;
    }
  }
  Statistics soft(k);
  for (int a = 0; a < k; ++a) {
    for (int k1 = 0; k1 < k; ++k1) {
      soft.h[a] += kernel[a][k1] * hard.h[k1];
      for (int b = 0; b < k; ++b) {
        for (int k2 = 0; k2 < k; ++k2) {
          soft.c[a][b] += kernel[a][k1] * kernel[b][k2] * hard.c[k1][k2];
        }
      }
    }
  }
  return soft;
}

// Equation 6.
inline Table normalize(const Statistics& s) {
  Table m = s.c;
  for (size_t a = 0; a < m.size(); ++a) {
    for (size_t b = 0; b < m.size(); ++b) {
      m[a][b] /= s.h[a] * s.h[b] + 1e-20;
    }
  }
  return m;
}

// Equations 4 and 11.
inline Picture filter(const Picture& image, const Labels& t, const Table& m, int radius) {
  Picture result = image;
  for (int y = 0; y < image.height; ++y) {
    for (int x = 0; x < image.width; ++x) {
      std::array<double, 3> sum{};
      double total = 0;
      for_each_neighbour(image, x, y, radius, [&](int qx, int qy, double g) {
        const double w = g * m[t[image.index(x, y)]][t[image.index(qx, qy)]];
        for (int c = 0; c < image.colors; ++c) {
          sum[c] += w * image.at(qx, qy)[c];
        }
        total += w;
      });
      for (int c = 0; c < image.colors && image.alpha(x, y) > 0; ++c) {
        result.at(x, y)[c] = sum[c] / total;
      }
    }
  }
  return result;
}

}  // namespace edgewise::reference
