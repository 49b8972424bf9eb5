// SPDX-License-Identifier: LGPL-3.0-or-later
#include "canvas/plan_runner.h"

#include <cmath>
#include <utility>
#include <vector>

#include "host/messages.h"
#include "image/tiling.h"

namespace edgewise::canvas {
namespace {

using Clock = std::chrono::steady_clock;
using std::chrono_literals::operator""ms;

// No tool computes more pixels than this in the time that is worth a draft.
constexpr int64_t kLargeView = 2'000'000;
// A draft that is enlarged more than this looks like a blur, and says nothing about a filter.
constexpr double kLargestDraftZoom = 4;
// Up to this scale, a pixel of the screen is the mean of at least four of a result at half size.
constexpr double kLargestScaleForHalfSize = 0.25;
// If the last result took less, a draft would only flicker.
constexpr auto kWorthADraft = 300ms;
// A plan is not stopped for this long, or a slider in motion would never show anything.
constexpr auto kTimeForAFirstPicture = 200ms;
// Pixels. The view can change between two pieces, and a piece keeps all threads busy.
constexpr int kPieceWidth = 4096;
constexpr int kPieceHeight = 256;
// Pixels around the view, so that a short drag needs no work and a long one makes no slivers.
constexpr int kSpareMargin = 64;

Region owned(cairo_region_t* region) { return {region, cairo_region_destroy}; }

std::vector<Rect> missing_pieces(const Rect& wanted, const Region& done) {
  const cairo_rectangle_int_t all = to_cairo(wanted);
  const Region missing = owned(cairo_region_create_rectangle(&all));
  cairo_region_subtract(missing.get(), done.get());
  std::vector<Rect> pieces;
  for (int i = 0; i < cairo_region_num_rectangles(missing.get()); ++i) {
    cairo_rectangle_int_t part{};
    cairo_region_get_rectangle(missing.get(), i, &part);
    for (const Rect& piece :
         split({part.x, part.y, part.width, part.height}, kPieceWidth, kPieceHeight)) {
      pieces.push_back(piece);
    }
  }
  return pieces;
}

Pixels room_for(const Renderer& renderer) {
  const GeglRectangle extent = to_gegl(renderer.extent);
  return Pixels(Owned<GeglBuffer>(gegl_buffer_new(&extent, renderer.format)));
}

void render(const Renderer& renderer, const Rect& area, const Pixels& target) {
  std::vector<std::byte> values(area.pixels() * babl_format_get_bytes_per_pixel(renderer.format));
  renderer.read(area, renderer.format, values.data());
  const GeglRectangle rectangle = to_gegl(area);
  gegl_buffer_set(target.buffer(), &rectangle, 0, renderer.format, values.data(),
                  GEGL_AUTO_ROWSTRIDE);
}

// A result at one size, as far as it has been rendered.
struct Sheet {
  explicit Sheet(Renderer source)
      : renderer(std::move(source)),
        pixels(room_for(renderer)),
        done(owned(cairo_region_create())) {}

  [[nodiscard]] bool covers(const Rect& area) const {
    return holds(done, area.within(renderer.extent));
  }

  Renderer renderer;
  Pixels pixels;
  Region done;
};

}  // namespace

struct PlanRunner::Request {
  Plan plan;
  Rect visible;
  double scale;
  bool finishing;
};

class PlanRunner::Work {
 public:
  explicit Work(PlanRunner& owner) : owner_(owner) {}

  void run(const Request& request) noexcept {
    guarded([&] { carry_out(request); },
            [&](const char* text) {
              if (!is_raised(stop())) {
                guarded([&] { fail(request.plan.key, text); }, [](const char*) {});
              }
            });
  }

 private:
  [[nodiscard]] const StopFlag* stop() const { return &owner_.worker_.stop_flag(); }

  void carry_out(const Request& request) {
    const Plan& plan = request.plan;
    if (plan.key != result_.key) {
      full_.reset();
      half_.reset();
      result_ = {};
      result_.key = plan.key;
      result_.shows = plan.shows;
    }
    const bool is_new = !full_ && !half_;
    if (!request.finishing && (is_new || has_zoomed_far_out(request))) {
      make_draft(request);
    }
    const Clock::time_point start = Clock::now();
    const bool is_halved = needs_only_half_size(request);
    const bool is_complete = is_halved ? make_half_size(plan) : make_full_size(request);
    if (is_new && is_complete) {
      is_slow_ = Clock::now() - start > kWorthADraft;
    }
    // A part of this result is better than none of it, but worse than all of an earlier one.
    if (is_complete || (!is_halved && result_.serial != 0)) {
      publish();
    }
  }

  [[nodiscard]] bool has_zoomed_far_out(const Request& request) const {
    return full_ && request.visible.pixels() > kLargeView && !full_->covers(request.visible);
  }

  // Of a small part of a huge photo, the true result takes less time than all of it at half size.
  [[nodiscard]] bool needs_only_half_size(const Request& request) const {
    return request.plan.is_alike_at_half_size && !request.finishing &&
           request.scale <= kLargestScaleForHalfSize &&
           2 * request.visible.pixels() > request.plan.photo.place().pixels() &&
           !(full_ && full_->covers(request.visible));
  }

