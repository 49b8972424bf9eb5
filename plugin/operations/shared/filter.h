// SPDX-License-Identifier: LGPL-3.0-or-later
// What an operation has to provide. The rest is written once, in this folder: formats, regions,
// threads, caching, statistics that go stale, and failure.
#pragma once

#include <gegl-plugin.h>

#include <bit>
#include <cstdint>
#include <memory>
#include <string>

#include "host/menus.h"
#include "image/host.h"
#include "image/image.h"

namespace edgewise {

struct Needs {
  // How far from an output pixel render() reads the input.
  int reach = 0;
  // Not empty if the filter must see the whole input first. It names every setting that study()
  // uses, and study() runs again only when this text or the input changes.
  std::string study;
  // The side of the squares that render() is best asked for, if the reach does not tell.
  int block_side = 0;
};

// A text for Needs::study that differs whenever one of the numbers does.
template <class... Numbers>
std::string key_of(Numbers... numbers) {
  return ((std::to_string(std::bit_cast<uint64_t>(static_cast<double>(numbers))) + ' ') + ...);
}

// An XCF file keeps a double as a float. A setting rounded alike reopens to the same pixels.
inline double as_stored(double setting) { return static_cast<float>(setting); }

struct Inputs {
  const Image& main;
  const Image* aux;  // set if the operation has an aux pad
};

enum class AuxLayout : uint8_t {
  kAligned,   // it has main's bounds, and is transparent where it ends
  kSameSize,  // it must be as large as main, wherever it lies
  kSetsSize,  // the output has its bounds; all of main is read, so the filter must study
};

// The formats of the pads. They start as working formats, with the output like the input.
struct Formats {
  const Babl* input;
  const Babl* aux;
  const Babl* output;
};

struct Sizes {
  Rect input;
  Rect output;
};

// Any method may throw. The operation then passes its input through, and says why once.
class Filter {
 public:
  Filter() = default;
  Filter(const Filter&) = delete;
  Filter& operator=(const Filter&) = delete;
  virtual ~Filter() = default;

  // For masks, depths and the like. `stored` is the format of the input's source, or null.
  virtual void choose(Formats& /*formats*/, const Babl* /*stored*/) const {}

  // Reads the properties. It runs first, and again when they or the input's format change.
  virtual Needs configure(const Sizes& sizes) = 0;

  virtual void study(const Inputs& /*inputs*/, const Host& /*host*/) {}

  // After study(): whether the image stays as it is, because nothing was found in it.
  [[nodiscard]] virtual bool found_nothing() const { return false; }
  // What a user is then told, or null if that is plain enough.
  [[nodiscard]] virtual const char* why_nothing() const { return nullptr; }

  // Writes `area` of the output. A pixel's result must not depend on the area.
  virtual void render(const Inputs& inputs, Image& output, const Rect& area, const Host& host) = 0;
};

struct FilterInfo {
  const char* name;
  const char* title = nullptr;  // only without a menu label
  const char* summary;
  Menu menu = Menu::kTop;
  const char* menu_label = nullptr;  // null if a procedure has the entry
  std::unique_ptr<Filter> (*create)(GeglOperation* operation);
  // Only for an operation with an aux pad, which it then requires.
  const char* aux_label = nullptr;
  const char* aux_help = nullptr;
  AuxLayout aux_layout = AuxLayout::kAligned;
};

template <class Kind>
std::unique_ptr<Filter> create_filter(GeglOperation* operation) {
  return std::make_unique<Kind>(operation);
}

// Call this from the operation's gegl_op_class_init.
void define_filter(GeglOperationClass* operation_class, const FilterInfo& info);

}  // namespace edgewise
