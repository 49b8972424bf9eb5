// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <gegl.h>

#include <atomic>
#include <exception>
#include <memory>
#include <mutex>
#include <optional>
#include <string>

#include "operations/shared/filter.h"
#include "operations/shared/result_cache.h"

namespace edgewise {

// What is connected to a pad.
struct Source {
  Rect extent;
  const Babl* format = nullptr;  // the working format

  bool operator==(const Source&) const = default;
};

struct Sources {
  Source main;
  std::optional<Source> aux;  // set if the operation has that pad, connected or not
  const Babl* output_format = nullptr;

  bool operator==(const Sources&) const = default;
};

// Runs one node's Filter, and knows what of its work is still good. Rectangles are in GEGL's
// coordinates.
class Runner {
 public:
  Runner(GeglOperation* operation, const FilterInfo& info);
  Runner(const Runner&) = delete;
  Runner& operator=(const Runner&) = delete;
  ~Runner();

  [[nodiscard]] const Filter& filter() const { return *filter_; }
  void settings_changed() noexcept { settings_changed_ = true; }

  // Returns the part of the output that the change affects.
  Rect input_changed(const Sources& sources, const GeglRectangle& area);

  // The part of a source that process() will read.
  Rect required(const Sources& sources, bool of_aux, const GeglRectangle& area);

  void process(const Sources& sources, GeglBuffer* from, GeglBuffer* aux, GeglBuffer* to,
               const GeglRectangle& area);

 private:
  void catch_up(const Sources& sources);
  void check_aux() const;
  void configure();
  [[nodiscard]] bool uses_cache(const Rect& area) const;
  [[nodiscard]] bool must_study() const;
  [[nodiscard]] Rect to_image(const GeglRectangle& area) const;
  [[nodiscard]] Rect with_margin_in_gegl(const Rect& area) const;

  std::mutex mutex_;
  std::atomic<bool> settings_changed_ = true;
  GeglOperation* operation_;
  AuxLayout aux_layout_;
  std::unique_ptr<Filter> filter_;
  Sources sources_;
  Rect frame_;  // the output's extent
  Needs needs_;
  std::exception_ptr failure_;  // kept, so that a hopeless job is not tried again for every strip
  std::string studied_;
  std::optional<ResultCache> cache_;
  bool wants_squares_ = false;
};

}  // namespace edgewise
