// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/strokes/last_strokes.h"

#include <cstring>
#include <span>
#include <string>

#include "procedures/call/drawable_argument.h"

namespace edgewise {
namespace {

// The layer's ID comes first. Then each stroke has this head, and the x and y of its points.
struct Head {
  canvas::Paint paint;
  double diameter;
  size_t points;
};

std::string parasite_name(const Call& call) {
  return std::string(gimp_procedure_get_name(call.procedure)) + "-painted";
}

template <class Value>
void append(std::vector<std::byte>& bytes, const Value& value) {
  const auto own = std::as_bytes(std::span(&value, 1));
  bytes.insert(bytes.end(), own.begin(), own.end());
}

template <class Value>
bool take(std::span<const std::byte>& bytes, Value& value) {
  if (bytes.size() < sizeof value) {
    return false;
  }
  std::memcpy(&value, bytes.data(), sizeof value);
  bytes = bytes.subspan(sizeof value);
  return true;
}

}  // namespace

void remember_strokes(const Call& call, const std::vector<canvas::Stroke>& strokes) {
  std::vector<std::byte> bytes;
  append(bytes, gimp_item_get_id(GIMP_ITEM(call.drawable)));
  for (const canvas::Stroke& stroke : strokes) {
    append(bytes, Head{stroke.paint, stroke.diameter, stroke.points.size()});
    for (const canvas::Point& point : stroke.points) {
      append(bytes, point);
    }
  }
  gimp_attach_parasite(
      Parasite(gimp_parasite_new(parasite_name(call).c_str(), 0, bytes.size(), bytes.data()),
               gimp_parasite_free)
          .get());
}

std::vector<canvas::Stroke> recall_strokes(const Call& call) {
  const Parasite parasite(gimp_get_parasite(parasite_name(call).c_str()), gimp_parasite_free);
  if (!parasite) {
    return {};
  }
  std::span bytes(static_cast<const std::byte*>(parasite->data), parasite->size);
  gint32 id = 0;
  if (!take(bytes, id) || id != gimp_item_get_id(GIMP_ITEM(call.drawable))) {
    return {};
  }
  std::vector<canvas::Stroke> strokes;
  for (Head head{}; take(bytes, head);) {
    canvas::Stroke& stroke = strokes.emplace_back(canvas::Stroke{head.paint, head.diameter, {}});
    for (canvas::Point point; stroke.points.size() < head.points && take(bytes, point);) {
      stroke.points.push_back(point);
    }
  }
  return strokes;
}

}  // namespace edgewise
