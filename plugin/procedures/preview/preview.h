// SPDX-License-Identifier: LGPL-3.0-or-later
// Joins a procedure's dialog to the canvas. Nothing here changes the image.
#pragma once

#include <chrono>
#include <functional>
#include <optional>

#include "canvas/brush_bar.h"
#include "canvas/input.h"
#include "canvas/plan_runner.h"
#include "canvas/view_bar.h"
#include "procedures/dialog/dialog.h"
#include "procedures/drawables/layers.h"

namespace edgewise {

// Reads the arguments, and throws what stands in the way. It runs in the GUI's thread after every
// change, so it leaves all work to the plan.
using Planner = std::function<canvas::Plan(Layers& layers)>;

struct DialogSpec {
  enum class Start : bool { kWhole, kFullSize };

  GimpDrawable* drawable;  // is shown while there is no plan; the planner may change it
  const char* hint;        // what to do next
  GtkWidget* controls;
  canvas::PaintState* paint_state = nullptr;
  Start start = Start::kWhole;
  // Throws what stands in the way of OK, but not of the preview. It may give another hint.
  std::function<const char*()> check = nullptr;
  std::function<void()> on_result = nullptr;
  // Is asked all the time, whether something beside the arguments calls for a new plan.
  std::function<bool()> is_stale = nullptr;
};

class Preview {
 public:
  Preview(Dialog& dialog, const DialogSpec& spec, const Planner& planner, Layers& layers);
  Preview(const Preview&) = delete;
  Preview& operator=(const Preview&) = delete;
  ~Preview();

  // Returns once all that OK needs is computed. Throws Cancelled otherwise.
  canvas::Result run();

 private:
  GtkWidget* lay_out();
  void show_first_picture();
  void tick();
  void watch_focus();
  void make_plan();
  void show_status();
  [[nodiscard]] const char* activity(bool is_computing) const;
  void set_finishing(bool finishing);

  Dialog& dialog_;
  const DialogSpec& spec_;
  const Planner& planner_;
  Layers& layers_;
  canvas::Canvas canvas_;
  canvas::Input input_;
  canvas::ViewBar view_bar_;
  std::optional<canvas::BrushBar> brush_bar_;
  canvas::PlanRunner runner_;

  bool needs_plan_ = true;
  bool finishing_ = false;
  bool finished_ = false;
  Pixels planned_strokes_;
  std::string obstacle_;
  std::string shown_failure_;
  int reported_serial_ = 0;
  std::optional<std::chrono::steady_clock::time_point> left_at_;
  guint timer_ = 0;
  canvas::Signals signals_;
};

}  // namespace edgewise
