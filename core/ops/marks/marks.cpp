// SPDX-License-Identifier: LGPL-3.0-or-later
#include "ops/marks/marks.h"

#include "base/model_words.h"
#include "image/tiling.h"
#include "ops/labelling/regions.h"
#include "ops/maps/maps.h"
#include "ops/recognition/recognition.h"
#include "ops/resample/reduce.h"

namespace edgewise {
namespace {

constexpr std::string_view kMagic = "edgewise-strokes";
constexpr int kVersion = 4;
constexpr int kMaxPixels = 1 << 22;  // well above those of a study copy

enum Stored : uint8_t { kNothing, kWhite, kBlack, kPatch };

}  // namespace

bool Marks::has_strokes() const { return !is_blank(white) || !is_blank(black); }

bool Marks::has_strokes_of(const Marks& other) const {
  const Rect& area = white.area();
  bool is_same = area == other.white.area();
  for (int y = area.y; y < area.bottom() && is_same; ++y) {
    is_same = std::equal(white.row(y), white.row(y) + area.width, other.white.row(y)) &&
              std::equal(black.row(y), black.row(y) + area.width, other.black.row(y));
  }
  return is_same;
}

void Marks::lay_over(const Marks& earlier) {
  if (earlier.white.area() != white.area()) {
    return;
  }
  for_each_pixel(white.area(), [&](int x, int y) {
    if (white(x, y) == 0 && black(x, y) == 0) {
      white(x, y) = earlier.white(x, y);
      black(x, y) = earlier.black(x, y);
    }
  });
}

Map read_patch(const Image& mask, const Rect& within, const ParallelFor& parallel_for) {
  const int factor = study_factor(mask.bounds());
  Map patch(reduced(mask.bounds(), factor), 1, 0);
  const int side = divide_up(kSmallBlockWidth, factor);
  for_each_tile(over(within, factor), side, side, parallel_for, [&](const Rect& cells) {
    const Raster pixels = read_area(mask, under(cells, factor).within(mask.bounds()));
    const Map shares = averaged_onto(map_of(pixels.area(),
                                            [&](int x, int y) {
                                              return std::clamp(pixels.color[0](x, y), 0.0F, 1.0F) *
                                                     pixels.weight(x, y);
                                            }),
                                     cells);
    for_each_pixel(cells, [&](int x, int y) { patch(x, y) = shares(x, y); });
  });
  return patch;
}

std::optional<Marks> carried(const Marks& marks, const recognition::Thumbnail& known,
                             const StudyCopy& copy, const ParallelFor& parallel_for) {
  const std::optional<recognition::Match> match =
      recognition::recognize(copy, known, parallel_for).match;
  if (!match) {
    return std::nullopt;
  }
  const recognition::Pose pose =
      match->pose.scaled({1.0 / known.overview.width, 1.0 / known.overview.height});
  const Rect area = copy.pixels.area();
  const Rect from = marks.patch.area();
  Marks result(area);
  for_each_pixel(area, [&](int x, int y) {
    const recognition::Place part =
        pose.to_model({(x + 0.5) / area.width, (y + 0.5) / area.height});
    if (part[0] >= 0 && part[0] < 1 && part[1] >= 0 && part[1] < 1) {
      const auto i = static_cast<int>(part[0] * from.width);
      const auto j = static_cast<int>(part[1] * from.height);
      result.patch(x, y) = marks.patch(i, j);
      result.white(x, y) = marks.white(i, j);
      result.black(x, y) = marks.black(i, j);
    }
  });
  return result;
}

Map joined_to_strokes(const Map& changes, const Map& strokes) {
  Map joined(changes.area(), 1, 0);
  labelling::for_each_blob(
      larger_of(changes, strokes), 0, [&](const std::vector<labelling::Point>& pixels) {
        if (std::ranges::any_of(pixels,
                                [&](const auto& at) { return strokes(at.first, at.second) > 0; })) {
          for (const auto& [x, y] : pixels) {
            joined(x, y) = 1;
          }
        }
      });
  return joined;
}

std::string format_marks(const Marks& marks) {
  const Rect area = marks.patch.area();
  const float half = quantile(values_of(marks.patch), 1) / 2;
  std::vector<uint8_t> values;
  for_each_pixel(area, [&](int x, int y) {
    if (marks.white(x, y) > 0 || marks.black(x, y) > 0) {
      values.push_back(marks.white(x, y) > 0 ? kWhite : kBlack);
    } else {
      values.push_back(marks.patch(x, y) > half ? kPatch : kNothing);
    }
  });
  std::string text = std::string(kMagic) + ' ';
  write_number(text, kVersion, '\n');
  write_number(text, area.width, ' ');
  write_number(text, area.height, '\n');
  write_runs(text, values, area.width);
  return text.append("end\n");
}

Marks parse_marks(std::string_view text) {
  ModelReader reader(text);
  reader.expect(kMagic);
  reader.expect_version(kVersion);
  const int width = reader.number(1, kMaxPixels);
  const int height = reader.number(1, kMaxPixels / round_up(width, kMaxLanes));
  const std::vector<uint8_t> values = reader.runs(width, height, kPatch);
  reader.expect_end();
  Marks marks({0, 0, width, height});
  const uint8_t* value = values.data();
  for_each_pixel(marks.patch.area(), [&](int x, int y) {
    marks.white(x, y) = *value == kWhite ? 1 : 0;
    marks.black(x, y) = *value == kBlack ? 1 : 0;
    marks.patch(x, y) = *value++ == kPatch ? 1 : 0;
  });
  return marks;
}

}  // namespace edgewise
