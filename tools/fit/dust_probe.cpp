// SPDX-License-Identifier: LGPL-3.0-or-later
// Lends dust.py the core's own features, and runs the core with weights of its choice.

#include "../../library/caller.h"
#include "tools/dust/remover.h"

using namespace edgewise;  // NOLINT(*-using-namespace): the functions must be outside it

extern "C" {

// Writes at most `most` candidates of the round after those of `weights`, and gives their number.
int dust_examples(const EdgewiseImage* scan, bool is_dark, const float* weights, int count,
                  int most, int* indices, float* rows) {
  const library::ViewImage image(scan, "scan");
  int written = 0;
  const auto observe = [&](std::span<const dust::Point> points, const Plane<float>& features) {
    for (int i = 0; i < std::ssize(points) && written < most; ++i) {
      indices[written++] = points[i].second * scan->width + points[i].first;
      for (int feature = 0; feature < dust::kLayers[0]; ++feature) {
        *rows++ = features(i, feature);
      }
    }
  };
  dust::chance_of_dust(read_area(image, image.bounds()),
                       is_dark ? dust::Polarity::kDark : dust::Polarity::kLight, image.bounds(),
                       std::span(weights, count), observe);
  return written;
}

void dust_run(const EdgewiseImage* scan, const float* weights, int count,
              const EdgewiseImage* result) {
  const library::ViewImage image(scan, "scan");
  library::ViewImage output(result, "result");
  dust::Remover(image, {}, kSerial, std::span(weights, count))
      .run(image, output, image.bounds(), {}, kSerial);
}

}  // extern "C"
