#include "operations/shared/runner.h"

#include <utility>

#include "error.h"
#include "host/buffer_image.h"
#include "host/gegl_host.h"
#include "image/scratch.h"
#include "image/tiling.h"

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

Rect Runner::input_changed(const Sources& sources, const GeglRectangle& area) {
  const std::scoped_lock lock(mutex_);
  studied_.clear();
  if (failure_) {
    settings_changed_ = true;
  }
  catch_up(sources);
  const Rect changed = to_image(area);
  if (cache_) {
    cache_->discard(needs_.study.empty() ? changed.grown(needs_.reach) : cache_->bounds());
  }
  return needs_.study.empty() ? with_margin_in_gegl(changed) : input_.extent;
}

Rect Runner::required(const Sources& sources, const GeglRectangle& area) {
  const std::scoped_lock lock(mutex_);
  catch_up(sources);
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

void Runner::process(const Sources& sources, GeglBuffer* from, GeglBuffer* aux, GeglBuffer* to,
                     const GeglRectangle& area) {
  const std::scoped_lock lock(mutex_);
  catch_up(sources);
  const Rect wanted = to_image(area);
  if (wanted.empty()) {
    return;
  }
  try {
    const Host host = gegl_host(input_.format);
    const BufferImage source(from, input_.extent, input_.format);
    BufferImage target(to, input_.extent, input_.format);
    std::optional<BufferImage> second;
    if (aux_ && aux != nullptr) {
      second.emplace(aux, input_.extent, aux_->format);
    } else if (aux_) {
      // GEGL gives no buffer for an area that lies outside the source.
      second.emplace(input_.extent, aux_->format);
    }
    const Inputs inputs{source, second ? &*second : nullptr};
    if (must_study()) {
      filter_->study(inputs, host);
      studied_ = needs_.study;
    }
    if (cache_) {
      cache_->copy(wanted, target, [&](Image& store, const Rect& cell) {
        filter_->render(inputs, store, cell, host);
      });
    } else {
      filter_->render(inputs, target, wanted, host);
    }
  } catch (...) {
    failure_ = std::current_exception();
    throw;
  }
}

void Runner::catch_up(const Sources& sources) {
  const bool replaced = sources != Sources{input_, aux_};
  if (settings_changed_.exchange(false) || replaced) {
    if (replaced) {
      studied_.clear();
    }
    input_ = sources.main;
    aux_ = sources.aux;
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
  if (aux_ && aux_->extent.empty()) {
    throw Error(translatable("It needs a second image: choose one for its aux input."));
  }
  if (aux_ && aux_->extent.within(input_.extent).empty()) {
    throw Error(translatable("The second image, its aux input, lies outside the layer."));
  }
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
