// SPDX-License-Identifier: LGPL-3.0-or-later
#pragma once

#include <glib-object.h>

#include <memory>

namespace edgewise {

// One reference to a GObject.
struct Unref {
  void operator()(gpointer object) const { g_object_unref(object); }
};
template <class Object>
using Owned = std::unique_ptr<Object, Unref>;

// Memory that GLib allocated.
struct Free {
  void operator()(gpointer memory) const { g_free(memory); }
};
template <class T>
using Allocated = std::unique_ptr<T, Free>;

}  // namespace edgewise
