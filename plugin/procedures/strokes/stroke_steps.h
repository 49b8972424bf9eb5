// SPDX-License-Identifier: LGPL-3.0-or-later
// A tool's strokes in the order in which they were painted, from those that its filter has kept. So
// each can correct the result of those before it.
#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "procedures/strokes/strokes.h"
#include "procedures/strokes/texture_marks.h"

namespace edgewise {

// A filter's marks, where they lie on its layer now.
struct KeptMarks {
  KeptMarks() = default;  // none
  KeptMarks(Marks placed, const Rect& place);

  std::shared_ptr<const Marks> marks;
  Pixels sheet;  // the strokes, to paint on; none if there are none
};

// It holds only plain data and Pixels.
struct StrokeSteps {
  StrokeSteps(const Call& call, Strokes& strokes, Layers& layers, const KeptMarks& kept);

  [[nodiscard]] std::string key() const;
  [[nodiscard]] Marks marks_after(size_t step, const Pixels& photo,
                                  const ParallelFor& parallel_for) const;

  // A white click on white changes no sheet. With it taken out of the marks before its step, it
  // is new all the same.
  void renew_click(size_t step, const Pixels& photo, Marks& before) const;

  // All that is painted after each step. There is at least one, which may be none.
  std::vector<Pixels> sheets;
  std::vector<canvas::Stroke> painted;  // what leads to each sheet but the first
  bool counts_every_click = false;
  std::shared_ptr<const Marks> beneath;  // kept strokes that the sheets do not show
};

// Keeps the state after each step, so that a new stroke costs one step and Undo none.
template <class State>
class Replay {
 public:
  // start() gives the state before the first step, and `heeded` the strokes that this has in it, if
  // any. Equal keys promise the same. next(state, before, now) may change the patch of `now`.
  template <class Start, class Next>
  const State& run(const std::string& key, const Start& start, const Marks* heeded,
                   const StrokeSteps& steps, const Pixels& photo, const Next& next,
                   const ParallelFor& parallel_for) {
    if (!first_ || key != key_) {
      forget();
      first_.emplace(start());
      key_ = key;
    }
    size_t same = 0;
    while (same < std::min(done_.size(), steps.sheets.size()) &&
           done_[same].first == steps.sheets[same]) {
      ++same;
    }
    for (size_t i = same; i < steps.sheets.size(); ++i) {
      if (i != done_.size() || !last_marks_) {
        last_marks_.reset();
        done_.erase(done_.begin() + static_cast<ptrdiff_t>(i), done_.end());
        last_marks_ = i > 0 ? steps.marks_after(i - 1, photo, parallel_for) : blank_marks(photo);
        if (i == 0 && heeded != nullptr) {
          last_marks_->lay_over(*heeded);
        }
      }
      Marks now = steps.marks_after(i, photo, parallel_for);
      if (steps.counts_every_click) {
        steps.renew_click(i, photo, *last_marks_);
      }
      State state = next(i > 0 ? done_.back().second : *first_, *last_marks_, now);
      done_.emplace_back(steps.sheets[i], std::move(state));
      last_marks_ = std::move(now);
    }
    return done_[steps.sheets.size() - 1].second;
  }

  void forget() {
    first_.reset();
    done_.clear();
    last_marks_.reset();
  }

 private:
  std::string key_;
  std::optional<State> first_;
  std::vector<std::pair<Pixels, State>> done_;
  std::optional<Marks> last_marks_;  // after the last of those
};

}  // namespace edgewise
