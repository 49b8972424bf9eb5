// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/lift/peaks.h"

#include <cmath>
#include <numeric>

#include "ops/maps/maps.h"
#include "ops/resample/reduce.h"
#include "tools/lift/cells.h"
#include "tools/lift/lattice.h"
#include "tools/lift/samples.h"

namespace edgewise::lift {
namespace {

// Lengths are in pixels.
constexpr int kWindow = 128;
constexpr int kSmallWindow = 64;
constexpr int kTiles = 24;
constexpr int kTileSide = 256;
constexpr double kLeastCycles = 5.2;  // in a window; a longer wave cannot be told from shading
// Long periods are sought in a copy that is this many times smaller.
constexpr int kCoarseFactor = 4;
// In a smaller image than this, a longer period may well be a keyboard or a tiled wall.
constexpr int kSideForLongPeriods = 768;
constexpr double kLongestInSmall = 25;
constexpr double kLongPeriod = 20;
constexpr double kShortPeriod = 10;  // the copy cannot show a shorter one

constexpr double kAbsentShare = 0.2;  // of the windows may lack the pattern
constexpr int kBackgroundReach = 4;   // bins
// Prominences. Chance adds more to them if the windows are few.
constexpr float kSure = 7;
constexpr float kSureWithOneWindow = 120;
constexpr float kLikely = 2.6F;
constexpr float kLikelyWithOneWindow = 9;
constexpr double kSamePeriod = 0.08;  // the scans of an album differ by less than this share
constexpr float kFaintest = 1.5e-3F;  // the deviation of a wave that nobody sees
constexpr float kBlockSteps =
    6e-3F;  // up to this, a wave with the period of JPEG's blocks is theirs
constexpr float kStrongShare = 0.2F;  // of the strongest wave's variance
constexpr float kWeakestShare = 4e-4F;
constexpr size_t kMostPeaks = 40;
constexpr double kNearlyAll = 0.76;        // of the variance
constexpr double kLeastInCalmCells = 0.4;  // of the spectrum's slope energy
// A relief has less deviation than this, and hardly any of its variance in the colour.
constexpr float kScreenContrast = 0.075F;
constexpr float kScreenColor = 0.2F;
constexpr double kLongestInk =
    1.5;  // over the strongest ink's period; a longer one is a beat of two

// The power that most windows reach, in the brightness and in the colour. Both cover the whole
// plane of frequencies, so that a peak beside an axis has all its neighbours.
struct Spectrum {
  std::array<Map, 2> power;
  int windows = 0;
};

Spectrum common_spectrum(const Image& image, const Stft& stft, const ParallelFor& parallel_for) {
  const int side = stft.side();
  const int bins = stft.bins();
  const std::vector<Rect> tiles = sample_tiles(image.bounds(), kTileSide, kTiles);
  const int step = std::ssize(tiles) > kTiles / 4 ? side : side / 2;
  std::vector<std::vector<Map>> of_tiles(tiles.size());
  const Encoding plain;
  parallel_for(static_cast<int>(tiles.size()), [&](int t) {
    const Rect area =
        Rect{tiles[t].x, tiles[t].y, kTileSide + side - step, kTileSide + side - step}.within(
            image.bounds());
    const Raster pixels = read_area(image, area);
    const Map visible = visibility_of(pixels);
    const LocalMean mean(visible, side / 4, area);
    ColorPlanes planes = plain.encode(pixels.color);
    for (Map& plane : planes.all()) {
      plane = mean.detail_of(plane);
    }
    Plane<float> spectra;
    for (int y = area.y; y + side <= area.bottom(); y += step) {
      for (int x = area.x; x + side <= area.right(); x += step) {
        if (!is_measurable(pixels, {x, y, side, side})) {
          continue;
        }
        Map& power = of_tiles[t].emplace_back(Rect{0, 0, bins, 2}, 1, 0);
        for (int c = 0; c < planes.count; ++c) {
          stft.analyze(planes[c], {x, y, side, side}, spectra);
          for (int k = 0; k < 2 * bins; ++k) {
            power(k & (bins - 1), std::min(c, 1)) += spectra(k, 0) * spectra(k, 0);
          }
        }
      }
    }
  });
  std::vector<const Map*> all;
  for (const std::vector<Map>& windows : of_tiles) {
    std::ranges::transform(windows, std::back_inserter(all), [](const Map& map) { return &map; });
  }
  Spectrum spectrum{{}, static_cast<int>(all.size())};
  parallel_for(2, [&](int part) {
    Map& power = spectrum.power[part] = Map({-side / 2, -side / 2, side + 1, side}, 1, 0);
    std::vector<float> values(all.size());
    for (int bin = 0; bin < bins; ++bin) {
      std::ranges::transform(all, values.begin(),
                             [&](const Map* map) { return (*map)(bin, part); });
      const auto column = static_cast<int>(std::lround(stft.frequency_of(bin).x * side));
      const int row = bin % stft.step();
      power(column, row) = power(-column, -1 - row) = quantile(values, kAbsentShare);
    }
  });
  return spectrum;
}

// Where the top of a parabola through the logarithms lies.
double offset_of_top(float before, float own, float after) {
  const double a = std::log(own / (before + 1e-3F * own));
  const double b = std::log(own / (after + 1e-3F * own));
  return a + b > 0 ? std::clamp((a - b) / (2 * (a + b)), -0.5, 0.5) : 0;
}

Peak peak_at(const Spectrum& spectrum, const Map& power, int x, int y) {
  const int side = power.area().height;
  const Rect at{x, y, 1, 1};
  // A picture's power falls with about the square of the frequency, which must not look like a
  // peak.
  const auto square = [](int i, int j) {
    return static_cast<float>(i * i + (j + 0.5) * (j + 0.5));
  };
  std::vector<float> around;
  for_each_pixel(at.grown(kBackgroundReach).within(power.area()), [&](int i, int j) {
    around.push_back(power(i, j) * square(i, j) / square(x, y));
  });
  const float background = quantile(std::move(around), 0.4) + 1e-12F;
  Peak peak{{(x + offset_of_top(power(x - 1, y), power(x, y), power(x + 1, y))) / side,
             (y + 0.5 + offset_of_top(power(x, y - 1), power(x, y), power(x, y + 1))) / side}};
  peak.prominence = power(x, y) / background;
  const float scale =
      (1 - 1 / std::max(peak.prominence, 1.0F)) * 2 / static_cast<float>(side * side);
  for_each_pixel(at.grown(1), [&](int i, int j) {
    peak.luma += scale * spectrum.power[0](i, j);
    peak.chroma += scale * spectrum.power[1](i, j);
  });
  return peak;
}

// A straight edge makes a ridge in the spectrum, and a wave falls off in every direction.
bool is_narrow(const Map& power, int x, int y) {
  constexpr float kFall = 4;  // within three bins
  bool narrow = true;
  const Rect ring = Rect{x, y, 1, 1}.grown(3);
  for_each_pixel(ring.within(power.area()), [&](int i, int j) {
    if (!ring.grown(-1).contains(i, j) && power.area().contains(2 * x - i, 2 * y - j)) {
      narrow = narrow && kFall * std::min(power(i, j), power(2 * x - i, 2 * y - j)) < power(x, y);
    }
  });
  return narrow;
}

bool is_from_jpeg(const Peak& peak) {
  const auto is_on_grid = [](double frequency) {
    return std::abs(std::remainder(frequency, 1.0 / 16)) < 0.4 / kWindow;
  };
  return is_on_grid(peak.frequency.x) && is_on_grid(peak.frequency.y) &&
         peak.variance() < kBlockSteps * kBlockSteps;
}

struct Search {
  std::vector<Peak> peaks;  // none, unless one of them is sure
  double explained = 0;     // their share of the spectrum's variance
  double slope_energy = 0;  // of the whole spectrum
};

Search summed_up(const Map& power, std::vector<Peak> peaks) {
  const int side = power.area().height;
  double variance = 0;
  double energy = 0;
  for_each_pixel(Rect::between(1 - side / 2, 0, side / 2, side / 2 - 1), [&](int x, int y) {
    const double share =
        std::hypot(x, y + 0.5) >= kLeastCycles ? 2.0 * power(x, y) / side / side : 0;
    variance += share;
    energy += share * slope_gain({1.0 * x / side, (y + 0.5) / side});
  });
  const double of_peaks = std::transform_reduce(peaks.begin(), peaks.end(), 0.0, std::plus{},
                                                std::mem_fn(&Peak::variance));
  return {std::move(peaks), of_peaks / (variance + 1e-20), energy};
}

// Periods are given in pixels of an image `factor` times as large.
Search search(const Image& image, int factor, double expected_period,
              const ParallelFor& parallel_for) {
  const int shorter = std::min(image.bounds().width, image.bounds().height);
  const Stft stft(2 * shorter >= 3 * kWindow ? kWindow : kSmallWindow);
  const Spectrum spectrum = common_spectrum(image, stft, parallel_for);
  if (spectrum.windows == 0) {
    return {};
  }
  const auto windows = static_cast<float>(spectrum.windows);
  const float likely = kLikely + kLikelyWithOneWindow / std::sqrt(windows);
  const float sure = kSure + kSureWithOneWindow / windows;
  const Map power = map_of(spectrum.power[0].area(), [&](int x, int y) {
    return spectrum.power[0](x, y) + spectrum.power[1](x, y);
  });
  std::vector<Peak> peaks;
  std::vector<Peak> certain;
  bool has_expected = false;
  const int half = stft.step();
  for_each_pixel(Rect::between(1 - half, 0, half, half - 1), [&](int x, int y) {
    bool is_top = std::hypot(x, y + 0.5) >= kLeastCycles;
    for_each_pixel(Rect{x, y, 1, 1}.grown(1), [&](int i, int j) {
      is_top = is_top && ((i == x && j == y) || power(i, j) < power(x, y));
    });
    Peak peak = is_top ? peak_at(spectrum, power, x, y) : Peak();
    peak.frequency = {peak.frequency.x / factor, peak.frequency.y / factor};
    if (peak.prominence > likely && !is_from_jpeg(peak)) {
      const bool is_expected =
          std::abs(peak.period() - expected_period) < kSamePeriod * expected_period;
      if (peak.prominence > sure / 2 && peak.variance() > kFaintest * kFaintest &&
          is_narrow(power, x, y)) {
        certain.push_back(peak);
        has_expected = has_expected || is_expected;
      }
      peaks.push_back(peak);
    }
  });
  const bool has_sure = std::ranges::any_of(certain, [&](const Peak& peak) {
    return peak.prominence > sure && (factor == 1 || peak.period() > kLongPeriod);
  });
  const bool is_pattern = (has_sure && span_a_lattice(certain)) ||
                          (has_expected && (factor == 1 || expected_period > kLongPeriod));
  return summed_up(power, is_pattern ? peaks : std::vector<Peak>());
}

void sum_up(Pattern& pattern) {
  float luma = 0;
  float chroma = 0;
  for (const Peak& peak : pattern.peaks) {
    luma += peak.luma;
    chroma += peak.chroma;
  }
  pattern.deviation = std::sqrt(luma + chroma);
  pattern.is_screen = luma > kScreenContrast * kScreenContrast || chroma > kScreenColor * luma;
}

Pattern pattern_of(std::vector<Peak> found) {
  Pattern pattern{std::move(found)};
  std::vector<Peak>& peaks = pattern.peaks;
  std::ranges::stable_sort(peaks, std::greater{}, &Peak::variance);
  const float strongest = peaks.empty() ? 0 : peaks[0].variance();
  std::erase_if(peaks,
                [&](const Peak& peak) { return peak.variance() < kWeakestShare * strongest; });
  peaks.resize(std::min(peaks.size(), kMostPeaks));
  sum_up(pattern);
  if (!pattern.is_screen) {  // each ink has a lattice of its own
    keep_to_lattice(peaks);
    sum_up(pattern);
  }
  for (const Peak& peak : peaks) {
    const bool is_beat = pattern.is_screen && peak.period() > kLongestInk * peaks[0].period();
    if (peak.variance() > kStrongShare * strongest && !is_beat) {
      pattern.period = std::max(pattern.period, peak.period());
    }
  }
  return pattern;
}

}  // namespace

double Peak::period() const { return 1 / std::hypot(frequency.x, frequency.y); }

Pattern find_pattern(const Image& image, double expected_period, const ParallelFor& parallel_for) {
  const Search fine = search(image, 1, expected_period, parallel_for);
  // Lines of text are regular too, but the page is bare between them. So is it between coarse dots,
  // whose waves, though, explain nearly all that there is.
  const auto unless_text = [&](const Search& found) {
    const bool is_text = !found.peaks.empty() && found.explained < kNearlyAll &&
                         calm_cells_energy(image, {}) < kLeastInCalmCells * fine.slope_energy;
    return is_text ? std::vector<Peak>() : found.peaks;
  };
  std::vector<Peak> peaks = unless_text(fine);
  const int shorter = std::min(image.bounds().width, image.bounds().height);
  if (shorter < kCoarseFactor * kSmallWindow) {
    return pattern_of(std::move(peaks));
  }
  const Raster small = read_reduced(image, kCoarseFactor, parallel_for);
  const std::vector<Peak> coarse = unless_text(
      search(RasterView(small, image.format()), kCoarseFactor, expected_period, parallel_for));
  if (coarse.empty()) {
    return pattern_of(std::move(peaks));
  }
  const bool is_small = shorter < kSideForLongPeriods && expected_period == 0;
  const double strongest = std::ranges::max(coarse, {}, &Peak::variance).period();
  if (shorter >= kSideForLongPeriods || strongest > kLongPeriod) {
    const auto is_long = [](const Peak& peak) { return peak.period() > kShortPeriod; };
    std::erase_if(peaks, is_long);
    std::ranges::copy_if(coarse, std::back_inserter(peaks), is_long);
  }
  Pattern pattern = pattern_of(std::move(peaks));
  pattern.may_be_picture = is_small && strongest > kLongestInSmall;
  // So small a copy has few windows, and each of them may reach the same tiled wall.
  const bool is_picture =
      pattern.may_be_picture &&
      (pattern.is_screen ||
       !covers_evenly(pattern.peaks, small.color[small.color.count / 2], kCoarseFactor));
  return is_picture ? Pattern() : pattern;
}

}  // namespace edgewise::lift
