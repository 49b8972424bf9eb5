// SPDX-License-Identifier: LGPL-3.0-or-later
// Connects a Filter to the virtual functions of GeglOperation.

#include "operations/shared/filter.h"

#include <cstring>
#include <mutex>

#include "host/buffer_image.h"
#include "host/failure_handover.h"
#include "host/formats.h"
#include "host/messages.h"
#include "operations/shared/runner.h"

namespace edgewise {
namespace {

G_DEFINE_QUARK(edgewise_class_data, class_data)
G_DEFINE_QUARK(edgewise_runner, runner)
G_DEFINE_QUARK(edgewise_last_message, last_message)

struct ClassData {
  FilterInfo info;
  decltype(GObjectClass::set_property) store_property;
};

const ClassData& class_data_of(gpointer operation) {
  return *static_cast<ClassData*>(g_type_get_qdata(G_OBJECT_TYPE(operation), class_data_quark()));
}

Runner* existing_runner(gpointer operation) {
  return static_cast<Runner*>(g_object_get_qdata(G_OBJECT(operation), runner_quark()));
}

Runner& runner_of(GeglOperation* operation) {
  static std::mutex creation;
  const std::scoped_lock lock(creation);
  if (existing_runner(operation) == nullptr) {
    g_object_set_qdata_full(G_OBJECT(operation), runner_quark(),
                            new Runner(operation, class_data_of(operation).info),
                            [](gpointer runner) { delete static_cast<Runner*>(runner); });
  }
  return *existing_runner(operation);
}

// An endless source is cut to what leaves room for margins in an int.
Rect extent_of(GeglOperation* operation, const char* pad) {
  constexpr int kLimit = 1 << 29;
  const GeglRectangle limits{-kLimit, -kLimit, 2 * kLimit, 2 * kLimit};
  GeglRectangle extent{};
  if (const GeglRectangle* box = gegl_operation_source_get_bounding_box(operation, pad)) {
    gegl_rectangle_intersect(&extent, box, &limits);
  }
  return from_gegl(extent);
}

bool has_aux(GeglOperation* operation) {
  return class_data_of(operation).info.aux_label != nullptr;
}

// process() meets the same failure, and reports it.
void ignore(const char* /*text*/) {}

Formats formats_of(GeglOperation* operation) {
  const Babl* stored = gegl_operation_get_source_format(operation, "input");
  const Babl* aux =
      has_aux(operation) ? gegl_operation_get_source_format(operation, "aux") : nullptr;
  Formats formats{working_format(stored), working_format(aux), working_format(stored)};
  guarded([&] { runner_of(operation).filter().choose(formats, stored); }, ignore);
  return formats;
}

Sources sources_of(GeglOperation* operation) {
  const Formats formats = formats_of(operation);
  return {{extent_of(operation, "input"), formats.input},
          has_aux(operation) ? std::optional(Source{extent_of(operation, "aux"), formats.aux})
                             : std::nullopt,
          formats.output};
}

// GIMP asks for many strips, and one message is enough. It shows only those of GEGL's log domain.
void report_once(GeglOperation* operation, const char* text) {
  GObject* object = G_OBJECT(operation);
  if (g_strcmp0(text, static_cast<char*>(g_object_get_qdata(object, last_message_quark()))) != 0) {
    g_object_set_qdata_full(object, last_message_quark(), g_strdup(text), g_free);
    g_log("GEGL", G_LOG_LEVEL_MESSAGE, _("%s left the image unchanged. %s"),
          class_data_of(operation).info.name, text);
  }
}

void set_property(GObject* object, guint id, const GValue* value, GParamSpec* spec) {
  class_data_of(object).store_property(object, id, value, spec);
  if (Runner* runner = existing_runner(object)) {
    runner->settings_changed();
  }
}

void prepare(GeglOperation* operation) {
  const Formats formats = formats_of(operation);
  gegl_operation_set_format(operation, "input", formats.input);
  gegl_operation_set_format(operation, "output", formats.output);
  if (has_aux(operation)) {
    gegl_operation_set_format(operation, "aux", formats.aux);
  }
}

GeglRectangle get_bounding_box(GeglOperation* operation) {
  const bool from_aux = class_data_of(operation).info.aux_layout == AuxLayout::kSetsSize &&
                        !extent_of(operation, "aux").empty() &&
                        !extent_of(operation, "input").empty();
  const GeglRectangle* box =
      gegl_operation_source_get_bounding_box(operation, from_aux ? "aux" : "input");
  return box != nullptr ? *box : GeglRectangle{};
}

GeglRectangle get_required_for_output(GeglOperation* operation, const char* pad,
                                      const GeglRectangle* area) {
  GeglRectangle required = *area;
  const bool of_aux = g_strcmp0(pad, "aux") == 0;
  guarded(
      [&] {
        required = to_gegl(runner_of(operation).required(sources_of(operation), of_aux, *area));
      },
      ignore);
  return required;
}

GeglRectangle get_invalidated_by_change(GeglOperation* operation, const char* /*pad*/,
                                        const GeglRectangle* area) {
  GeglRectangle affected{};
  guarded(
      [&] { affected = to_gegl(runner_of(operation).input_changed(sources_of(operation), *area)); },
      ignore);
  gegl_rectangle_bounding_box(&affected, &affected, area);
  return affected;
}

// Pixels are always computed at full size. GEGL scales them down for a zoomed-out view, which
// therefore matches the final image.
gboolean process(GeglOperation* operation, GeglOperationContext* context, const char* output_pad,
                 const GeglRectangle* area, int /*level*/) {
  const Owned<GObject> input(gegl_operation_context_dup_object(context, "input"));
  const Owned<GObject> aux(has_aux(operation) ? gegl_operation_context_dup_object(context, "aux")
                                              : nullptr);
  const bool filtered = guarded(
      [&] {
        runner_of(operation).process(sources_of(operation), GEGL_BUFFER(input.get()),
                                     GEGL_BUFFER(aux.get()),
                                     gegl_operation_context_get_target(context, output_pad), *area);
      },
      [&](const char* text) {
        if (!hand_over_failure(operation->node, text)) {
          report_once(operation, text);
        }
      });
  // A procedure asks for itself what was found.
  if (filtered && g_object_get_data(G_OBJECT(operation->node), kFoundNothingKey) != nullptr &&
      !are_failures_taken_over(operation->node)) {
    if (const char* text = existing_runner(operation)->filter().why_nothing()) {
      report_once(operation, text);
    }
  }
  if (!filtered) {
    gegl_operation_context_set_object(context, output_pad, input.get());
  }
  return TRUE;
}

// GIMP's search and dialogs show the title, so it must have the words of the menu entry.
Allocated<char> title_of(const FilterInfo& info) {
  if (info.menu_label == nullptr) {
    return Allocated<char>(g_strdup(info.title));
  }
  char** parts = g_strsplit(info.menu_label, "_", -1);
  const Allocated<char> title(g_strjoinv("", parts));
  g_strfreev(parts);
  return Allocated<char>(g_strchomp(g_strndup(title.get(), strcspn(title.get(), "."))));
}

}  // namespace

void define_filter(GeglOperationClass* operation_class, const FilterInfo& info) {
  GObjectClass* object_class = G_OBJECT_CLASS(operation_class);
  auto* data = g_new(ClassData, 1);  // lives as long as the type
  *data = {info, object_class->set_property};
  g_type_set_qdata(G_TYPE_FROM_CLASS(operation_class), class_data_quark(), data);

  object_class->set_property = set_property;
  operation_class->prepare = prepare;
  operation_class->get_bounding_box = get_bounding_box;
  operation_class->get_required_for_output = get_required_for_output;
  operation_class->get_invalidated_by_change = get_invalidated_by_change;
  operation_class->process = process;
  if (info.aux_label != nullptr) {
    GEGL_OPERATION_COMPOSER_CLASS(operation_class)->aux_label = info.aux_label;
    GEGL_OPERATION_COMPOSER_CLASS(operation_class)->aux_description = info.aux_help;
  }
  // The core shares out the work itself. GEGL's own split would repeat margins and statistics.
  operation_class->threaded = FALSE;
  gegl_operation_class_set_keys(operation_class, "name", info.name, "title", title_of(info).get(),
                                "description", info.summary, "categories", "enhance:blur", nullptr);
  if (info.menu_label != nullptr) {
    gegl_operation_class_set_keys(operation_class, "gimp:menu-path", menu_path(info.menu),
                                  "gimp:menu-label", info.menu_label, nullptr);
  }
}

}  // namespace edgewise
