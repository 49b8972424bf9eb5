// SPDX-License-Identifier: LGPL-3.0-or-later
// Removes a model's texture from one image, or every texture.
#pragma once

#include <optional>

#include "grain/base.h"
#include "region/model.h"
#include "region/outline.h"

namespace edgewise::grain {

struct Settings {
  double size = 0;  // 0 is the measured one
  float amount = 1;
  float keep_fine = 0;
  bool shows_mask = false;
};

class Smoother {
 public:
  // Reads all of the image, and finds the region. No setting makes it do that again.
  Smoother(const Image& image, const region::Model* model, double tolerance, const Host& host);

  // How far run() reads around `area`.
  static int reach(const Rect& bounds);

  [[nodiscard]] double measured_size() const { return grain_.size; }

  void run(const Image& input, Image& output, const Rect& area, const Settings& settings,
           const ParallelFor& parallel_for);

 private:
  region::StudyCopy copy_;
  double tolerance_;
  region::Grain grain_;
  std::optional<region::Outline> outline_;
  Map added_;  // by white strokes
  Base base_;
  double size_of_base_ = -1;
};

}  // namespace edgewise::grain
