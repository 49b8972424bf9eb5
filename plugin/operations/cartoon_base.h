// SPDX-License-Identifier: LGPL-3.0-or-later
// What the two cartoon operations share.
#pragma once

#include <memory>
#include <optional>

#include "operations/shared/filter.h"
#include "tools/cartoon/enlarged.h"

namespace edgewise {

class CartoonBase : public Filter {
 public:
  void study(const Inputs& inputs, const Host& host) final;
  void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) final;

 protected:
  // `settings` are for a scale of 1.
  Needs use(const cartoon::Settings& settings, double scale, const Rect& bounds);

 private:
  cartoon::Settings settings_;
  bool enlarges_ = false;
  std::optional<cartoon::Enlarged> enlarged_;
  std::unique_ptr<Image> whole_;
};

template <class Properties>
class Cartoon : public CartoonBase {
 public:
  explicit Cartoon(const Properties& properties) : o_(properties) {}

  Needs configure(const Sizes& sizes) override {
    return use({.colors = {as_stored(o_.spatial_sigma), as_stored(o_.range_sigma), o_.iterations},
                .edge_iterations = o_.edge_iterations,
                .edge_sigma = as_stored(o_.edge_sigma),
                .edge_sensitivity = o_.edge_sensitivity,
                .edge_sharpness = o_.edge_sharpness,
                .levels = o_.levels,
                .level_sharpness = o_.level_sharpness},
               as_stored(o_.scale), sizes.input);
  }

 private:
  const Properties& o_;
};

}  // namespace edgewise
