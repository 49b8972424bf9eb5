// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/call/drawable_argument.h"

#include <cstring>
#include <string>

#include "base/error.h"

namespace edgewise {
namespace {

std::string parasite_name(const Call& call, const char* name) {
  return std::string(gimp_procedure_get_name(call.procedure)) + '-' + name;
}

GimpDrawable* remembered(const Call& call, const char* name) {
  const Parasite parasite(gimp_get_parasite(parasite_name(call, name).c_str()), gimp_parasite_free);
  gint32 id = 0;
  if (!parasite || parasite->size != sizeof id) {
    return nullptr;
  }
  std::memcpy(&id, parasite->data, sizeof id);
  return gimp_drawable_get_by_id(id);
}

}  // namespace

void add_drawable_argument(GimpProcedure* procedure, const char* name, const char* label,
                           const char* help) {
  gimp_procedure_add_drawable_argument(procedure, name, label, help, TRUE,
                                       GParamFlags(G_PARAM_READWRITE | GIMP_PARAM_DONT_SERIALIZE));
}

GimpDrawable* drawable_argument(const Call& call, const char* name) {
  // libgimp keeps its own reference for as long as the procedure runs.
  auto* drawable = argument<GimpDrawable*>(call.config, name);
  if (drawable != nullptr) {
    g_object_unref(drawable);
  }
  return drawable;
}

void remember_drawable(const Call& call, const char* name) {
  GimpDrawable* drawable = drawable_argument(call, name);
  if (drawable != nullptr && call.mode != GIMP_RUN_NONINTERACTIVE) {
    const gint32 id = gimp_item_get_id(GIMP_ITEM(drawable));
    const Parasite parasite(gimp_parasite_new(parasite_name(call, name).c_str(), 0, sizeof id, &id),
                            gimp_parasite_free);
    gimp_attach_parasite(parasite.get());
  }
}

GimpDrawable* required_drawable(const Call& call, const char* name, const char* message) {
  GimpDrawable* drawable = drawable_argument(call, name);
  if (drawable == nullptr) {
    throw Error(message);
  }
  remember_drawable(call, name);
  return drawable;
}

void recall_drawable(const Call& call, const char* name, Recall recall) {
  if (call.mode == GIMP_RUN_NONINTERACTIVE || drawable_argument(call, name) != nullptr) {
    return;
  }
  GimpDrawable* found = remembered(call, name);
  if (found != nullptr && recall != Recall::kInAnyImage &&
      gimp_item_get_image(GIMP_ITEM(found)) != call.image) {
    found = nullptr;
  }
  for (const int places : {-1, 1}) {
    if (recall == Recall::kOrNeighbor && (found == nullptr || found == call.drawable)) {
      found = neighbor_of(call.drawable, places);
    }
  }
  g_object_set(call.config, name, found, nullptr);
}

GimpDrawable* neighbor_of(GimpDrawable* layer, int places) {
  GimpItem* item = GIMP_ITEM(layer);
  if (gimp_item_is_layer(item) == 0) {
    return nullptr;
  }
  GimpImage* image = gimp_item_get_image(item);
  GimpItem* parent = gimp_item_get_parent(item);
  const Allocated<GimpItem*> siblings(
      parent != nullptr ? gimp_item_get_children(parent)
                        : reinterpret_cast<GimpItem**>(gimp_image_get_layers(image)));
  const int place = gimp_image_get_item_position(image, item) + places;
  return place >= 0 ? GIMP_DRAWABLE(siblings.get()[place]) : nullptr;
}

}  // namespace edgewise
