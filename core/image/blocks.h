// How work on an area is cut up for caches and threads.
#pragma once

#include <functional>
#include <vector>

#include "image/host.h"
#include "image/rect.h"

namespace edgewise {

// Cuts `area` into tiles of at most the given size, row by row from its top left corner.
std::vector<Rect> split(const Rect& area, int width, int height);

void for_each_tile(const Rect& area, int width, int height, const ParallelFor& parallel_for,
                   const std::function<void(const Rect& tile)>& work);

// A filter that reads `reach` pixels around its output spends most of its time on that margin if
// it is asked for thin strips. This is the side of the squares that it should be asked for, or 0
// if any shape will do.
int preferred_block_side(int reach);

// Covers `area` with blocks that suit a filter of this reach. Small blocks run side by side, each
// on one thread. Large ones run in turn, to bound memory, and share out their own passes. `work`
// gets the ParallelFor that is right for its passes.
using BlockWork = std::function<void(const Rect& block, const ParallelFor& passes)>;
void for_each_block(const Rect& area, int reach, const ParallelFor& parallel_for,
                    const BlockWork& work);

void copy_pixels(const Image& from, Image& to, const Rect& area, const ParallelFor& parallel_for);

}  // namespace edgewise
