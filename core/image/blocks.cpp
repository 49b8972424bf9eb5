#include "image/blocks.h"

namespace edgewise {
namespace {

// The planes of a block this size stay in a core's own cache, or close to it.
constexpr int kSmallBlockWidth = 256;
constexpr int kSmallBlockHeight = 128;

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

int preferred_block_side(int reach) {
  if (reach <= kSmallBlockHeight / 4) {
    return 0;
  }
  return reach <= kSmallBlockHeight / 2 ? 512 : 1024;
}

void for_each_block(const Rect& area, int reach, const ParallelFor& parallel_for,
                    const BlockWork& work) {
  if (const int side = preferred_block_side(reach); side > 0) {
    for_each_tile(area, side, side, serial_for,
                  [&](const Rect& block) { work(block, parallel_for); });
  } else {
    for_each_tile(area, kSmallBlockWidth, kSmallBlockHeight, parallel_for,
                  [&](const Rect& block) { work(block, serial_for); });
  }
}

void copy_pixels(const Image& from, Image& to, const Rect& area, const ParallelFor& parallel_for) {
  for_each_tile(area, kSmallBlockWidth, kSmallBlockHeight, parallel_for, [&](const Rect& tile) {
    Plane<float> packed;
    from.read(tile, packed);
    to.write(packed);
  });
}

}  // namespace edgewise
