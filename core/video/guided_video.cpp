#include "video/guided_video.h"

#include <algorithm>
#include <deque>
#include <vector>

#include "guided/box_sums.h"
#include "guided/channels.h"
#include "image/raster.h"

#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "video/guided_video.cpp"
#include <hwy/foreach_target.h>

#include "simd-inl.h"
// This needs the short names above.
#include "guided/window-inl.h"

HWY_BEFORE_NAMESPACE();
namespace edgewise::HWY_NAMESPACE {
namespace {

using guided::BoxSums;
using guided::Rows;

// One block's way through time. A frame is read, then fitted once the frames after it are read, and
// written once those are fitted.
template <int kColors>
class Column {
 public:
  Column(const video::Clip& clip, const video::GuidedSettings& settings, const Rect& area,
         const Rect& bounds, const ParallelFor& parallel_for)
      : clip_(clip),
        settings_(settings),
        area_(area),
        known_(area.grown(2 * settings.radius).within(bounds)),
        parallel_for_(parallel_for) {}

  void run(const std::function<void(double)>& progress) {
    const int lag = settings_.frame_radius;
    for (int newest = 0; newest < clip_.frames + 2 * lag; ++newest) {
      if (newest < clip_.frames) {
        read(newest);
      }
      if (newest >= lag && newest - lag < clip_.frames) {
        fit(newest - lag);
      }
      if (newest >= 2 * lag) {
        write(newest - 2 * lag);
        progress((newest - 2 * lag + 1.0) / clip_.frames);
      }
      if (newest - 3 * lag == first_) {
        frames_.pop_front();
        ++first_;
      }
    }
  }

 private:
  static constexpr int kSums = Window<kColors>::kSums;
  static constexpr int kFits = guided::fit_count(kColors, kColors);
  static constexpr guided::Center kMiddle{0.5F, 0.5F, 0.5F};

  struct Frame {
    Raster pixels;
    std::vector<Map> fits;  // times the weight
  };

  Frame& frame(int time) { return frames_[time - first_]; }

  void read(int time) {
    Raster& pixels = frames_.emplace_back(Frame{read_area(*clip_.open(time), known_), {}}).pixels;
    guided::center_on(kMiddle, guided::Basis::kOpponent, pixels.color, known_);
  }

  // Calls take(x, y, sums) with the sums of terms(frame, x, y, sums) over each box in x, y and t.
  template <int kCount, class Terms, class Take>
  void sum_boxes(int time, const Rect& area, const Terms& add_terms, const Take& take) {
    const auto make_terms = [&](const Rows& rows) HWY_ATTR {
      for (int i = 0; i < rows.width; i += kLanes) {
        Floats sums[kCount];
        std::fill_n(sums, kCount, splat(0));
        for (int t = std::max(0, time - settings_.frame_radius);
             t <= std::min(clip_.frames - 1, time + settings_.frame_radius); ++t) {
          add_terms(frame(t), rows.x + i, rows.y, sums);
        }
        for (int k = 0; k < kCount; ++k) {
          store(sums[k], rows[k] + i);
        }
      }
    };
    for_each_vector_tile(area, known_, 192, parallel_for_, [&](const Rect& tile) HWY_ATTR {
      BoxSums box(kCount, settings_.radius, known_, tile, make_terms);
      for (int y = tile.y; y < tile.bottom(); ++y) {
        const Rows rows = box.next_row();
        for (int i = 0; i < tile.width; i += kLanes) {
          Floats sums[kCount];
          for (int k = 0; k < kCount; ++k) {
            sums[k] = load(rows[k] + i);
          }
          take(tile.x + i, y, sums);
        }
      }
    });
  }

  static HWY_INLINE void add_moments(const Raster& pixels, int x, int y, Floats* sums) {
    const Floats weight = load(pixels.weight, x, y);
    sums[0] = sums[0] + weight;
    for (int i = 0; i < kColors; ++i) {
      const Floats weighted = weight * load(pixels.color[i], x, y);
      sums[1 + i] = sums[1 + i] + weighted;
      for (int j = i; j < kColors; ++j) {
        Floats& sum = sums[1 + kColors + triangle_index(i, j)];
        sum = hn::MulAdd(weighted, load(pixels.color[j], x, y), sum);
      }
    }
  }

  void fit(int time) {
    Frame& own = frame(time);
    for (int k = 0; k < kFits; ++k) {
      own.fits.emplace_back(known_);
    }
    const auto epsilon = static_cast<float>(settings_.smoothing * settings_.smoothing);
    sum_boxes<kSums>(
        time, area_.grown(settings_.radius).within(known_),
        [](const Frame& other, int x, int y, Floats* sums)
            HWY_ATTR { add_moments(other.pixels, x, y, sums); },
        [&](int x, int y, const Floats* sums) HWY_ATTR {
          Window<kColors> window;
          Floats fits[kFits];
          window.fit_itself(window.factor(sums, inverse_or_zero(sums[0]), epsilon), fits);
          for (int k = 0; k < kFits; ++k) {
            store(fits[k] * load(own.pixels.weight, x, y), own.fits[k], x, y);
          }
        });
  }

  void write(int time) {
    const Raster& own = frame(time).pixels;
    ColorPlanes result(known_, kColors);
    sum_boxes<kFits + 1>(
        time, area_,
        [](const Frame& other, int x, int y, Floats* sums) HWY_ATTR {
          for (int k = 0; k <= kFits; ++k) {
            sums[k] = sums[k] + load(k < kFits ? other.fits[k] : other.pixels.weight, x, y);
          }
        },
        [&](int x, int y, const Floats* sums) HWY_ATTR {
          for (int i = 0; i < kColors; ++i) {
            Floats value = sums[triangle_size(kColors) + i];
            for (int j = 0; j < kColors; ++j) {
              value = hn::MulAdd(sums[triangle_index(i, j)], load(own.color[j], x, y), value);
            }
            store(value * inverse_or_zero(sums[kFits]), result[i], x, y);
          }
        });
    guided::restore_from(kMiddle, guided::Basis::kOpponent, result, area_);
    Plane<float> original;
    clip_.open(time)->read(area_, original);
    Plane<float> packed(area_, kColors + 1);
    blend({result, own.weight}, original, packed);
    clip_.open_output(time)->write(packed);
  }

  const video::Clip& clip_;
  const video::GuidedSettings& settings_;
  Rect area_;
  Rect known_;
  const ParallelFor& parallel_for_;
  std::deque<Frame> frames_;
  int first_ = 0;
};

void smooth_column(const video::Clip& clip, const video::GuidedSettings& settings, const Rect& area,
                   const Image& first, const Host& host) {
  if (first.colors() == 1) {
    Column<1>(clip, settings, area, first.bounds(), host.parallel_for).run(host.progress);
  } else {
    Column<3>(clip, settings, area, first.bounds(), host.parallel_for).run(host.progress);
  }
}

}  // namespace
}  // namespace edgewise::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace edgewise {

HWY_EXPORT(smooth_column);

void video::smooth(const Clip& clip, const GuidedSettings& settings, const Host& host) {
  const std::unique_ptr<const Image> first = clip.open(0);
  const std::vector<Rect> blocks = split(first->bounds(), 1024, 512);
  for (size_t i = 0; i < blocks.size(); ++i) {
    Host part = host;
    part.progress = [&](double fraction) {
      host.progress((static_cast<double>(i) + fraction) / static_cast<double>(blocks.size()));
    };
    HWY_DYNAMIC_DISPATCH(smooth_column)(clip, settings, blocks[i], *first, part);
  }
}

}  // namespace edgewise
#endif
