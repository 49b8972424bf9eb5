// SPDX-License-Identifier: LGPL-3.0-or-later
// Lends lift.py the core's own features, and runs the core with weights of its choice.

#include "../../library/caller.h"
#include "base/random.h"
#include "tools/lift/lifter.h"

using namespace edgewise;  // NOLINT(*-using-namespace): the functions must be outside it

namespace {

lift::Shrinkage shrinkage_of(const lift::Texture& texture, const float* weights, int count) {
  // NOLINTNEXTLINE(*-optional-access): lift_measure() gives no texture without them
  return {*texture.spectra, texture.pattern.is_screen ? texture.pattern.period : 0,
          std::span(weights, count)};
}

struct KnownParts {
  Rect area;  // the examples come from here
  lift::Parts parts;
  ColorPlanes truth;  // what the pattern leaves of the texture
};

KnownParts known_parts(const lift::Texture& texture, const EdgewiseImage* scan,
                       const EdgewiseImage* right) {
  const library::ViewImage image(scan, "scan");
  const Rect area = image.bounds().grown(-lift::kWindowSides.back());
  const Rect read = lift::Shrinkage::read_for(area);
  lift::Parts parts = texture.separation.parts_of(read_area(image, image.bounds()), read);
  const auto encoded = [&](const Image& from) {
    return texture.separation.encoding().encode(read_area(from, from.bounds()).color);
  };
  ColorPlanes truth = encoded(image);
  const ColorPlanes clean = encoded(library::ViewImage(right, "right"));
  for (int c = 0; c < truth.count; ++c) {
    for_each_pixel(read.within(image.bounds()), [&](int x, int y) {
      truth[c](x, y) -= clean[c](x, y) + (c < parts.pattern.count ? parts.pattern[c](x, y) : 0);
    });
  }
  return {area, std::move(parts), std::move(truth)};
}

float* write_bin(const lift::Example& example, int bin, const float* truth, float* rows) {
  for (int feature = 0; feature < lift::kBinFeatures; ++feature) {
    *rows++ = example.of_bins(bin, feature);
  }
  rows = std::ranges::copy(example.of_window, rows).out;
  for (int feature = 0; feature < lift::kFixedFeatures; ++feature) {
    *rows++ = example.fixed(bin, feature);
  }
  const std::array<const float*, 4> spectra{example.spectrum, example.pilot, example.pilot_luma,
                                            truth};
  for (size_t i = 0; i < spectra.size(); ++i) {
    for (const int at : {bin, example.stft.bins() + bin}) {
      *rows++ = spectra[i][at] * (i == 2 ? example.color_per_luma : 1);
    }
  }
  return rows;
}

}  // namespace

extern "C" {

// Null if the scan is too small, or has too coarse a screen.
lift::Texture* lift_measure(const EdgewiseImage* scan, bool* is_screen) {
  const library::ViewImage image(scan, "scan");
  const lift::Pattern pattern = lift::find_pattern(image, 0, kSerial);
  *is_screen = pattern.is_screen;
  auto texture = std::make_unique<lift::Texture>(image, pattern, nullptr, kSerial);
  return texture->spectra && reduction_of(pattern) == 1 ? texture.release() : nullptr;
}

void lift_free(const lift::Texture* texture) { delete texture; }

// Writes what goes of each colour in turn. With no weights, that is only the pattern.
void lift_run(const lift::Texture* texture, const EdgewiseImage* scan, const float* weights,
              int count, float* loss) {
  const library::ViewImage image(scan, "scan");
  const lift::Shrinkage shrinkage = shrinkage_of(*texture, weights, count);
  const ColorPlanes planes = lifted_off(read_area(image, image.bounds()), image.bounds(), *texture,
                                        count > 0 ? &shrinkage : nullptr, {});
  for (const Map& plane : planes.all()) {
    for_each_pixel(image.bounds(), [&](int x, int y) { *loss++ = plane(x, y); });
  }
}

// Writes at most `most` rows for the pass after those of `weights`, and gives their number. A row
// has the features, and then the coefficient, the pilot's, the brightness's stand-in and the
// texture's own, each in two parts. The last number is how much more such bins count.
int lift_examples(const lift::Texture* texture, const EdgewiseImage* scan,
                  const EdgewiseImage* right, const float* weights, int count, int most,
                  float* rows) {
  const auto [area, parts, truth] = known_parts(*texture, scan, right);
  Random random(1);
  Plane<float> spectrum;
  int written = 0;
  const double usual_chance = most / (3.0 * static_cast<double>(area.pixels()));
  const auto observe = [&](const lift::Example& example) {
    if (example.window.within(truth[0].area()) != example.window) {
      return;
    }
    example.stft.analyze(truth[example.color], example.window, spectrum);
    const int bins = example.stft.bins();
    for (int bin = 0; bin < bins && written < most; ++bin) {
      // Most of the error is in the few low frequencies, so those are drawn more often.
      const auto [x, y] = example.stft.frequency_of(bin);
      const double favour = 0.025 / (x * x + y * y + 0.003);
      const double chance = std::min(usual_chance * favour, 1.0);
      if (random.unit() > chance) {
        continue;
      }
      rows = write_bin(example, bin, spectrum.row(0), rows);
      *rows++ = static_cast<float>(1 / chance);
      ++written;
    }
  };
  std::ignore = shrinkage_of(*texture, weights, count).texture_in(parts, area, {observe, nullptr});
  return written;
}

// The same for the refinement, after the weights of all passes. A row has the features, the
// proposals, and for each colour the change that would be right.
int lift_refinement_examples(const lift::Texture* texture, const EdgewiseImage* scan,
                             const EdgewiseImage* right, const float* weights, int count, int most,
                             float* rows) {
  const auto [area, parts, truth] = known_parts(*texture, scan, right);
  Random random(1);
  std::vector<std::tuple<int, int, float*>> chosen;
  const auto observe = [&](const lift::RowExample& example) {
    for (int i = 0; i < example.row.width && std::ssize(chosen) < most; ++i) {
      if (random.unit() * static_cast<double>(area.pixels()) < most) {
        const auto copy_column = [&](const Plane<float>& plane) {
          for_each_pixel({i, 0, 1, plane.area().height},
                         [&](int x, int y) { *rows++ = plane(x, y); });
        };
        copy_column(example.features);
        rows = std::ranges::copy(example.of_grain, rows).out;
        copy_column(example.proposals);
        chosen.emplace_back(example.row.x + i, example.row.y, std::exchange(rows, rows + 3));
      }
    }
  };
  const ColorPlanes taken =
      shrinkage_of(*texture, weights, count).texture_in(parts, area, {nullptr, observe});
  for (const auto& [x, y, changes] : chosen) {
    for (int c = 0; c < 3; ++c) {
      changes[c] = taken[c](x, y) - truth[c](x, y);
    }
  }
  return static_cast<int>(chosen.size());
}

}  // extern "C"
