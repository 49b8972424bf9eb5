// SPDX-License-Identifier: LGPL-3.0-or-later
// Lends dust.py the core's own features, and runs the core with the weights that it or shapes.py
// has.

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

// Writes a plane for light dust and one for dark dust, row by row.
void shapes_chances(const EdgewiseImage* scan, const int16_t* weights, int count,
                    uint8_t* chances) {
  const library::ViewImage image(scan, "scan");
  std::array planes{dust::Scores(image.bounds(), 1, 0), dust::Scores(image.bounds(), 1, 0)};
  dust::Scores hints(reduced(image.bounds(), 2), 1, 0);
  dust::ShapeFinder(std::span(weights, count)).find(image, image.bounds(), planes, hints);
  for (const dust::Scores& plane : planes) {
    for_each_pixel(plane.area(), [&](int x, int y) { *chances++ = plane(x, y); });
  }
}

void shapes_run(const EdgewiseImage* scan, const int16_t* weights, int count,
                const EdgewiseImage* result) {
  const library::ViewImage image(scan, "scan");
  library::ViewImage output(result, "result");
  const dust::Search search{.size = dust::ShapeFinder::kWidest, .kind = std::nullopt};
  dust::Remover(image, search, kSerial, dust::fitted_weights(), std::span(weights, count))
      .run(image, output, image.bounds(), {}, kSerial);
}

}  // extern "C"
