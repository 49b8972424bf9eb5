// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/learning/cut_out_session.h"

#include "host/formats.h"
#include "host/gegl_host.h"
#include "image/tiling.h"
#include "ops/maps/maps.h"
#include "ops/resample/enlarge.h"
#include "procedures/learning/subject_session.h"
#include "tools/cutout/lasso.h"
#include "tools/cutout/subject_odds.h"
#include "tools/scribble/correction.h"
#include "tools/scribble/stroke_reading.h"
#include "tools/subject/guessing.h"

namespace edgewise {
namespace {

constexpr int kTileSide = 128;

Map odds_of(const Labels& labels) {
  return map_of(labels.area(),
                [&](int x, int y) { return labels(x, y) == scribble::kObject ? 1 : -1; });
}

// The strokes as solid paints in sRGB.
class SolidStrokes {
 public:
  SolidStrokes(const Pixels& photo, const Pixels& strokes, const ParallelFor& parallel_for)
      : below_(photo.image()),
        painted_(strokes.buffer(), photo.place(),
                 working_format(is_grey(strokes.format()) ? strokes.format() : nullptr)),
        reading_(below_, painted_, scribble::StrokeKind::kWhiteAndBlack, parallel_for),
        solid_(reading_.solid(below_, painted_)) {}

  [[nodiscard]] const Image* image() const { return solid_.get(); }

 private:
  BufferImage below_;
  BufferImage painted_;
  scribble::StrokeReading reading_;
  std::unique_ptr<const Image> solid_;
};

}  // namespace

// The edge at one size. A slider does not work it out again.
struct CutOutSession::Drawing {
  Drawing(std::string name, const Pixels& pixels, const Pixels& sheet, const Map& odds,
          const Rect& frame, const ParallelFor& parallel_for)
      : key(std::move(name)),
        photo(pixels.image()),
        strokes(sheet ? std::make_unique<SolidStrokes>(pixels, sheet, parallel_for) : nullptr),
        edge(photo, odds.copy(), paints(), parallel_for, frame) {}

  [[nodiscard]] const Image* paints() const { return strokes ? strokes->image() : nullptr; }

