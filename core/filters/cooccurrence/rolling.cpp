// SPDX-License-Identifier: LGPL-3.0-or-later
#include "filters/cooccurrence/rolling.h"

#include <utility>

namespace edgewise::cooccurrence {

std::unique_ptr<Image> roll(const Image& input, const Model* fixed, const LearnSettings& learning,
                            const Settings& settings, const Host& host) {
  Settings once = settings;
  once.iterations = 1;
  std::unique_ptr<Image> result;
  for (int iteration = 0; iteration < settings.iterations; ++iteration) {
    const Image& current = result ? *result : input;
    const std::optional<Model> model =
        fixed != nullptr ? *fixed : learn(current, nullptr, learning, host);
    if (!model) {
      break;
    }
    std::unique_ptr<Image> next = host.new_image(input);
    Smoother(*model, once, input.format()).run(current, *next, input.bounds(), host.parallel_for);
    result = std::move(next);
  }
  return result;
}

}  // namespace edgewise::cooccurrence