  // These two give whether the picture is complete.
  bool make_half_size(const Plan& plan) {
    Sheet& half = half_ ? *half_ : half_.emplace(plan.start(2, stop()));
    if (!fill(half, half.renderer.extent)) {
      return false;
    }
    result_.draft = half.pixels;
    result_.draft_factor = 2;
    result_.full = {};  // a piece of it would show its border
    result_.done = {};
    return true;
  }

  bool make_full_size(const Request& request) {
    Sheet& full = full_ ? *full_ : full_.emplace(request.plan.start(1, stop()));
    const Rect& extent = full.renderer.extent;
    const Rect around_view = request.visible.within(extent).grown(kSpareMargin).within(extent);
    const bool is_complete = request.finishing
                                 ? request.plan.is_delivered && fill(full, extent)
                                 : full.covers(request.visible) || fill(full, around_view);
    result_.full = full.pixels;
    result_.done = full.done;
    return is_complete;
  }

  void make_draft(const Request& request) {
    const Plan& plan = request.plan;
    const double megapixels = static_cast<double>(plan.photo.place().pixels()) / 1e6;
    const int factor =
        plan.draft_megapixels > 0
            ? static_cast<int>(std::lround(std::sqrt(megapixels / plan.draft_megapixels)))
            : 1;
    // The view may have grown since the last result.
    const bool is_large = request.visible.pixels() > kLargeView;
    if (result_.draft || factor < 2 || !(is_slow_ || is_large) ||
        (plan.shows == Shows::kPicture && request.scale * factor > kLargestDraftZoom)) {
      return;
    }
    // A thin stroke can vanish from a draft. A true failure comes again at full size.
    guarded(
        [&] {
          const Renderer renderer = plan.start(factor, stop());
          const Pixels draft = room_for(renderer);
          render(renderer, renderer.extent, draft);
          result_.draft = draft;
          result_.draft_factor = factor;
          publish();
        },
        [](const char*) {});
    throw_if_raised(stop());
  }

  // Gives false if it made way for another view.
  bool fill(Sheet& sheet, const Rect& wanted) {
    const std::vector<Rect> pieces = missing_pieces(wanted, sheet.done);
    for (size_t i = 0; i < pieces.size(); ++i) {
      throw_if_raised(stop());
      if (i > 0 && owner_.worker_.has_waiting_job()) {
        return false;
      }
      render(sheet.renderer, pieces[i], sheet.pixels);
      const cairo_rectangle_int_t piece = to_cairo(pieces[i]);
      sheet.done = owned(cairo_region_copy(sheet.done.get()));
      cairo_region_union_rectangle(sheet.done.get(), &piece);
      const double fraction = static_cast<double>(i + 1) / static_cast<double>(pieces.size());
      owner_.worker_.post([&owner = owner_, fraction] { owner.progress_ = fraction; });
    }
    return true;
  }

  void publish() {
    result_.serial = ++serial_;
    owner_.worker_.post([&owner = owner_, result = result_] {
      if (owner.plan_) {
        owner.result_ = result;
      }
    });
  }

  void fail(const std::string& key, const std::string& text) {
    result_ = {};
    owner_.worker_.post([&owner = owner_, key, text] {
      if (owner.plan_ && owner.plan_->key == key) {
        owner.failure_ = text;
        owner.result_ = {};
      }
    });
  }

  PlanRunner& owner_;
  Result result_;
  std::optional<Sheet> full_;
  std::optional<Sheet> half_;
  int serial_ = 0;
  bool is_slow_ = true;
};

PlanRunner::PlanRunner() : work_(std::make_unique<Work>(*this)) {}

PlanRunner::~PlanRunner() = default;

void PlanRunner::set_plan(std::optional<Plan> plan) {
  if (!plan) {
    worker_.submit([] {}, Worker::Running::kStops);
    result_ = {};
    submitted_key_.clear();
  }
  if (!plan || !plan_ || plan->key != plan_->key) {
    failure_.clear();
    due_ = true;
  }
  plan_ = std::move(plan);
}

void PlanRunner::set_view(const Viewport& view) {
  due_ = due_ || (!finishing_ && view.visible() != visible_);
  visible_ = view.visible();
  scale_ = view.scale();
}

void PlanRunner::set_finishing(bool finishing) {
  due_ = due_ || finishing != finishing_;
  finishing_ = finishing;
}

bool PlanRunner::poll() {
  const bool is_busy = worker_.deliver();
  if (!due_ || !plan_ || !failure_.empty()) {
    return is_busy;
  }
  const bool is_spared = is_busy && plan_->key != submitted_key_ && result_.key != submitted_key_ &&
                         Clock::now() - submitted_at_ < kTimeForAFirstPicture;
  if (!is_spared && (finishing_ || !visible_.empty())) {
    submit();
  }
  return true;
}

void PlanRunner::submit() {
  if (!plan_) {
    return;
  }
  const bool is_new = plan_->key != submitted_key_;
  worker_.submit([work = work_.get(),
                  request = Request{*plan_, visible_, scale_, finishing_}] { work->run(request); },
                 is_new ? Worker::Running::kStops : Worker::Running::kGoesOn);
  if (is_new) {
    submitted_key_ = plan_->key;
    submitted_at_ = Clock::now();
  }
  progress_ = 0;
  due_ = false;
}

}  // namespace edgewise::canvas
