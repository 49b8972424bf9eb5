// SPDX-License-Identifier: LGPL-3.0-or-later
// plug-in-edgewise-batch runs an operation over all images of a folder.

#include "host/messages.h"
#include "procedures/batch/dialogs.h"
#include "procedures/learning/model_file.h"
#include "procedures/procedures.h"

namespace edgewise {
namespace {

void describe(GimpProcedure* procedure) {
  gimp_procedure_set_menu_label(procedure, _("Filter a _Folder..."));
  gimp_procedure_set_documentation(procedure, _("Run a filter over all images of a folder"),
                                   _("The results keep their names, formats and metadata. A file "
                                     "that fails is reported and skipped."),
                                   nullptr);
  // With any other action, GIMP drops a path that does not suit it and runs us with none.
  gimp_procedure_add_file_argument(procedure, "input-folder", _("_Input folder"),
                                   _("The images to filter"), GIMP_FILE_CHOOSER_ACTION_ANY, TRUE,
                                   nullptr, G_PARAM_READWRITE);
  gimp_procedure_add_file_argument(procedure, "output-folder", _("O_utput folder"),
                                   _("Where the results go. It is made if it is missing."),
                                   GIMP_FILE_CHOOSER_ACTION_ANY, TRUE, nullptr, G_PARAM_READWRITE);
  gimp_procedure_add_string_argument(procedure, "operation", _("Filter"),
                                     _("An operation of Edgewise with one input"),
                                     "edgewise:guided-filter", G_PARAM_READWRITE);
  gimp_procedure_add_string_argument(procedure, "settings", _("Settings"),
                                     _("Words like radius=6 smoothing=0.2"), "", G_PARAM_READWRITE);
  add_model_file_argument(procedure, _("A saved model for all images, if the operation takes one"));
  gimp_procedure_add_boolean_argument(procedure, "skip-existing", _("S_kip images that are done"),
                                      _("Leave files that are already in the output folder"), FALSE,
                                      G_PARAM_READWRITE);
  gimp_procedure_add_int_argument(procedure, "part", _("Part"),
                                  _("Which share of the files to take, from 1"), 1, 1 << 16, 1,
                                  G_PARAM_READWRITE);
  gimp_procedure_add_int_argument(procedure, "parts", _("Parts"),
                                  _("How many runs share the folder"), 1, 1 << 16, 1,
                                  G_PARAM_READWRITE);
  gimp_procedure_add_int_argument(
      procedure, "quality", _("_Quality"),
      _("For JPEG, WebP, AVIF, HEIC and JPEG XL, from 1 to 100. 0 keeps each file's own."), 0, 100,
      0, G_PARAM_READWRITE);
  gimp_procedure_add_string_argument(
      procedure, "format", _("Format"),
      _("An extension such as png or jpg. Empty keeps each file's own format."), "",
      G_PARAM_READWRITE);
  gimp_procedure_add_boolean_argument(procedure, "recursive", _("Include su_bfolders"),
                                      _("The output gets the same subfolders"), FALSE,
                                      G_PARAM_READWRITE);
  gimp_procedure_add_int_return_value(procedure, "written", _("Written"),
                                      _("How many files were written"), 0, G_MAXINT, 0,
                                      G_PARAM_READWRITE);
  gimp_procedure_add_int_return_value(procedure, "failed", _("Failed"), _("How many files failed"),
                                      0, G_MAXINT, 0, G_PARAM_READWRITE);
  gimp_procedure_add_int_return_value(procedure, "unchanged", _("Unchanged"),
                                      _("How many of the written files a model found nothing in"),
                                      0, G_MAXINT, 0, G_PARAM_READWRITE);
}

Results run(const Call& call) {
  if (call.asks()) {
    batch::ask(call);
  }
  const batch::Job job(call);
  batch::Summary summary;
  if (call.asks()) {
    summary = batch::run_in_window(job);
  } else {
    summary = job.run([](int /*index*/, const std::string& name) {
      gimp_progress_init(name.c_str());
      return true;
    });
    gimp_progress_end();
    if (summary.has_remarks()) {
      gimp_message(summary.text().c_str());
    }
  }
  return {summary.written, summary.failed(), summary.unchanged};
}

}  // namespace

Procedure batch_procedure() {
  return {"plug-in-edgewise-batch", describe, run, Menu::kFolder, Takes::kNoImage};
}

}  // namespace edgewise
