#include "image/tiling.h"

#include "error.h"

namespace edgewise {
namespace {

constexpr int kSmallBlockHeight = 128;
constexpr int kPixelsPerBand = 8192;
constexpr int kMinBlockSide = 16;

// The size of equal parts of at most `limit` that cover `length`.
int even_share(int length, int limit) { return divide_up(length, divide_up(length, limit)); }

}  // namespace

std::vector<Rect> split(const Rect& area, int width, int height) {
  std::vector<Rect> tiles;
  for (int y = area.y; y < area.bottom(); y += height) {
    for (int x = area.x; x < area.right(); x += width) {
      tiles.push_back(Rect{x, y, width, height}.within(area));
    }
  }
  return tiles;
}

void for_each_tile(const Rect& area, int width, int height, const ParallelFor& parallel_for,
                   const std::function<void(const Rect&)>& work) {
  const std::vector<Rect> tiles = split(area, width, height);
  parallel_for(static_cast<int>(tiles.size()), [&](int index) { work(tiles[index]); });
}

void for_each_band(const Rect& area, const ParallelFor& parallel_for,
                   const std::function<void(const Rect&)>& work) {
  if (!area.empty()) {
    for_each_tile(area, area.width, divide_up(kPixelsPerBand, area.width), parallel_for, work);
  }
}

void for_each_vector_tile(const Rect& area, const Rect& plane, int side,
                          const ParallelFor& parallel_for,
                          const std::function<void(const Rect&)>& work) {
  const Rect wide = whole_vectors(area, plane);
  for_each_tile(wide, round_up(even_share(wide.width, side), kMaxLanes),
                even_share(wide.height, side), parallel_for, work);
}

int preferred_block_side(int reach) {
  if (reach <= kSmallBlockHeight / 4) {
    return 0;
  }
  return reach <= kSmallBlockHeight / 2 ? 512 : 1024;
}

void for_each_block(const Rect& area, int reach, const ParallelFor& parallel_for,
                    const BlockWork& work, const BlockLimits& limits) {
  const int side = preferred_block_side(reach);
  Rect shape = side > 0 ? Rect{0, 0, side, side} : Rect{0, 0, limits.width, kSmallBlockHeight};
  while (shape.grown(reach).pixels() > limits.pixels) {
    int& longer = shape.width > shape.height ? shape.width : shape.height;
    if (longer <= kMinBlockSide) {
      throw Error(translatable("The device is too small for these settings."));
    }
    longer /= 2;
  }
  const ParallelFor serial = serial_for;
  for_each_tile(area, shape.width, shape.height, side > 0 ? serial : parallel_for,
                [&](const Rect& block) { work(block, side > 0 ? parallel_for : serial); });
}

void copy_pixels(const Image& from, Image& to, const Rect& area, const ParallelFor& parallel_for) {
  for_each_tile(area, BlockLimits().width, kSmallBlockHeight, parallel_for, [&](const Rect& tile) {
    Plane<float> packed;
    from.read(tile, packed);
    to.write(packed);
  });
}

}  // namespace edgewise
