// SPDX-License-Identifier: LGPL-3.0-or-later
// Edgewise's filters for any program, in C or C++. docs/library.md has an example.
//
// Every filter reads `input` and fills `output`, which has the same size and channels and may be
// the same pixels. It returns NULL, or else a sentence that says what was wrong, and then leaves
// `output` as it was. That sentence lasts until the thread's next call. Any number of threads may
// call at once.
#ifndef EDGEWISE_H
#define EDGEWISE_H

#include <stddef.h>  // NOLINT(modernize-deprecated-headers): this is C

#if defined(_WIN32) && defined(EDGEWISE_BUILDING)
#define EDGEWISE_API __declspec(dllexport)
#elif defined(__GNUC__) && !defined(_WIN32)
#define EDGEWISE_API __attribute__((visibility("default")))
#else
#define EDGEWISE_API
#endif

#ifdef __cplusplus
extern "C" {
#endif

// A view of the caller's pixels: sRGB, with 0 for black and 1 for white, and straight alpha.
struct EdgewiseImage {
  float* pixels;  // interleaved, from the top left
  int width;
  int height;
  int channels;   // 1 grey, 2 grey and alpha, 3 RGB, 4 RGB and alpha
  size_t stride;  // floats from one row to the next, or 0 if the rows have no gaps
};

// The caller's threads. Where a filter gets NULL instead, it runs on the calling thread.
struct EdgewiseThreads {
  // Calls work(job) on up to `count` threads at once, and returns when all of them have.
  void (*run)(void* pool, int count, void (*work)(void* job), void* job);
  void* pool;
  int count;  // of the threads in the pool
};

struct EdgewiseRect {
  int x;
  int y;
  int width;
  int height;
};

// A `patch` must lie wholly inside the image.

// Removes the texture that `patch` shows, wherever it occurs, or with NULL every texture. `size` is
// the coarsest detail to remove, up to 1000 pixels, and 0 measures it. `amount` is from -2 to 1.
EDGEWISE_API const char* edgewise_smooth_texture(const struct EdgewiseImage* input,
                                                 const struct EdgewiseImage* output,
                                                 const struct EdgewiseRect* patch, double size,
                                                 double amount,
                                                 const struct EdgewiseThreads* threads);

// Lifts paper, print dots or grain off the whole picture. `patch` is a calm place that shows the
// texture, 24 pixels long or more, or NULL. `pattern` and `grain`, from 0 to 1, are how much of its
// regular and of its irregular part goes. A picture without such a texture stays as it is.
EDGEWISE_API const char* edgewise_lift_texture(const struct EdgewiseImage* input,
                                               const struct EdgewiseImage* output,
                                               const struct EdgewiseRect* patch, double pattern,
                                               double grain, const struct EdgewiseThreads* threads);

// Fills specks, fibres and thin scratches. `sensitivity` is from 0 to 1, and usually 0.5. `size` is
// the width of the largest marks, up to 80 pixels, and 0 measures it.
EDGEWISE_API const char* edgewise_remove_dust(const struct EdgewiseImage* input,
                                              const struct EdgewiseImage* output,
                                              double sensitivity, double size,
                                              const struct EdgewiseThreads* threads);

// `radius` is from 1 to 128, and `iterations` from 1 to 10.
EDGEWISE_API const char* edgewise_co_occurrence(const struct EdgewiseImage* input,
                                                const struct EdgewiseImage* output, int radius,
                                                int iterations,
                                                const struct EdgewiseThreads* threads);

// `guide` has the input's size, or is NULL for the input itself. `radius` is from 1 to 256, and
// `smoothing` from 0.001 to 10.
EDGEWISE_API const char* edgewise_guided_filter(const struct EdgewiseImage* input,
                                                const struct EdgewiseImage* guide,
                                                const struct EdgewiseImage* output, int radius,
                                                double smoothing,
                                                const struct EdgewiseThreads* threads);

// `threshold` is from 0 to 255.
EDGEWISE_API const char* edgewise_texture_filter(const struct EdgewiseImage* input,
                                                 const struct EdgewiseImage* output,
                                                 double threshold,
                                                 const struct EdgewiseThreads* threads);

// `spatial_sigma` is from 0.1 to 100 pixels, and `range_sigma` from 0.1 to 1000 units of CIE Lab.
EDGEWISE_API const char* edgewise_bilateral(const struct EdgewiseImage* input,
                                            const struct EdgewiseImage* output,
                                            double spatial_sigma, double range_sigma,
                                            const struct EdgewiseThreads* threads);

// `radius` is from 1 to 64, and `smoothing` from 0.001 to 10.
EDGEWISE_API const char* edgewise_weighted_median(const struct EdgewiseImage* input,
                                                  const struct EdgewiseImage* output, int radius,
                                                  double smoothing,
                                                  const struct EdgewiseThreads* threads);

#ifdef __cplusplus
}
#endif

#endif
