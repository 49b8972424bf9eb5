// SPDX-License-Identifier: LGPL-3.0-or-later
#include "procedures/strokes/selecting_dialog.h"

#include "host/messages.h"
#include "procedures/preview/mask_view.h"

namespace edgewise {

void ask_for_selection(const Call& call, Tool& tool, Strokes& strokes, Dialog& dialog,
                       const SelectingControls& own) {
  GtkWidget* layer = Strokes::layer_control(dialog);
  GtkWidget* advanced = own.advanced != nullptr ? Dialog::column({own.advanced, layer}) : layer;
  tool.ask(dialog,
           {.drawable = call.drawable,
            .hint = own.hint != nullptr
                        ? own.hint
                        : _("Add what is missing, and take away what is too much. Then press OK."),
            .controls = Dialog::column({view_controls(dialog), own.settings,
                                        dialog.control("output"), strokes.keep_control(dialog),
                                        Dialog::folded(_("_Advanced"), advanced),
                                        own.notice != nullptr ? own.notice : Dialog::column({})}),
            .paint_state = strokes.paint_state(),
            .check = own.check,
            .is_stale = own.is_stale});
}

}  // namespace edgewise
