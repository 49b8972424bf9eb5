// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-select-subject cuts out a subject from a click, a stroke or a rough selection.

#include <array>

#include "host/messages.h"
#include "procedures/learning/cut_out_session.h"
#include "procedures/learning/network_notice.h"
#include "procedures/learning/subject_session.h"
#include "procedures/output/mask_output.h"
#include "procedures/procedures.h"
#include "procedures/strokes/selecting_dialog.h"
#include "procedures/strokes/strokes_argument.h"

namespace edgewise {
namespace {

constexpr std::array kProperties{"contrast", "shift-edge"};
constexpr OperationSettings kEdge{"edgewise:refine-mask", kProperties};

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("_Cut Out..."));
  gimp_procedure_set_documentation(
      procedure, _("Select a subject, hair and all, from a click, a stroke or a rough outline"),
      _("Takes the strokes, and the selection as a rough outline. One of the two is enough."),
      nullptr);
  add_strokes_argument(procedure,
                       _("A layer on which white adds to the subject, and black takes away"));
  add_mask_arguments(procedure);
  add_network_argument(procedure);
  kEdge.add_to(procedure);
  gimp_procedure_add_boolean_argument(
      procedure, "from-selection", _("Start from the selectio_n"),
      _("The selection, if there is one, is a rough outline of the subject"), TRUE,
      G_PARAM_READWRITE);
}

Plan plan(const Call& call, Strokes& strokes, CutOutSession& session, Layers& layers) {
  const NetworkUse use = network_use(call);
  const CutOutMarks marks{layers.pixels(call.drawable),
                          {call, strokes, layers, {}},
                          argument<gboolean>(call.config, "from-selection") != 0
                              ? layers.selected_part(call.drawable)
                              : std::nullopt,
                          use,
                          session.network().key(use)};
  const matte::Finish finish{argument<double>(call.config, "contrast"),
                             argument<double>(call.config, "shift-edge")};
  return {.key = marks.steps.key() + marks.key_without_strokes() + std::to_string(finish.contrast) +
                 ' ' + std::to_string(finish.shift),
          .photo = marks.photo,
          .shows = Shows::kMask,
          .start = [&session, marks, finish](int factor, const StopFlag* stop) {
            return session.matte(marks, finish, factor, stop);
          }};
}

void ask(const Call& call, Tool& tool, Strokes& strokes, CutOutSession& session) {
  g_object_set(call.config, "from-selection", TRUE, nullptr);
  Dialog dialog(call, kEdge.operation);
  NetworkNotice notice(dialog, session.network(), kColorsDecide,
                       [&] { return network_use(call) != NetworkUse::kOff; });
  GtkWidget* from_selection = dialog.control("from-selection");
  dialog.show_if(from_selection, [&] { return has_selection(call.drawable); });
  ask_for_selection(
      call, tool, strokes, dialog,
      {.settings = Dialog::column({from_selection, dialog.controls({"contrast", "shift-edge"})}),
       .notice = notice.widget(),
       .advanced = dialog.control("network"),
       .check =
           [&] {
             return session.last_stroke_did_little()
                        ? _("That stroke changed only a small place. For a whole part, brush "
                            "along it, and erase any opposite stroke on it.")
                        : nullptr;
           },
       .is_stale = [&] { return notice.update(); }});
}

Results run(const Call& given) {
  const Call call = with_strokes(given);
  Strokes strokes(call, StrokeMeaning::kCutOut);
  CutOutSession session;
  Tool tool([&](Layers& layers) { return plan(call, strokes, session, layers); });
  if (call.asks()) {
    ask(call, tool, strokes, session);
  }
  Results results = strokes.deliver_with([&] {
    return deliver_mask(call, tool, text_argument(call.config, "output"), /*removes_spill=*/true);
  });
  session.network().say_why_not(call, kColorsDecide);
  return results;
}

}  // namespace

Procedure select_subject_procedure() {
  return {"plug-in-edgewise-select-subject", describe, run, Menu::kCutOut};
}

}  // namespace edgewise
