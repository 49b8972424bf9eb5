// SPDX-License-Identifier: LGPL-3.0-or-later
#include "canvas/byte_image.h"

#include "ops/resample/interpolate.h"

namespace edgewise::canvas {
namespace {

constexpr int kWhole = 256;  // of a share

int mixed(int from, int to, float share) {
  return from * kWhole + (to - from) * static_cast<int>(share * kWhole);
}

}  // namespace

void enlarge_smoothly(const ByteImage& small, double scale, ByteImage& large) {
  std::vector<Between> columns;
  for (int x = large.area.x; x < large.area.right(); ++x) {
    columns.emplace_back(x, scale, small.area.x, small.area.right() - 1);
  }
  uint8_t* to = large.bytes.data();
  for (int y = large.area.y; y < large.area.bottom(); ++y) {
    const Between down(y, scale, small.area.y, small.area.bottom() - 1);
    for (const Between across : columns) {
      for (int c = 0; c < large.channels; ++c) {
        const auto in_row = [&](int row) {
          return mixed(small.at(across.before, row)[c], small.at(across.after, row)[c],
                       across.share);
        };
        const int sum = mixed(in_row(down.before), in_row(down.after), down.share);
        *to++ = static_cast<uint8_t>((sum + kWhole * kWhole / 2) / (kWhole * kWhole));
      }
    }
  }
}

}  // namespace edgewise::canvas
