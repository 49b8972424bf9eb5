// SPDX-License-Identifier: LGPL-3.0-or-later
// The looks that leave a texture in the photo. Each scales the bands of a Laplacian pyramid that is
// built from the texture's own pixels, so that nothing beside it can glow into it.
#pragma once

#include <cstdint>

#include "tools/grain/base.h"

namespace edgewise::grain {

// XCF files store these numbers.
enum class Look : uint8_t { kRemove, kCalm, kEven, kColor };

// What a look goes by unless the user gives a size. All sizes are a σ in the image's pixels.
double automatic_size(Look look, double measured, const Rect& bounds);

// In these, `weight` says where the texture is, on the study copy, and `removal` is the base
// without it.

// Turns the texture down, its boldest parts most and its finest grain least. Without a removal, all
// detail counts as texture, so that no single leaf is spared.
Base calmed(const StudyCopy& copy, const Map& weight, const Base* removal, double size,
            const ParallelFor& parallel_for);

// Takes out creases and blotches as the removal does, but neither the weave nor long, sharp lines.
Base evened(const StudyCopy& copy, const Map& weight, const Base& removal,
            const ParallelFor& parallel_for);

// Gives each pixel the mean tint of its surroundings.
Base evenly_tinted(const StudyCopy& copy, const Map& weight, double size,
                   const ParallelFor& parallel_for);

}  // namespace edgewise::grain
