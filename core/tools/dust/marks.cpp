// SPDX-License-Identifier: LGPL-3.0-or-later
#include "tools/dust/marks.h"

#include <cmath>
#include <numbers>
#include <optional>

#include "ops/labelling/pixel_sets.h"
#include "ops/maps/maps.h"

namespace edgewise::dust {
namespace {

using Place = std::complex<double>;

// Marks are neighbours within a cell's distance, and the shorter side has so many cells.
constexpr int kCells = 14;
// The sheet's own density is that which this share of its places stays below.
constexpr double kUsualShare = 0.8;

Place place_of(Point point) {
  return {static_cast<double>(point.first), static_cast<double>(point.second)};
}

// By the ellipse of its second moments.
void measure(Mark& mark) {
  const auto count = static_cast<double>(mark.pixels.size());
  for (const Point& pixel : mark.pixels) {
    mark.centre += place_of(pixel) / count;
  }
  double spread = 0;
  Place skew;
  for (const Point& pixel : mark.pixels) {
    const Place offset = place_of(pixel) - mark.centre;
    spread += std::norm(offset) / count;
    skew += offset * offset / count;
  }
  const auto extent = [](double twice_variance) {
    return std::sqrt(6 * std::max(twice_variance, 0.0) + 1);
  };
  mark.length = extent(spread + std::abs(skew));
  mark.axis = std::polar(1.0, std::arg(skew) / 2);
  mark.elongation = mark.length / extent(spread - std::abs(skew));
}

class Neighbours {
 public:
  Neighbours(std::span<Mark> marks, const Rect& bounds, const auto& takes)
      : side_(divide_up(std::min(bounds.width, bounds.height), kCells)),
        grid_(over(bounds, side_)),
        cells_(grid_.pixels()) {
    for (Mark& mark : marks) {
      if (takes(mark)) {
        const auto [x, y] = cell_of(mark);
        cells_[y * grid_.width + x].push_back(&mark);
      }
    }
  }

  void for_each_around(const Mark& mark, const auto& visit) const {
    for_each_pixel(block_at(cell_of(mark)), [&](int x, int y) {
      std::ranges::for_each(cells_[y * grid_.width + x], visit);
    });
  }
  [[nodiscard]] float count_around(const Mark& mark) const { return count_at(cell_of(mark)); }
  [[nodiscard]] float usual_count() const {
    std::vector<float> counts;
    for_each_pixel(grid_, [&](int x, int y) { counts.push_back(count_at({x, y})); });
    return quantile(std::move(counts), kUsualShare);
  }

 private:
  [[nodiscard]] Point cell_of(const Mark& mark) const {
    return {static_cast<int>(mark.centre.real()) / side_,
            static_cast<int>(mark.centre.imag()) / side_};
  }
  [[nodiscard]] Rect block_at(Point cell) const {
    return Rect{cell.first, cell.second, 1, 1}.grown(1).within(grid_);
  }
  [[nodiscard]] float count_at(Point cell) const {
    size_t count = 0;
    for_each_pixel(block_at(cell),
                   [&](int x, int y) { count += cells_[y * grid_.width + x].size(); });
    return static_cast<float>(count);
  }

