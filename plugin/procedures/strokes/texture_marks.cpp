// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/strokes/texture_marks.h"

#include "tools/scribble/stroke_reading.h"

namespace edgewise {

const StudyCopy& StudyCopies::of(const Pixels& photo, const ParallelFor& parallel_for) {
  if (!copy_ || key_ != photo.key()) {
    copy_.emplace(photo.image(), parallel_for);
    key_ = photo.key();
  }
  return *copy_;
}

Marks blank_marks(const Pixels& photo) {
  const Rect bounds = photo.image().bounds();
  return Marks(reduced(bounds, study_factor(bounds)));
}

Marks texture_marks(const Pixels& photo, const std::optional<SelectedPart>& patch,
                    const Pixels& strokes, const ParallelFor& parallel_for) {
  Marks marks = blank_marks(photo);
  if (patch) {
    marks.patch = read_patch(patch->mask(), patch->bounds, parallel_for);
  }
  if (strokes) {
    const BufferImage image = photo.image();
    const BufferImage painted = strokes.over(photo.place());
    const scribble::StrokeReading reading(image, painted, scribble::StrokeKind::kWhiteAndBlack,
                                          parallel_for);
    const Labels labels = scribble::read_reduced_marks(*reading.solid(image, painted),
                                                       study_factor(image.bounds()), parallel_for);
    marks.white = where_is(labels, scribble::kObject);
    marks.black = where_is(labels, scribble::kBackground);
  }
  return marks;
}

}  // namespace edgewise