  std::string key;
  BufferImage photo;
  std::unique_ptr<SolidStrokes> strokes;
  cutout::Edge edge;
};

std::string CutOutMarks::key_without_strokes() const {
  return photo.key() + (selection ? selection->key() : "") + '/' + network_key;
}

const scribble::Pyramid& CutOutSession::pyramid(const Pixels& photo,
                                                const ParallelFor& parallel_for) {
  if (photo != photo_) {
    pyramid_ = std::make_unique<scribble::Pyramid>(photo.image(), parallel_for);
    photo_ = photo;
  }
  return *pyramid_;
}

// A selection that is too thin for an outline is a stroke.
CutOutSession::State CutOutSession::start(const CutOutMarks& marks,
                                          const cutout::Segmenter* segmenter,
                                          const ParallelFor& parallel_for) {
  if (!marks.selection) {
    return {};
  }
  const BufferImage mask = marks.selection->mask();
  Marks drawn = blank_marks(marks.photo);
  drawn.white = read_patch(mask, marks.selection->bounds, parallel_for);
  if (!subject::is_outline(mask, parallel_for)) {
    return {std::make_shared<Map>(corrected(nullptr, blank_marks(marks.photo), drawn, marks,
                                            segmenter, parallel_for)),
            {}};
  }
  const Rect area = drawn.white.area();
  return {std::make_shared<Map>(
              segmenter != nullptr
                  ? cutout::odds_within(drawn.white, mask.bounds(), *segmenter)
                  : map_of(area, [&](int x, int y) { return drawn.white(x, y) - 0.5F; })),
          {}};
}

Map CutOutSession::corrected(const Map* odds, const Marks& before, const Marks& now,
                             const CutOutMarks& marks, const cutout::Segmenter* segmenter,
                             const ParallelFor& parallel_for) {
  if (odds == nullptr && is_blank(now.white)) {
    throw Error(scribble::kOnlyBlackStrokes);
  }
  if (segmenter != nullptr) {
    const Map blank = cutout::blank_odds(marks.photo.place());
    return cutout::corrected(odds != nullptr ? *odds : blank, before, now, *segmenter);
  }
  const scribble::Pyramid& photo = pyramid(marks.photo, parallel_for);
  const Rect area = photo.levels[0].area();
  const Labels strokes = scribble::strokes_on(area, now);
  if (odds == nullptr) {
    return odds_of(scribble::find_object(photo, strokes, true, parallel_for));
  }
  const Map old = resized_onto(*odds, area);
  const Labels object = labels_of(area, [&](int x, int y) {
    return old(x, y) > 0 ? scribble::kObject : scribble::kBackground;
  });
  return odds_of(scribble::corrected(photo, object, scribble::strokes_on(area, before), strokes,
                                     parallel_for));
}

const CutOutSession::State& CutOutSession::replayed(const CutOutMarks& marks,
                                                    const StopFlag* stop) {
  if (!marks.selection && !marks.steps.sheets.back()) {
    if (marks.use != NetworkUse::kOff && stop != nullptr) {
      network_.begin(marks.photo, stop);
    }
    throw Error(kMarkTheSubject);
  }
  const cutout::Segmenter* segmenter = network_.segmenter(marks.photo, marks.use, stop);
  const ParallelFor parallel_for = gegl_host(marks.photo.format(), stop).parallel_for;
  const Rect bounds = marks.photo.image().bounds();
  const auto first = [&] {
    first_ = start(marks, segmenter, parallel_for);
    first_.frame = first_.odds ? cutout::frame_of(*first_.odds, bounds) : Rect();
    return first_;
  };
  const auto next = [&](const State& last, const Marks& before, const Marks& now) {
    if (now.has_strokes_of(before)) {
      return last;
    }
    const bool starts_again = !last.odds || cutout::erases_stroke(before, now);
    if (starts_again && !now.has_strokes()) {
      return first_;
    }
    try {
      const Marks none(now.white.area());
      auto found = std::make_shared<Map>(corrected((starts_again ? first_ : last).odds.get(),
                                                   starts_again ? none : before, now, marks,
                                                   segmenter, parallel_for));
      const bool has_dialog = stop != nullptr;
      return State{found,
                   {},
                   has_dialog && cutout::changed_only_its_place(*found, before, now),
                   cutout::frame_of(*found, bounds, last.frame)};
    } catch (const Error&) {
      return State{{}, std::current_exception()};
    }
  };
  const State& state = replay_.run(marks.key_without_strokes(), first, nullptr, marks.steps,
                                   marks.photo, next, parallel_for);
  did_little_ = state.did_little;
  if (state.failure) {
    std::rethrow_exception(state.failure);
  }
  if (!state.odds) {
    throw Error(kMarkTheSubject);
  }
  return state;
}

Renderer CutOutSession::matte(const CutOutMarks& marks, const matte::Finish& finish, int factor,
                              const StopFlag* stop) {
  const State& state = replayed(marks, stop);
  const ParallelFor parallel_for = gegl_host(marks.photo.format(), stop).parallel_for;
  const Pixels photo = marks.photo.reduced(factor);
  std::shared_ptr<const Drawing>& kept = drawings_[factor > 1 ? 1 : 0];
  if (const std::string key = photo.key() + marks.steps.key() + marks.key_without_strokes();
      !kept || kept->key != key) {
    kept = std::make_shared<Drawing>(key, photo, marks.steps.sheets.back().reduced(factor),
                                     *state.odds, over(state.frame, factor), parallel_for);
  }
  return renderer_of(
      photo.place(), data_format(), [=, drawing = kept](Image& output, const Rect& area) {
        for_each_tile(area, kTileSide, kTileSide, parallel_for, [&](const Rect& tile) {
          write_opaque(
              std::array{drawing->edge.matte(drawing->photo, drawing->paints(), tile, finish)},
              tile, output);
        });
      });
}

}  // namespace edgewise
