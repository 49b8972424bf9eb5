#include "operations/shared/runner.h"

#include <utility>

#include "error.h"
#include "host/buffer_image.h"
#include "host/gegl_host.h"
#include "image/blocks.h"
#include "image/scratch.h"

namespace edgewise {
namespace {

constexpr int64_t kMaxStudiedPixels = int64_t{1} << 32U;

std::atomic<int> live_runners = 0;

}  // namespace

Runner::Runner(std::unique_ptr<Filter> filter) : filter_(std::move(filter)) { ++live_runners; }

Runner::~Runner() {
  filter_.reset();
  if (--live_runners == 0) {
    Scratch::release_idle();
  }
}

Rect Runner::input_changed(const Input& input, const GeglRectangle& area) {
  const std::scoped_lock lock(mutex_);
  studied_.clear();
  if (failure_) {
    settings_changed_ = true;
  }
  catch_up(input);
  const Rect changed = to_image(area);
  if (cache_) {
    cache_->discard(needs_.study.empty() ? changed.grown(needs_.reach) : cache_->bounds());
  }
  return needs_.study.empty() ? with_margin_in_gegl(changed) : input_.extent;
}

Rect Runner::required(const Input& input, const GeglRectangle& area) {
  const std::scoped_lock lock(mutex_);
  catch_up(input);
  if (must_study()) {
    return input_.extent;
  }
  Rect computed = to_image(area);
  if (cache_) {
    for (const Rect& cell : cache_->missing_cells(to_image(area))) {
      computed = computed.joined(cell);
    }
  }
  return with_margin_in_gegl(computed);
}

void Runner::process(const Input& input, GeglBuffer* from, GeglBuffer* to,
                     const GeglRectangle& area) {
  const std::scoped_lock lock(mutex_);
  catch_up(input);
  const Rect wanted = to_image(area);
  if (wanted.empty()) {
    return;
  }
  try {
    const Host host = gegl_host(input_.format);
    const BufferImage source(from, input_.extent, input_.format);
    BufferImage target(to, input_.extent, input_.format);
    if (must_study()) {
      filter_->study(source, host);
      studied_ = needs_.study;
    }
    if (cache_) {
      cache_->copy(wanted, target, [&](Image& store, const Rect& cell) {
        filter_->render(source, store, cell, host);
      });
    } else {
      filter_->render(source, target, wanted, host);
    }
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

void Runner::catch_up(const Input& input) {
  if (settings_changed_.exchange(false) || input != input_) {
    if (input != input_) {
      studied_.clear();
    }
    input_ = input;
    failure_ = nullptr;
    try {
      configure();
    } catch (...) {
      failure_ = std::current_exception();
    }
  }
  if (failure_) {
    std::rethrow_exception(failure_);
  }
}

void Runner::configure() {
  cache_.reset();
  needs_ = filter_->configure();
  if (needs_.study != studied_) {
    studied_.clear();
  }
  if (must_study() && input_.extent.pixels() > kMaxStudiedPixels) {
    throw Error(translatable("The input is endless, or too large to learn from. Crop it first."));
  }
  if (const int side = preferred_block_side(needs_.reach); side > 0) {
    cache_.emplace(input_.extent, input_.format, side);
  }
}

bool Runner::must_study() const { return !needs_.study.empty() && studied_.empty(); }

Rect Runner::to_image(const GeglRectangle& area) const {
  // GEGL's own intersection copes with its infinite rectangle.
  GeglRectangle inside = to_gegl(input_.extent);
  gegl_rectangle_intersect(&inside, &inside, &area);
  return inside.width > 0 ? from_gegl(inside).moved(-input_.extent.x, -input_.extent.y) : Rect{};
}

Rect Runner::with_margin_in_gegl(const Rect& area) const {
  return area.empty() ? Rect{}
                      : area.moved(input_.extent.x, input_.extent.y)
                            .grown(needs_.reach)
                            .within(input_.extent);
}

}  // namespace edgewise
