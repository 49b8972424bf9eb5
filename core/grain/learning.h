// SPDX-License-Identifier: LGPL-3.0-or-later
// From what the user has marked to a model, or to a selection.
#pragma once

#include "region/finder.h"

namespace edgewise::grain {

// The strokes correct `earlier`, if that is given. Throws if the marks show no texture.
region::Model learn(const region::StudyCopy& copy, const region::Marks& marks,
                    const region::Model* earlier, const ParallelFor& parallel_for);

// Whether the patch is all of the picture, and so says nothing about which texture is meant.
bool marks_everything(const region::StudyCopy& copy, const region::Marks& marks);

// A radius of 10 suits most textures, and 0 follows the measured grain.
region::Finder find_texture(const region::StudyCopy& copy, const region::Marks& marks, int radius,
                            const ParallelFor& parallel_for);

// Selecting has a tolerance from 0 to 1 whose usual value is 0.16, where the finder's is 0.5.
double finders_tolerance(double tolerance);

// `sample` is a mask with the photo's bounds. Throws if it is empty.
region::Outline select_texture(const Image& photo, const Image& sample, int radius,
                               double tolerance, const Host& host);

}  // namespace edgewise::grain