  int side_;
  Rect grid_;
  std::vector<std::vector<Mark*>> cells_;
};

double sine_between(Place a, Place b) { return std::abs(std::sin(std::arg(a) - std::arg(b))); }

constexpr double kWidestFan = 0.6;  // a sine, as are the two below

// A few short hairs do not make a whisker of the scratch that passes them.
bool can_vouch_for(const Mark& mark, const Mark& other) {
  constexpr double kMostLonger = 3;
  return other.length < kMostLonger * mark.length &&
         sine_between(mark.axis, other.axis) < kWidestFan;
}

// The pieces of one scratch lie in a line, and the scratches of a film gate are parallel.
bool fan_out(const Mark& a, const Mark& b) {
  constexpr double kParallel = 0.04;
  constexpr double kInLine = 0.12;
  const double turn = sine_between(a.axis, b.axis);
  return turn > kParallel && can_vouch_for(b, a) &&
         std::min(sine_between(a.axis, b.centre - a.centre),
                  sine_between(b.axis, b.centre - a.centre)) > kInLine;
}

// How much lighter than both of its sides a line along `axis` is, near this place.
float ridge_at(const Map& grey, Place at, Place axis, float sign) {
  constexpr double kHalfWidth = 3;  // pixels
  const auto value = [&](Place place) {
    const Rect& area = grey.area();
    return sign *
           grey(std::clamp(static_cast<int>(std::lround(place.real())), area.x, area.right() - 1),
                std::clamp(static_cast<int>(std::lround(place.imag())), area.y, area.bottom() - 1));
  };
  const Place across = axis * Place(0, 1);
  float best = 0;
  for (const double aside : {-1, 0, 1}) {
    const Place middle = at + aside * across;
    best = std::max(best, value(middle) - std::max(value(middle + kHalfWidth * across),
                                                   value(middle - kHalfWidth * across)));
  }
  return best;
}

constexpr int kRunSteps = 12;  // pixels along which a line is followed beyond a mark

// Of the mark's two ends along `axis`, at how many the line goes on, unmarked and about as strong.
int open_ends(const Mark& mark, Place axis, const Map& grey, const Scores& scores, uint8_t least) {
  constexpr int kGap = 2;                 // pixels beyond its end
  constexpr float kLeastContrast = 0.5F;  // of its own mean
  constexpr float kLeastRun = 0.7F;       // of the steps
  std::array<float, 2> own{};             // if it is light, and if it is dark
  for (const Point& pixel : mark.pixels) {
    own[0] += ridge_at(grey, place_of(pixel), axis, 1);
    own[1] += ridge_at(grey, place_of(pixel), axis, -1);
  }
  const float sign = own[0] > own[1] ? 1 : -1;
  const float needed =
      kLeastContrast * std::max(own[0], own[1]) / static_cast<float>(mark.pixels.size());
  return static_cast<int>(std::ranges::count_if(std::array{axis, -axis}, [&](Place way) {
    const Place end = place_of(std::ranges::max(mark.pixels, {}, [&](const Point& pixel) {
      return (place_of(pixel) * std::conj(way)).real();
    }));
    float run = 0;
    for (int step = kGap; step < kGap + kRunSteps; ++step) {
      const Place at = end + static_cast<double>(step) * way;
      const auto x = static_cast<int>(std::lround(at.real()));
      const auto y = static_cast<int>(std::lround(at.imag()));
      run += grey.area().contains(x, y) && scores(x, y) < least &&
                     ridge_at(grey, at, way, sign) > needed
                 ? 1
                 : 0;
    }
    return run > kLeastRun * kRunSteps;
  }));
}

// A speck's own axis says little, so all are tried, and the line must run on to both sides.
bool runs_on(const Mark& mark, const Image& image, const Scores& scores, uint8_t least) {
  constexpr int kAxes = 12;
  constexpr size_t kLargestNick = 24;  // pixels; a larger speck is wider than a hair
  if (!mark.is_line() && mark.pixels.size() > kLargestNick) {
    return false;
  }
  const Rect area =
      Rect{static_cast<int>(mark.centre.real()), static_cast<int>(mark.centre.imag()), 1, 1}
          .grown(static_cast<int>(mark.length / 2) + 2 * kRunSteps)
          .within(image.bounds());
  const Raster pixels = read_area(image, area);
  const Map& grey = pixels.color[pixels.color.count / 2];
  if (mark.is_line()) {
    return open_ends(mark, mark.axis, grey, scores, least) > 0;
  }
  for (int i = 0; i < kAxes; ++i) {
    if (open_ends(mark, std::polar(1.0, std::numbers::pi * i / kAxes), grey, scores, least) == 2) {
      return true;
    }
  }
  return false;
}

constexpr int kRingSamples = 16;

std::vector<float> ring(const Map& map, Place centre, double radius) {
  std::vector<float> values(kRingSamples);
  for (int i = 0; i < kRingSamples; ++i) {
    const Place at = centre + std::polar(radius, 2 * std::numbers::pi * i / kRingSamples);
    values[i] = map(std::clamp(static_cast<int>(at.real()), 0, map.area().width - 1),
                    std::clamp(static_cast<int>(at.imag()), 0, map.area().height - 1));
  }
  return values;
}

constexpr float kCalmRange = 0.09F;  // of brightness; coarse grain has less

// A line or two may cross the ring, so its extremes do not count.
bool is_calm(const Map& brightness, Place centre, double radius, float most_range = kCalmRange) {
  constexpr double kLeastRadius = 5;  // pixels of the map
  return std::ranges::all_of(std::array{1, 2}, [&](int times) {
    const std::vector<float> values =
        ring(brightness, centre, times * std::max(radius, kLeastRadius));
    return quantile(values, 0.8) - quantile(values, 0.2) < most_range;
  });
}

// The share of some places along it that are.
double calm_share(const Mark& mark, const Map& brightness, double scale,
                  float most_range = kCalmRange) {
  if (!mark.is_line() && !mark.is_curled()) {
    return is_calm(brightness, mark.centre / scale, mark.length / scale, most_range) ? 1 : 0;
  }
  constexpr size_t kPlaces = 8;
  size_t calm = 0;
  for (size_t i = 0; i < kPlaces; ++i) {
    calm += is_calm(brightness,
                    place_of(mark.pixels[i * (mark.pixels.size() - 1) / (kPlaces - 1)]) / scale, 0,
                    most_range)
                ? 1
                : 0;
  }
  return static_cast<double>(calm) / kPlaces;
}

struct Eye {
  Mark* mark;
  Place centre;
  double radius;  // at which the dark spot has ended
};

std::optional<Eye> eye_around(Mark& mark, const Map& brightness, double scale) {
  constexpr float kLightestPupil = 0.3F;
  constexpr float kLeastStep = 0.1F;  // from the pupil to most of what is around it
  constexpr int kSteps = 8;
  constexpr double kGrowth = 1.35;
  const Place centre = (mark.centre + Place(0.5, 0.5)) / scale;
  const double near =
      std::sqrt(static_cast<double>(mark.pixels.size()) / std::numbers::pi) / scale + 1.5;
  const float pupil = quantile(ring(brightness, centre, near), 0.2);
  if (mark.is_line() || pupil > kLightestPupil ||
      ring(brightness, centre, 0)[0] < pupil + kLeastStep) {
    return std::nullopt;
  }
  for (int step = 1; step <= kSteps; ++step) {
    if (const double radius = near * std::pow(kGrowth, step);
        quantile(ring(brightness, centre, radius), 0.2) > pupil + kLeastStep) {
      return Eye{&mark, centre, radius};
    }
  }
  return std::nullopt;
}

bool are_alike(const Mark& a, const Mark& b) {
  constexpr double kMostUnequal = 1.4;  // in area
  const auto [smaller, larger] = std::minmax({a.pixels.size(), b.pixels.size()});
  return static_cast<double>(larger) <= kMostUnequal * static_cast<double>(smaller);
}

bool are_a_pair(const Eye& a, const Eye& b, const Map& brightness) {
  constexpr double kNearest = 3;  // radii
  constexpr double kFarthest = 40;
  constexpr double kMostTilt = 0.5;  // a sine
  constexpr double kMostUnequal = 2;
  constexpr float kLeastLikeness = 0.2F;  // the share of their variance that they have in common
  const auto [smaller, radius] = std::minmax(a.radius, b.radius);
  const double distance = std::abs(a.centre - b.centre);
  if (!are_alike(*a.mark, *b.mark) || sine_between(a.centre - b.centre, 1) > kMostTilt ||
      radius > kMostUnequal * smaller || distance < kNearest * radius ||
      distance > kFarthest * radius) {
    return false;
  }
  std::vector<float> one;
  std::vector<float> other;
  for (const double times : {0.4, 0.7, 1.0, 1.4, 2.0, 2.8}) {
    std::ranges::copy(ring(brightness, a.centre, times * radius), std::back_inserter(one));
    std::ranges::copy(ring(brightness, b.centre, times * radius), std::back_inserter(other));
  }
  const float mean = (mean_of(one) + mean_of(other)) / 2;
  float common = 0;
  float all = 0;
  for (size_t i = 0; i < one.size(); ++i) {
    common += 2 * (one[i] - mean) * (other[i] - mean);
    all += (one[i] - mean) * (one[i] - mean) + (other[i] - mean) * (other[i] - mean);
  }
  return common > kLeastLikeness * all;
}

}  // namespace

bool Mark::is_line() const {
  constexpr double kLeastLength = 9;  // pixels
  constexpr double kLeastElongation = 3;
  return length > kLeastLength && elongation > kLeastElongation;
}

double Mark::straightness() const {
  return static_cast<double>(pixels.size()) * elongation / (length * length);
}

bool Mark::is_curled() const {
  constexpr double kLeastLength = 12;  // pixels
  constexpr double kMostStraight = 0.55;
  constexpr double kMostElongation = 9;  // a whisker bends less
  return length > kLeastLength && elongation < kMostElongation && straightness() < kMostStraight;
}

std::vector<Mark> marks_of(const Scores& scores, uint8_t least) {
  std::vector<Mark> marks;
  labelling::for_each_blob(scores, 0, [&](const std::vector<Point>& pixels) {
    if (std::ranges::any_of(pixels,
                            [&](Point at) { return scores(at.first, at.second) >= least; })) {
      Mark& mark = marks.emplace_back();
      mark.pixels = pixels;
      measure(mark);
    }
  });
  return marks;
}

// Among many short fibres, a fan stands out only when the long lines are counted by themselves.
void find_whiskers(std::span<Mark> marks, const Rect& bounds) {
  constexpr float kLeastOthers = 2;
  constexpr double kLeastElongation = 7;  // a fibre curls more
  const Neighbours all(marks, bounds, [](const Mark& mark) { return mark.is_line(); });
  for (const double least_length : {0, 50, 100}) {  // pixels
    const auto takes = [&](const Mark& mark) {
      return mark.elongation > kLeastElongation && mark.length > least_length;
    };
    const Neighbours lines(marks, bounds, takes);
    const float needed = kLeastOthers + lines.usual_count();
    for (const Mark& mark : marks) {
      float others = 0;
      if (takes(mark) && lines.count_around(mark) > needed) {
        lines.for_each_around(mark,
                              [&](const Mark* other) { others += fan_out(mark, *other) ? 1 : 0; });
      }
      if (others >= needed) {
        all.for_each_around(mark,
                            [&](Mark* other) { other->is_picture |= can_vouch_for(mark, *other); });
      }
    }
  }
}

void find_pieces(std::span<Mark> marks, const Image& image, const Scores& scores, uint8_t least,
                 const ParallelFor& parallel_for) {
  constexpr double kLongestPiece = 150;  // pixels; most of a scratch is worth filling
  parallel_for(static_cast<int>(marks.size()), [&](int i) {
    Mark& mark = marks[i];
    mark.is_picture =
        mark.is_picture || (mark.length < kLongestPiece && runs_on(mark, image, scores, least));
  });
}

void find_crowds(std::span<Mark> marks, const Rect& bounds) {
  constexpr float kTimesUsual = 2;
  constexpr float kLeastCrowd = 10;
  const Neighbours specks(marks, bounds, [](const Mark& mark) { return !mark.is_line(); });
  const float most = kTimesUsual * specks.usual_count() + kLeastCrowd;
  for (Mark& mark : marks) {
    mark.is_picture |= !mark.is_line() && specks.count_around(mark) > most;
  }
}

void find_clutter(std::span<Mark> marks, const Map& brightness, double scale) {
  constexpr int kSamples = 24;         // along each side
  constexpr double kLeastCalm = 0.12;  // of the sheet; less says nothing
  constexpr double kLeastBusy = 0.05;  // of the sheet; a large speck makes its own place busy
  constexpr double kTimesExpected = 3;
  constexpr double kByChance = 3;  // marks
  const Rect area = brightness.area();
  double calm_area = 0;
  for_each_pixel({0, 0, kSamples, kSamples}, [&](int i, int j) {
    const Place at((i + 0.5) * area.width / kSamples, (j + 0.5) * area.height / kSamples);
    calm_area += is_calm(brightness, at, 0) ? 1.0 / (kSamples * kSamples) : 0;
  });
  double busy = 0;
  double calm = 0;
  for (const Mark& mark : marks) {
    if (calm_share(mark, brightness, scale) < 1) {
      ++busy;
    } else if (!mark.is_picture) {
      ++calm;
    }
  }
  if (calm_area > kLeastCalm &&
      busy > kTimesExpected * calm * std::max(1 - calm_area, kLeastBusy) / calm_area + kByChance) {
    // Fur has quiet places too, so only a plainly calm ground now speaks for dust.
    for (Mark& mark : marks) {
      mark.is_picture = mark.is_picture || calm_share(mark, brightness, scale, kCalmRange / 2) < 1;
    }
  }
}

bool lies_on_calm_ground(const Mark& mark, const Map& brightness, double scale) {
  return calm_share(mark, brightness, scale) >= 1;
}

void find_ruled_lines(std::span<Mark> marks) {
  constexpr double kLevel = 0.03;  // a sine
  constexpr double kLeastElongation = 15;
  constexpr double kLeastStraight = 0.75;  // a fibre waves
  for (Mark& mark : marks) {
    mark.is_picture |= mark.elongation > kLeastElongation && mark.straightness() > kLeastStraight &&
                       std::min(std::abs(mark.axis.real()), std::abs(mark.axis.imag())) < kLevel;
  }
}

void find_large_details(std::span<Mark> marks, const Map& brightness, double scale) {
  constexpr double kThickPixels = 110;
  constexpr double kThickShare = 0.012;  // of the shorter side
  constexpr int kThinRadius = 3;         // pixels; a fibre or a scratch holds no such square
  const double side =
      kThickShare * scale * std::min(brightness.area().width, brightness.area().height);
  const double least = std::max(kThickPixels, side * side);
  for (Mark& mark : marks) {
    if (static_cast<double>(mark.pixels.size()) > least && !mark.is_picture) {
      Map shape(labelling::box_of(mark.pixels).grown(1), 1, 0);
      labelling::paint(mark.pixels, 1, shape);
      const Map thick = dilated(eroded(shape, kThinRadius), kThinRadius + 1);
      mark.is_picture =
          mean_of(values_of(product(thick, shape))) * static_cast<double>(shape.area().pixels()) >
              least &&
          calm_share(mark, brightness, scale) < 1;
    }
  }
}

void find_catchlights(std::span<Mark> marks, const Map& brightness, double scale) {
  constexpr size_t kMostEyes = 1000;  // more are a pattern, and would take long
  constexpr int kMostAlike = 150;     // among more marks of one size, pairs arise by chance
  constexpr int kMostAlikeEyes = 16;  // a group of more people has catchlights of many sizes
  std::vector<Eye> eyes;
  for (Mark& mark : marks) {
    if (const std::optional<Eye> eye = eye_around(mark, brightness, scale)) {
      eyes.push_back(*eye);
    }
  }
  if (eyes.size() > kMostEyes) {
    return;
  }
  std::erase_if(eyes, [&, all = eyes](const Eye& eye) {
    const auto is_alike = [&](const Mark& other) { return are_alike(*eye.mark, other); };
    return std::ranges::count_if(marks, is_alike) > kMostAlike ||
           std::ranges::count_if(all, [&](const Eye& other) { return is_alike(*other.mark); }) >
               kMostAlikeEyes;
  });
  for (size_t i = 0; i < eyes.size(); ++i) {
    for (size_t j = 0; j < i; ++j) {
      if (are_a_pair(eyes[i], eyes[j], brightness)) {
        eyes[i].mark->is_picture = eyes[j].mark->is_picture = true;
      }
    }
  }
}

}  // namespace edgewise::dust
