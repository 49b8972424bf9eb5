// Grows a sample of a texture to all of it. Like the scribble-to-mask step of the co-occurrence
// paper (Figure 10b), it sends evidence through the co-occurrence filter. The evidence is how
// typical a pixel's pairs are of the sample, by direction, so it also tells grain from grain.
#pragma once

#include "scribble/results.h"

namespace edgewise::scribble {

struct TextureSettings {
  int radius = 0;
  double tolerance = 0;  // the part of the sample's own evidence that may be missing
};

// `sample` is a mask with the photo's bounds. Throws if it is empty.
Cutout select_texture(const Image& photo, const Image& sample, const TextureSettings& settings,
                      const Host& host);

}  // namespace edgewise::scribble
